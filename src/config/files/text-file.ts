import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { lstatSync, readFileSync, statSync } from "node:fs";

const MAX_FILE_MEBIBYTES = 4;
export const MAX_FILE_BYTES = MAX_FILE_MEBIBYTES * 1024 * 1024;
const BYTE_ORDER_MARK = "\uFEFF";

export interface TextFormat {
	encoding: "utf8" | "utf16le" | "utf16be";
	hasByteOrderMark: boolean;
}

export interface TextFile extends TextFormat {
	text: string;
	/** Some bytes were not text in `encoding`. In `text`, U+FFFD stands for them. */
	lossy: boolean;
	digest: string;
}

/** Why a file can't be used, as a clause: "it is a folder". */
export interface Fault {
	fault: string;
}

/** Reads a file in UTF-8 or UTF-16. `undefined` if nothing is there. Pipes and devices are never opened. */
export function readTextFile(path: string): TextFile | Fault | undefined {
	try {
		const stats = statSync(path, { throwIfNoEntry: false });
		if (!stats) {
			return lstatSync(path, { throwIfNoEntry: false }) && { fault: "it is a link to a file that does not exist" };
		}
		if (!stats.isFile()) return { fault: stats.isDirectory() ? "it is a folder" : "it is not a regular file" };
		if (stats.size > MAX_FILE_BYTES) return { fault: `it is larger than the limit of ${MAX_FILE_MEBIBYTES} MiB` };
		// The files of /proc claim to be empty, and reading some of them never ends.
		return decode(stats.size === 0 ? Buffer.alloc(0) : readFileSync(path));
	} catch (error) {
		const { code, message } = error as NodeJS.ErrnoException;
		return code === "ENOTDIR" ? undefined : { fault: code === "EACCES" ? "permission is denied" : message };
	}
}

export function encodeText(text: string, { encoding, hasByteOrderMark }: TextFormat): Buffer {
	const bytes = Buffer.from(hasByteOrderMark ? BYTE_ORDER_MARK + text : text, encoding === "utf8" ? "utf8" : "utf16le");
	return encoding === "utf16be" ? bytes.swap16() : bytes;
}

export function digestOf(bytes: Uint8Array): string {
	return createHash("sha256").update(bytes).digest("hex");
}

function decode(bytes: Buffer): TextFile {
	const encoding = encodingOf(bytes);
	const whole = encoding === "utf8" ? bytes.toString("utf8") : decodeUtf16(bytes, encoding);
	const hasByteOrderMark = whole.startsWith(BYTE_ORDER_MARK);
	return {
		text: hasByteOrderMark ? whole.slice(1) : whole,
		encoding,
		hasByteOrderMark,
		lossy: encoding === "utf8" ? !isUtf8(bytes) : bytes.length % 2 === 1,
		digest: digestOf(bytes),
	};
}

/** Without a byte-order mark, UTF-16 shows in the zero half of its ASCII characters. UTF-8 text has no zero byte. */
function encodingOf(bytes: Buffer): TextFormat["encoding"] {
	if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf16le";
	if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf16be";
	const start = bytes.subarray(0, 256);
	const zerosAt = (parity: number) => start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
	const [even, odd] = [zerosAt(0), zerosAt(1)];
	if (Math.abs(even - odd) <= start.length / 16) return "utf8";
	return odd > even ? "utf16le" : "utf16be";
}

function decodeUtf16(bytes: Buffer, encoding: "utf16le" | "utf16be"): string {
	const pairs = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
	const text = (encoding === "utf16be" ? pairs.swap16() : pairs).toString("utf16le");
	return pairs.length < bytes.length ? `${text}\uFFFD` : text;
}
