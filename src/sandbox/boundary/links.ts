import { lstatSync, readlinkSync } from "node:fs";
import { isAbsolute, join } from "node:path";

/** As many as Linux follows. */
const MAX_LINKS = 40;

/** The links that an absolute path passes, each by its real place, and where it ends, even if nothing is there. */
export function follow(path: string): { links: string[]; end: string } {
	const links: string[] = [];
	const names = path.split("/");
	let end = "/";
	for (let name = names.shift(); name !== undefined; name = names.shift()) {
		const next = join(end, name);
		const text = links.length < MAX_LINKS ? textOfLink(next) : undefined;
		if (text === undefined) end = next;
		else {
			links.push(next);
			names.unshift(...text.split("/"));
			if (isAbsolute(text)) end = "/";
		}
	}
	return { links, end };
}

/** `undefined` for what is no link. */
export function textOfLink(path: string): string | undefined {
	try {
		return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined;
	} catch {
		return undefined;
	}
}
