import { isAbsolute, resolve } from "node:path";
import type { RuleEntry } from "../../rules/types.ts";
import { isWithin, type Places } from "../../workspace/places.ts";
import { realPathOf, resolveTyped } from "../files/paths.ts";
import type { SandboxSettings } from "../types.ts";
import type { Intake } from "./intake.ts";

/** Keys of Claude's that would open its sandbox, and that someone may expect to open ours. */
const WITHOUT_EFFECT = "the guard's sandbox has no such setting: use sandbox.excludedCommands";

export function mergeSandbox(files: readonly Intake[], places: Places): SandboxSettings {
	for (const file of files) setAsideClaudesOwn(file);
	return {
		enabled: files.reduce(admitSwitch, process.platform === "linux"),
		excludedCommands: files.flatMap(admitCommands),
		allowWrite: files.flatMap((file) => admitWritable(file, places)),
		denyWrite: files.flatMap((file) => admitDenied(file, "denyWrite", places)),
		denyRead: files.flatMap((file) => admitDenied(file, "denyRead", places)),
		reviewsAllShell: files.some(
			({ source }) => source.scope !== "project" && source.claude?.autoMode?.classifyAllShell,
		),
	};
}

function setAsideClaudesOwn(file: Intake): void {
	const { enabled, network, filesystem } = file.source.claude?.sandbox ?? {};
	if (enabled !== undefined) file.setAside(`sandbox.enabled: ${enabled}`, "it is read from auto-mode.json only");
	if (network !== undefined) file.setAside("sandbox.network", WITHOUT_EFFECT);
	if (filesystem?.allowRead !== undefined) file.setAside("sandbox.filesystem.allowRead", WITHOUT_EFFECT);
}

/** Either way it loosens: on, code skips review, and off, it runs with all the user's rights. */
function admitSwitch(now: boolean, file: Intake): boolean {
	const next = file.source.values.sandbox?.enabled;
	return next !== undefined && file.admit(`sandbox.enabled: ${next}`, { loosens: next !== now }) ? next : now;
}

function admitCommands(file: Intake): RuleEntry[] {
	const { path, anchor, values } = file.source;
	return (values.sandbox?.excludedCommands ?? [])
		.filter((pattern) => file.admit(`sandbox.excludedCommands: ${pattern}`, { loosens: true }))
		.map((pattern) => ({ list: "ask", text: pattern.replace(/^Bash\((.*)\)$/is, "$1"), source: path, anchor }));
}

function admitWritable(file: Intake, places: Places): string[] {
	return (file.source.values.sandbox?.filesystem?.allowWrite ?? []).flatMap((written) => {
		const entry = `sandbox.filesystem.allowWrite: ${written}`;
		const path = resolve(resolveTyped(written.replace(/\/\*{1,2}$/, "/"), baseOf(file, places), places));
		if (/[*?]/.test(path)) file.setAside(entry, "it must name a file or a folder, without wildcards");
		else if (isWithin(places.home, realPathOf(path))) file.setAside(entry, "home is never writable as a whole");
		else if (file.admit(entry, { loosens: true })) return [path];
		return [];
	});
}

/** As the pattern of a `Read` or `Edit` rule, where `/x` is not absolute as it is here. */
function admitDenied(file: Intake, key: "denyWrite" | "denyRead", places: Places): RuleEntry[] {
	const patternOf = (written: string): string => {
		if (/^~(\/|$)/.test(written)) return written;
		if (isAbsolute(written)) return written.replace(/^\/+/, "//");
		return written.includes("/") || written === "." ? `/${written}` : `/**/${written}`;
	};
	return (file.source.values.sandbox?.filesystem?.[key] ?? [])
		.filter((written) => file.admit(`sandbox.filesystem.${key}: ${written}`, { loosens: false }))
		.map((written) => ({
			list: "deny",
			text: patternOf(written),
			source: file.source.path,
			anchor: baseOf(file, places),
		}));
}

function baseOf({ source }: Intake, places: Places): string {
	return source.scope === "user" && source.format === "auto-mode" ? places.root : source.anchor;
}
