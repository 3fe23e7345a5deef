import { basename } from "node:path";
import { concatenate, known, type Word } from "../word.ts";
import { CURRENT_FOLDER, type Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";

const TARGET_FLAGS = "-t,--target-directory= -T,--no-target-directory -v,--verbose -f,--force -i,--interactive=?";
const BACKUP_FLAGS = "-b --backup=? -S,--suffix=";

/** Pairs each source of `cp`, `mv`, `ln` or `install` with the path that it ends up at. */
function placements(call: Invocation): [source: Word, destination: Word][] {
	const [folder] = call.values("-t").slice(-1);
	const sources = folder ? call.operands : call.operands.slice(0, -1);
	const destination = folder ?? call.operands.at(-1);
	if (!destination) return [];
	if (destination.splits) call.doubt();
	const isFolder = folder || sources.length > 1 || destination.text.endsWith("/") || call.isFolder(destination);
	const intoFolder = isFolder && !call.has("-T");
	return sources.map((source) => [source, intoFolder ? inside(destination, source, call) : destination]);
}

/** Where a source lands in a folder. */
export function inside(folder: Word, source: Word, call: Invocation): Word {
	if (!source.known) return call.entriesBelow(folder);
	return concatenate([folder, known(`${folder.text.endsWith("/") ? "" : "/"}${basename(source.text)}`)]);
}

/** Records the write of a copy. A folder's top entries are named too, as `cp -r dotfiles/. ~` replaces `~/.bashrc`. */
export function writeCopy(
	source: Word,
	destination: Word,
	call: Invocation,
	recursive: boolean,
	replaces = false,
): void {
	const { disk } = call.analysis;
	const [from, to] = [call.realPath(source), call.realPath(destination, !replaces)];
	const isTree = recursive && (from === undefined || disk.kindOf(from) !== "file");
	call.write([destination], { recursive: isTree, replaces });
	if (!isTree || from === undefined || to === undefined) return;
	if (disk.kindOf(to) === "folder") {
		for (const entry of disk.list(from)) {
			call.write([inside(destination, known(entry.name), call)], { recursive: entry.isDirectory() });
		}
	}
	if (disk.kindOf(from) === "folder") disk.noteCopiedFolder(to);
}

/** A link that is moved or copied as a link leads on from its new place, perhaps to somewhere else. */
function carryLink(source: Word, destination: Word, call: Invocation): void {
	const [link, target, to] = [call.realPath(source, false), call.realPath(source), call.realPath(destination, false)];
	if (link === target) return;
	call.doubt();
	if (target !== undefined && to !== undefined) call.analysis.disk.noteLink(to, target);
}

function copy(call: Invocation): void {
	const recursive = call.has("-r", "-a");
	for (const [source, destination] of placements(call)) {
		call.read([source], { recursive });
		if (call.has("-s", "-l")) makeLink(source, destination, call);
		else writeCopy(source, destination, call, recursive);
		if (recursive || call.has("-P", "-d")) carryLink(source, destination, call);
	}
}

export function move(call: Invocation): void {
	for (const [source, destination] of placements(call)) {
		const isLink = call.realPath(source, false) !== call.realPath(source);
		call.read([source], { recursive: true, content: !isLink });
		call.delete([source], !isLink && call.isFolder(source));
		writeCopy(source, destination, call, !isLink && call.isFolder(source), true);
		carryLink(source, destination, call);
	}
}

function link(call: Invocation): void {
	if (call.operands.length === 1 && !call.has("-t")) call.operands.push(CURRENT_FOLDER);
	const last = call.operands.at(-1) ?? CURRENT_FOLDER;
	const replacesLink = call.has("-n") && call.realPath(last, false) !== call.realPath(last);
	for (const [source, destination] of placements(call)) {
		// A hard link is a second name for the content.
		if (!call.has("-s")) call.read([source]);
		makeLink(source, replacesLink ? last : destination, call);
	}
}

function makeLink(source: Word, destination: Word, call: Invocation): void {
	call.write([destination], { change: "link", replaces: true });
	const at = call.realPath(destination, false);
	const isAsWritten = call.has("-s") && !call.has("--relative");
	const to = isAsWritten && source.known ? source.text : call.realPath(source);
	if (at !== undefined && to !== undefined) call.analysis.disk.noteLink(at, to);
	else call.doubt();
}

/** Programs that copy, move and link files. */
export const COPIERS: readonly Program[] = [
	{
		names: "cp gcp",
		flags: `${TARGET_FLAGS} -r,-R,--recursive -a,--archive -p --preserve=? --no-preserve= -n,--no-clobber -u --update=?
			-P,--no-dereference -d -H -x,--one-file-system --reflink=? --sparse= -c -X`,
		unsafeFlags: `${BACKUP_FLAGS} -s,--symbolic-link -l,--link -L,--dereference --parents --remove-destination`,
		abbreviates: true,
		operands: copy,
		examples: {
			"cp a b": "read a; write b",
			"cp x/.bashrc ~": "read x/.bashrc; write ~/.bashrc",
			"cp -t out a b": "read a; write out/a; read b; write out/b",
			"cp -r src lib": "read src/**; write lib/**",
			"cp -r src/. ~": "read src/**; write ~/**; write ~/index.ts",
		},
	},
	{
		names: "mv gmv",
		flags: `${TARGET_FLAGS} -n,--no-clobber -u --update=?`,
		unsafeFlags: `${BACKUP_FLAGS} --exchange`,
		abbreviates: true,
		operands: move,
		examples: {
			"mv README.md src": "read README.md; delete README.md; write src/README.md",
			"mv src lib": "read src/**; delete src/**; write lib/**",
		},
	},
	{
		names: "ln gln link",
		flags: `${TARGET_FLAGS} -s,--symbolic -n,-h,--no-dereference -r,--relative`,
		unsafeFlags: BACKUP_FLAGS,
		abbreviates: true,
		operands: link,
		examples: {
			"ln -sf x ~/.zshrc": "link ~/.zshrc",
			"ln .env copy": "read .env; link copy",
			"ln -s ~/.zshrc && echo x >> .zshrc": "link .zshrc; write ~/.zshrc",
		},
	},
	{
		names: "install ginstall",
		flags: `${TARGET_FLAGS} ${BACKUP_FLAGS} -m,--mode= -o,--owner= -g,--group= -d,--directory -D -c -C -p -s`,
		opaque: true,
		operands: (call) => (call.has("-d") ? call.write(call.operands, { change: "create" }) : copy(call)),
		examples: { "install -m 644 a /etc/x/": "opaque install; read a; write /etc/x/a" },
	},
];
