import { randomUUID } from "node:crypto";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** By the kernel's audit number of an architecture, its `add_key`. `request_key` and `keyctl` are the next two. */
const ADD_KEY = {
	x64: [0xc000003e, 248],
	ia32: [0x40000003, 286],
	arm64: [0xc00000b7, 217],
	arm: [0x40000028, 309],
} as const;
const KEY_CALLS = 3;
/** The x32 interface shares x64's audit number, and sets this bit in a call's. */
const X32_BIT = 0x40000000;

const [LOAD, AND, IF_EQUAL, IF_AT_LEAST, RETURN] = [0x20, 0x54, 0x15, 0x35, 0x06];
const [CALL_OFFSET, ARCHITECTURE_OFFSET] = [0, 4];
const [ALLOW, FAIL_WITH_ENOSYS] = [0x7fff0000, 0x00050026];

/** Classic BPF. A condition skips that many instructions. */
type Instruction = [code: number, value: number, skipIfSo?: number, skipIfNot?: number];

/**
 * No namespace keeps a process from the session's keyring, where Kerberos and some password stores keep secrets.
 * This writes a seccomp filter under which the kernel seems to have none. Gives its path, if the processor is known.
 */
export function writeKeyringFilter(folder: string): string | undefined {
	if (!(process.arch in ADD_KEY)) return undefined;
	const program = Object.values(ADD_KEY).flatMap(([architecture, addKey]): Instruction[] => [
		[LOAD, ARCHITECTURE_OFFSET],
		[IF_EQUAL, architecture, 0, 5],
		[LOAD, CALL_OFFSET],
		[AND, X32_BIT - 1],
		[IF_AT_LEAST, addKey, 0, 2],
		[IF_AT_LEAST, addKey + KEY_CALLS, 1, 0],
		[RETURN, FAIL_WITH_ENOSYS],
	]);
	const path = join(folder, "keyring.bpf");
	// Another call may be reading it.
	const draft = `${path}.${randomUUID()}`;
	writeFileSync(draft, Buffer.concat([...program.map(bytesOf), bytesOf([RETURN, ALLOW])]), { mode: 0o600 });
	renameSync(draft, path);
	return path;
}

function bytesOf([code, value, skipIfSo = 0, skipIfNot = 0]: Instruction): Buffer {
	const bytes = Buffer.from([code, 0, skipIfSo, skipIfNot, 0, 0, 0, 0]);
	bytes.writeUInt32LE(value, 4);
	return bytes;
}
