import { linkTarget, writeAtomically } from "../storage/atomic-write.ts";
import { withFileLock } from "../storage/file-lock.ts";
import { isWithin, type Places } from "../workspace/places.ts";
import { applyChange } from "./files/apply-change.ts";
import { parseDocument } from "./files/jsonc.ts";
import { findLocations, projectConfigPaths, userConfigPath } from "./files/locations.ts";
import { readContent } from "./files/source.ts";
import { digestOf, encodeText, MAX_FILE_BYTES, readTextFile, type TextFile } from "./files/text-file.ts";
import { ProjectTrust } from "./trust/project-trust.ts";
import { acceptFiles } from "./trust/record.ts";
import type { ConfigChange, ConfigScope } from "./types.ts";

const NO_FILE: TextFile = { text: "", encoding: "utf8", hasByteOrderMark: false, lossy: false, digest: "" };

/** Makes one change to the user's or the project's config, and leaves the rest of the file as it was. */
export async function saveChange(
	places: Places,
	scope: ConfigScope,
	change: ConfigChange,
): Promise<{ path: string; changed: boolean }> {
	const path = scope === "user" ? userConfigPath(places) : projectConfigPath(places);
	return saveChangeTo(places, { scope, path }, change);
}

/** As `saveChange`, for one given config file. */
export async function saveChangeTo(
	places: Places,
	{ scope, path }: { scope: ConfigScope; path: string },
	change: ConfigChange,
): Promise<{ path: string; changed: boolean }> {
	try {
		// A first try without the lock, so that a refusal or a change of nothing makes no folder.
		if (!changedBytes(readConfig(path), change)) return { path, changed: false };
		const target = await linkTarget(path);
		if (scope === "project") refuseStrangeLink(places, path, target);
		return { path, changed: await withFileLock(target, () => rewrite(places, scope, path, change)) };
	} catch (error) {
		const why = error instanceof Error ? error.message : String(error);
		throw new Error(`Can't save to ${path}: ${why.replace(/\.$/, "")}.`, { cause: error });
	}
}

/** The project config nearest to the start folder, else a new one at the root. */
function projectConfigPath(places: Places): string {
	const existing = findLocations(places).filter(
		({ path, scope, format }) => scope === "project" && format === "auto-mode" && readTextFile(path),
	);
	const inUse = existing.filter(({ yieldsTo }) => !existing.some(({ path }) => path === yieldsTo));
	return inUse.at(-1)?.path ?? projectConfigPaths(places.root)[0];
}

async function rewrite(places: Places, scope: ConfigScope, path: string, change: ConfigChange): Promise<boolean> {
	const before = readConfig(path);
	const bytes = changedBytes(before, change);
	if (!bytes) return false;
	const accept = scope === "project" && needsAcceptanceAfter(places, path, before);
	await writeAtomically(path, bytes);
	if (accept) await acceptFiles(places, [{ path, digest: digestOf(bytes) }]);
	return true;
}

function readConfig(path: string): TextFile {
	const file = readTextFile(path) ?? NO_FILE;
	if ("fault" in file) throw new Error(file.fault);
	if (file.lossy) throw new Error("some of it is not UTF-8 and would be lost (save the file as UTF-8)");
	return file;
}

/** `undefined` if the file already says so. */
function changedBytes(file: TextFile, change: ConfigChange): Buffer | undefined {
	const text = applyChange(file.text, change);
	if (text === file.text) return undefined;
	const bytes = encodeText(text, file);
	const fault = bytes.length > MAX_FILE_BYTES ? "it would be too large" : newFaultOf(text, file.text);
	if (fault) throw new Error(`with this change the file could not be read: ${fault}`);
	return bytes;
}

/** A file that parses can be saved to, even while one of its lists has the wrong shape. */
function newFaultOf(after: string, before: string): string | undefined {
	const faultOf = (text: string) => readContent({ text, lossy: false }, "auto-mode").fault;
	return faultOf(before) ? parseDocument({ text: after, lossy: false }).fault : faultOf(after);
}

/** A cloned repository could aim its config, or `.pi`, at any file of the user's. */
function refuseStrangeLink(places: Places, path: string, target: string): void {
	if (isWithin(target, places.root)) return;
	const trust = new ProjectTrust(places, [path]);
	if (trust.isAccepted({ path, digest: readConfig(path).digest })) return;
	throw new Error(`it leads out of the project, to ${target}, so you must edit it by hand`);
}

/** Whether the new content is all the user's doing or already accepted, and would not be trusted without a record. */
function needsAcceptanceAfter(places: Places, path: string, before: TextFile): boolean {
	const trust = new ProjectTrust(places, [path]);
	if (trust.isAccepted({ path, digest: before.digest })) return true;
	return trust.warning === undefined && onlyForbids(before) && !trust.isOwn(path);
}

/** Such a file is in force in full without trust, so accepting it accepts nothing new. */
function onlyForbids(file: TextFile): boolean {
	const { values, problems, fault } = readContent(file, "auto-mode");
	const { version: _version, $schema: _schema, hardDenyPatterns: _patterns, permissions = {}, ...others } = values;
	const { allow = [], additionalDirectories = [] } = permissions;
	return !fault && [problems, allow, additionalDirectories, Object.keys(others)].every((list) => list.length === 0);
}
