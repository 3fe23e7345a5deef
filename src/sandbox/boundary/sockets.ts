import { readFileSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { type Places, realOf } from "../../workspace/places.ts";
import { exists, NoBoundary } from "./boundary.ts";
import { namesIn } from "./finder.ts";

/**
 * The host's Unix sockets: a read-only mount does not keep a program from connecting to one. `inWritable` are socket
 * files that were found on the disk. One that nothing listens on is left alone, as a test may want to replace it.
 */
export function hostSockets(inWritable: readonly string[], { env }: Places): string[] {
	const names = boundNames();
	const isOnDisk = (name: string): boolean => isAbsolute(name) && !/^\/(dev|proc)\//.test(name);
	const absolute = names.filter(isOnDisk);
	// The kernel lists none that is served from another network namespace, as the host's are in a container.
	const handedIn = [
		...Object.values(env).map((value = "") => value.replace(/^unix:(\/\/|path=)?/, "")),
		...boundMounts(),
	];
	// The kernel knows a socket by the name that it was bound to, which may be relative or a draft's.
	const live = inWritable.filter((path) => names.some((name) => basename(name).startsWith(basename(path))));
	const renamed = absolute
		.filter((draft) => !exists(draft))
		.flatMap((draft) => namesIn(dirname(draft)).map((name) => ({ draft, path: join(dirname(draft), name) })))
		.flatMap(({ draft, path }) => (draft.startsWith(path) ? path : []));
	const relative = names.filter((name) => !isAbsolute(name));
	const resolved =
		relative.length > 0 ? workingFolders().flatMap((cwd) => relative.map((name) => join(cwd, name))) : [];
	return [...[...absolute, ...renamed, ...resolved, ...handedIn.filter(isOnDisk)].filter(mayBeSocket), ...live];
}

/** Of the host's processes. A relative name starts at one of them, unless its server has moved on. */
function workingFolders(): string[] {
	const ids = namesIn("/proc").filter((name) => /^\d+$/.test(name));
	return [...new Set(ids.flatMap((id) => realOf(`/proc/${id}/cwd`) ?? []))];
}

/** Where a part of a file system is mounted, as a single file is. */
function boundMounts(): string[] {
	if (process.platform !== "linux") return [];
	const mounts = readFileSync("/proc/self/mountinfo", "utf8").matchAll(/^(?:\S+ ){3}\/\S+ (\S+)/gm);
	const unescaped = (_: string, octal: string): string => String.fromCharCode(Number.parseInt(octal, 8));
	return [...mounts].map(([, point = ""]) => point.replace(/\\([0-7]{3})/g, unescaped));
}

function boundNames(): string[] {
	if (process.platform !== "linux") return [];
	try {
		const lines = readFileSync("/proc/net/unix", "utf8").matchAll(/^[\da-f]+:(?: +\w+){6} ([^@\n].*)$/gim);
		return [...new Set([...lines].map(([, name = ""]) => name))];
	} catch {
		throw new NoBoundary("the host's sockets can't be listed");
	}
}

function mayBeSocket(path: string): boolean {
	try {
		return statSync(path).isSocket();
	} catch (error) {
		return (error as NodeJS.ErrnoException).code === "EACCES";
	}
}
