import { chmodSync, lstatSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { SandboxSettings } from "../../config/types.ts";
import type { Policy } from "../../rules/policy.ts";
import { printableLine } from "../../text/printable.ts";
import { counted } from "../../text/wording.ts";
import { isProtectedPath } from "../../workspace/pathKinds/protected.ts";
import { SECRET_PLACES } from "../../workspace/pathKinds/secret.ts";
import { isStartUpFile, START_UP_FOLDERS } from "../../workspace/pathKinds/start-up.ts";
import { ancestorsOf, isWithin, type Places, realOf, shortPath } from "../../workspace/places.ts";
import { workspaceOf } from "../../workspace/territory.ts";
import type { TrackedFiles } from "../../workspace/tracked-files.ts";
import { type Boundary, exists, NoBoundary } from "./boundary.ts";
import { type Find, Finder, namesIn, type Reach } from "./finder.ts";
import { frameOf } from "./frame.ts";
import { GitPaths } from "./git-paths.ts";
import { textOfLink } from "./links.ts";
import { isPlainToolConfig, Marks } from "./marks.ts";
import { hostSockets } from "./sockets.ts";

/** Where every name counts. Past this, the call is reviewed. */
const WHOLE: Reach = { depth: Number.POSITIVE_INFINITY, folders: 50_000 };
/** Where secrets of other projects and tools are looked for. */
const NEARBY: Reach = { depth: 3, folders: 300 };
const TOP: Reach = { depth: 1, folders: 1 };
/** Each is a mount, and bubblewrap's time grows with the square of their number. */
const MAX_MOUNTS = 1_000;
const NAME_CHARS = 120;
const SYSTEM_SECRETS =
	"shadow shadow- gshadow gshadow- sudoers sudoers.d ssl/private kubernetes wireguard krb5.keytab environment NetworkManager/system-connections"
		.split(" ")
		.map((name) => join("/etc", name));

/** A boundary, and what was found where it lets contained code write. */
export interface Drawing {
	boundary: Boundary;
	finds: readonly Find[];
}

/** Draws the boundary of each call in one project, under one config. */
export class Boundaries {
	readonly #policy: Policy;
	readonly #settings: SandboxSettings;
	readonly #tracked: TrackedFiles;
	readonly #marks: Marks;
	readonly #gitPaths: GitPaths;
	readonly #finders: Record<"inWritable" | "elsewhere" | "byRules", Finder>;
	/** The stamps of files that look secret and that contained code made itself, as a test makes a key. */
	readonly #ownSecrets = new Map<string, string>();
	/** Paths that are secret only by the name of a link to them, which contained code can remove. */
	readonly #behindLinks = new Set<string>();

	constructor(policy: Policy, settings: SandboxSettings, tracked: TrackedFiles) {
		this.#policy = policy;
		this.#settings = settings;
		this.#tracked = tracked;
		this.#marks = new Marks(policy, settings);
		this.#gitPaths = new GitPaths(policy.places);
		const { inWritable, elsewhere, byRules } = this.#marks;
		this.#finders = {
			inWritable: new Finder(inWritable),
			elsewhere: new Finder(elsewhere),
			byRules: new Finder(byRules),
		};
	}

	/** Throws `NoBoundary`. `unkept` is what undo could not keep. */
	draw(unkept: readonly string[]): Drawing {
		const { places, workspaces, configFiles, profileFiles, credentialFiles } = this.#policy;
		const ground = { places, workspaces, allowWrite: this.#settings.allowWrite };
		const boundary = frameOf(ground, (folder) => this.#marks.isRestricted("edit", folder, true));
		const { finds, isComplete } = this.findInWritable();
		if (!isComplete) throw new NoBoundary(`the workspace has over ${counted(WHOLE.folders, "folder")}`);
		const unnamed = finds.find(({ hides }) => hides === "unnamed");
		if (unnamed) {
			throw new NoBoundary(`the name of ${printableLine(shortPath(unnamed.path, places), NAME_CHARS)} is not UTF-8`);
		}

		const sockets = finds.flatMap(({ path, hides }) => (hides === "socket" ? path : []));
		const closed = [
			...finds.filter(({ hides }) => hides !== "socket"),
			...this.#findByRules(boundary),
			// There, a socket that the kernel does not list may be a container's way to its host.
			...this.#findElsewhere(),
		];
		for (const { path, hides, locks } of closed) {
			const isOwn = hides === "secret" && this.#ownSecrets.has(path) && this.#ownSecrets.get(path) === stampOf(path);
			if (hides && !isOwn) boundary.lay(path, "hidden");
			else if (locks) boundary.lay(path, "read");
			const target = hides && !isOwn && textOfLink(path) ? realOf(path) : undefined;
			if (target && (stampOf(target) || namesIn(target).length > 0)) this.#behindLinks.add(target);
		}
		for (const path of this.#behindLinks) boundary.lay(path, "hidden");
		for (const path of hostSockets(sockets, places)) boundary.lay(path, "hidden");
		// `git status` enters each submodule and obeys its config, also where the search does not go.
		const tops = new Set([
			...(places.inRepository ? [places.root] : []),
			...this.#tracked.submodules(),
			...finds.flatMap(({ path, locks }) => (locks && basename(path) === ".git" ? dirname(path) : [])),
		]);
		const checkouts = [...tops].map((top) => this.#gitPaths.of(top));
		const settings = new Set([...checkouts.flatMap((one) => one.settings), ...profileFiles]);
		for (const path of [...checkouts.flatMap(({ paths }) => paths), ...settings, ...configFiles, ...unkept])
			boundary.lay(path, "read");
		// A remote's URL may hold a token, and a shell's profile the very variables that are dropped.
		for (const path of [...settings, ...usersGitConfigs(places), ...startUpFilesOf(places)])
			if (credentialFiles.has(path)) boundary.lay(path, "hidden");

		if (boundary.accessTo(places.cwd) === "hidden") throw new NoBoundary("the start folder itself would be hidden");
		if (boundary.layers().length + boundary.pinnedFolders().length > MAX_MOUNTS) {
			throw new NoBoundary(`over ${counted(MAX_MOUNTS, "path")} would have to be closed one by one`);
		}
		return { boundary, finds };
	}

	/** What is to be closed in the workspace, in temp, and in the folders that the user opened. */
	findInWritable(): { finds: Find[]; isComplete: boolean } {
		const { places, workspaces } = this.#policy;
		const { inWritable, elsewhere } = this.#finders;
		const whole = workspaces.filter((one) => workspaceOf(one, this.#policy)).map((one) => inWritable.below(one, WHOLE));
		const opened = this.#settings.allowWrite.flatMap((named) => {
			const folder = realOf(named);
			if (folder === undefined) return [];
			const { finds } = inWritable.below(folder, NEARBY);
			// Opening `~/.cargo` would mean nothing if all in it stayed protected for lying there.
			return isProtectedPath(folder, this.#policy) ? finds.filter(({ hides }) => hides) : finds;
		});
		const inTemp = places.tempDirs.flatMap((folder) => elsewhere.below(folder, TOP).finds);
		const own = this.#marks.confirmed(
			whole.flatMap(({ finds }) => finds),
			this.#tracked,
		);
		// Undo promises nothing there, and anyone can put a name into temp.
		const others = [...opened, ...inTemp].filter(({ hides }) => hides !== "unnamed");
		return { finds: [...own, ...others], isComplete: whole.every(({ isComplete }) => isComplete) };
	}

	/** Gives back to their owner the folders that a call has shut: they would hide what it did in them. */
	reopenShut(boundary: Boundary): void {
		const tried = new Set<string>();
		for (;;) {
			const shut = this.#policy.workspaces
				.flatMap((one) => (workspaceOf(one, this.#policy) ? this.#finders.inWritable.below(one, WHOLE).finds : []))
				.filter(({ path, hides }) => hides === "unlisted" && !tried.has(path) && boundary.accessTo(path) === "write");
			if (shut.length === 0) return;
			for (const { path } of shut) {
				tried.add(path);
				openToOwner(path);
			}
		}
	}

	/** These stay open to later calls, until something else changes them. */
	noteOwnSecrets(paths: readonly string[]): void {
		for (const path of paths) {
			const stamp = stampOf(path);
			if (stamp) this.#ownSecrets.set(path, stamp);
		}
	}

	#findElsewhere(): Find[] {
		const { home, root, agentDir, tempDirs } = this.#policy.places;
		const below = (folder: string, reach: Reach) => this.#finders.elsewhere.below(folder, reach).finds;
		const siblings = ["/", ...tempDirs].includes(dirname(root)) ? [] : below(dirname(root), { ...NEARBY, depth: 2 });
		const nearby = [...below(home, NEARBY), ...siblings, ...below(agentDir, TOP), ...below("/etc/ssh", TOP)];
		// Only root can read what others keep private.
		const homes =
			process.getuid?.() === 0 ? [home, "/root", ...namesIn("/home").map((name) => join("/home", name))] : [home];
		const known = [...homes.flatMap((one) => SECRET_PLACES.map((name) => join(one, name))), ...SYSTEM_SECRETS];
		return [
			...nearby.filter(({ hides }) => hides !== "unlisted"),
			...known.map((path): Find => ({ path, hides: "secret" })),
		].filter(({ path, hides }) => !isWithin(root, path) && !(hides === "secret" && isPlainToolConfig(path)));
	}

	#findByRules(boundary: Boundary): Find[] {
		const { places, workspaces } = this.#policy;
		const tops = workspaces.flatMap(ancestorsOf).filter((folder) => this.#marks.isRestricted("read", folder, true));
		const finds = tops.map((path): Find => ({ path, hides: "rule" }));
		for (const { tool, path, depth } of this.#marks.rules.flatMap(({ roots }) => roots)) {
			if (tool !== "read" && tool !== "edit") continue;
			// What may lie anywhere in the workspace or on the disk is looked for where secrets are.
			if (depth === WHOLE.depth && (workspaces.includes(path) || isWithin(places.home, path))) continue;
			const real = realOf(path) ?? path;
			if (tool === "edit" && boundary.accessTo(real) !== "write") continue;
			if (this.#marks.isRestricted(tool, path, depth > 0)) {
				finds.push(tool === "read" ? { path, hides: "rule" } : { path, locks: "rule" });
				continue;
			}
			if (tool === "edit") boundary.watch(path);
			const search = this.#finders.byRules.below(real, { ...WHOLE, depth });
			if (!search.isComplete) throw new NoBoundary(`a rule reaches too far into ${shortPath(path, places)}`);
			for (const find of search.finds) finds.push(find);
		}
		return finds;
	}
}

/** Git names them itself only in a repository. */
function usersGitConfigs({ home, env }: Places): string[] {
	return [join(home, ".gitconfig"), join(env.XDG_CONFIG_HOME || join(home, ".config"), "git/config"), "/etc/gitconfig"];
}

function startUpFilesOf({ home, env }: Places): string[] {
	const files = START_UP_FOLDERS.flatMap((spelled) => {
		const folder = spelled.replace("~", () => home);
		return namesIn(folder).flatMap((name) =>
			isStartUpFile(`${spelled}/${name.toLowerCase()}`) ? join(folder, name) : [],
		);
	});
	return env.BASH_ENV ? [...files, env.BASH_ENV] : files;
}

/** Does nothing through a link, or to a folder of someone else's. */
export function openToOwner(folder: string): void {
	try {
		const { mode } = lstatSync(folder);
		if (realOf(folder) === folder && (mode & 0o700) !== 0o700) chmodSync(folder, mode | 0o700);
	} catch {
		// Contained code could not have shut it either.
	}
}

function stampOf(path: string): string | undefined {
	const stats = exists(path) ? lstatSync(path, { throwIfNoEntry: false }) : undefined;
	return stats?.isFile() ? `${stats.ino}:${stats.ctimeMs}` : undefined;
}
