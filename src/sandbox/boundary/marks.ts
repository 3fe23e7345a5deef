import { statSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import type { SandboxSettings } from "../../config/types.ts";
import { PathRules } from "../../rules/matching/path-rules.ts";
import type { Policy } from "../../rules/policy.ts";
import { ANY_ENTRY } from "../../rules/restrictions.ts";
import { maskSecrets } from "../../text/mask-secrets.ts";
import { isIgnoredByGit, readSmallFile } from "../../workspace/ignore-files.ts";
import { isDisposable } from "../../workspace/pathKinds/disposable.ts";
import { isProtectedPath, startsProtectedFolder } from "../../workspace/pathKinds/protected.ts";
import { isSecretPath } from "../../workspace/pathKinds/secret.ts";
import { ancestorsOf, isWithin } from "../../workspace/places.ts";
import { workspaceOf } from "../../workspace/territory.ts";
import type { TrackedFiles } from "../../workspace/tracked-files.ts";
import { exists } from "./boundary.ts";
import type { Find, Marker } from "./finder.ts";

/** Other people's code and its build output. Names in there mean nothing, and it is too large to list. */
const DEPENDENCIES =
	/^(node_modules|bower_components|site-packages|\.?venv|\.tox|__pycache__|vendor|Pods|target|\.next)$/;
const PUBLIC_CERTIFICATES = /^(ca-?certs?|cert|ca-bundle|ca-certificates|roots)\.pem$/;
const TEST_DATA = /(^|\/)(tests?|specs?|__tests__|_*fixtures?_*|test-?data|examples?)\/|(^|\/)\.env\.test$/i;
/** Secret for what they may hold. Most hold only settings that a build needs. */
const SETTINGS_FILE = /^\.(npmrc|envrc)$/;
/** Text in UTF-16 has zero bytes, which would hide the words. */
const SIGN_OF_CREDENTIAL = /auth|token|pass|pwd|secret|credential|(?<!<add )key|\0/i;

/** Says of single paths whether they are to be closed. */
export class Marks {
	/** The user's rules and the sandbox's own lists. */
	readonly rules: readonly PathRules[];
	readonly #policy: Policy;

	constructor(policy: Policy, { denyRead, denyWrite }: SandboxSettings) {
		const own = new PathRules(policy.places);
		for (const entry of denyRead) own.add(entry, "read", entry.text);
		for (const entry of denyWrite) own.add(entry, "edit", entry.text);
		this.rules = [policy.deny.paths, policy.ask.paths, own].filter(({ isEmpty }) => !isEmpty);
		this.#policy = policy;
	}

	/** Whether a rule keeps the agent from reading or editing a file, or all that is in a folder. */
	isRestricted(tool: "read" | "edit", path: string, isFolder: boolean): boolean {
		return this.rules.some((rules) => rules.find([tool], isFolder ? join(path, ANY_ENTRY) : path));
	}

	/** For where contained code can write. */
	readonly inWritable: Marker = {
		mark: (path, entry) => {
			const isFolder = entry.isDirectory() || (entry.isSymbolicLink() && leadsToFolder(path));
			const hides = entry.isSocket() ? "socket" : this.#hides(path, isFolder);
			const locks = this.isRestricted("edit", path, isFolder) ? "rule" : this.#protects(path, entry.isSymbolicLink());
			return hides || locks ? { path, hides, locks } : undefined;
		},
		enters: (folder) =>
			isWithin(this.#policy.places.cwd, folder) ||
			(!DEPENDENCIES.test(basename(folder)) && basename(folder) !== ".git"),
	};

	readonly elsewhere: Marker = {
		mark: (path, entry) => {
			const isFolder = entry.isDirectory() || (entry.isSymbolicLink() && leadsToFolder(path));
			// A read-only mount does not close a named pipe either.
			const hides = entry.isSocket() || entry.isFIFO() ? "socket" : this.#hides(path, isFolder);
			return hides && { path, hides };
		},
		enters: (folder) => {
			const isToolsOwn = /\/\.(?!config\/)[^/]+\/[^/]+$/.test(folder) || isDisposable(basename(folder));
			return this.inWritable.enters(folder) && !isToolsOwn && !this.#policy.workspaces.includes(folder);
		},
	};

	/** For all that a rule's pattern reaches. */
	readonly byRules: Marker = {
		mark: (path, entry) => {
			const hides = this.isRestricted("read", path, entry.isDirectory()) ? "rule" : undefined;
			const locks = this.isRestricted("edit", path, entry.isDirectory()) ? "rule" : undefined;
			return hides || locks ? { path, hides, locks } : undefined;
		},
		enters: (folder) => !/^\/(proc|sys|dev|run)$/.test(folder) && !this.#policy.workspaces.includes(folder),
	};

	/** Of a workspace's finds, what holds once git has had its say. */
	confirmed(finds: readonly Find[], tracked: TrackedFiles): Find[] {
		const { git } = this.#policy;
		const harmless = finds.flatMap(({ path, hides }) =>
			hides === "secret" && tracked.has(path) && this.#isHarmless(path) ? path : [],
		);
		// What a commit holds can be read from git's folder anyway.
		const shown = new Set(harmless);
		for (const path of git.uncommitted(harmless)) shown.delete(path);
		return finds.map(({ path, hides, locks }) => ({
			path,
			hides: shown.has(path) || (hides === "unnamed" && this.#isBuilt(path, tracked)) ? undefined : hides,
			locks: locks === "protected" && this.#isBuilt(path, tracked) ? undefined : locks,
		}));
	}

	/** A name such as `cache` or `build` is not enough where git tracks source under it. */
	#isBuilt(path: string, tracked: TrackedFiles): boolean {
		const { places } = this.#policy;
		const workspace = workspaceOf(path, this.#policy) ?? path;
		const isOutput = (folder: string): boolean =>
			isWithin(folder, workspace) && isDisposable(relative(workspace, folder));
		const folder = dirname(path);
		if (!isOutput(folder) || isWithin(places.cwd, folder) || tracked.has(path)) return false;
		if (!isWithin(path, places.root)) return true;
		const named = ancestorsOf(folder).filter(isOutput);
		const nearest = named.find((one) => isDisposable(basename(one))) ?? named.at(-1);
		for (const file of tracked.all() ?? []) {
			if (file.startsWith(`${nearest}/`))
				return isIgnoredByGit(path, places) && this.#areIgnoreFilesCommitted(folder, tracked);
		}
		return true;
	}

	/** Contained code can write one, and so pass source off as build output. */
	#areIgnoreFilesCommitted(folder: string, tracked: TrackedFiles): boolean {
		const { places, git } = this.#policy;
		const files = ancestorsOf(folder)
			.map((one) => join(one, ".gitignore"))
			.filter((file) => isWithin(file, places.root) && exists(file));
		return files.every((file) => tracked.has(file)) && git.uncommitted(files).length === 0;
	}

	#hides(path: string, isFolder: boolean): Find["hides"] {
		if (this.isRestricted("read", path, isFolder)) return "rule";
		// A folder is secret only if source code in it would be: `.ssh` is, and a virtual environment named `.env` is not.
		const isSecret = isSecretPath(isFolder ? join(path, "index.ts") : path, this.#policy.places);
		return isSecret && !PUBLIC_CERTIFICATES.test(basename(path)) ? "secret" : undefined;
	}

	#protects(path: string, isLink: boolean): Find["locks"] {
		// The search follows no link, so it would never meet the protected name behind this one.
		if (isLink && startsProtectedFolder(path)) return "protected";
		// Outside site-packages, a `.pth` file is a model's weights.
		const isExempt = DEPENDENCIES.test(basename(path)) || path.endsWith(".pth");
		return !isExempt && isProtectedPath(path, this.#policy) ? "protected" : undefined;
	}

	#isHarmless(path: string): boolean {
		if (TEST_DATA.test(relative(this.#policy.places.root, path))) return true;
		return SETTINGS_FILE.test(basename(path)) && holdsOnlySettings(path);
	}
}

/** Maven and NuGet stop at a config that reads as empty, so theirs is hidden only where it may hold a credential. */
export function isPlainToolConfig(path: string): boolean {
	return /\/(\.m2\/settings\.xml|nuget\.config)$/i.test(path) && holdsOnlySettings(path);
}

function holdsOnlySettings(path: string): boolean {
	const text = readSmallFile(path);
	return text !== undefined && maskSecrets(text) === text && !SIGN_OF_CREDENTIAL.test(text);
}

function leadsToFolder(link: string): boolean {
	try {
		return statSync(link).isDirectory();
	} catch {
		return false;
	}
}
