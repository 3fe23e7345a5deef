import { maskSecrets } from "../../text/mask-secrets.ts";
import { printableLine } from "../../text/printable.ts";
import { counted } from "../../text/wording.ts";
import { type Places, shortPath } from "../../workspace/places.ts";
import type { Addition } from "../types.ts";
import type { ImportedFile, ImportPlan } from "./plan.ts";

const NEEDS_TRUST =
	"This file may have come with the project, so these need your trust: say so in the dialog, or set PI_AUTO_MODE_TRUST_PROJECT=1";

type Planned = ImportedFile["entries"][number];

/** Accounts for every entry of every file. */
export function describePlan({ files, agentFiles, targets }: ImportPlan, places: Places): string {
	const lines = [
		...files.flatMap((file) => [
			`${file.guard}: ${shortPath(file.path, places)}`,
			...describeFile(file, shortPath(targets[file.scope], places)),
		]),
		...agentFiles.map((path) => `${shortPath(path, places)}: no faithful form, as rules here hold for every agent.`),
		"A call that no rule matches is left to this guard's fast path, sandbox and classifier.",
	];
	return lines.map((line) => /^ */.exec(line)?.[0] + printableLine(maskSecrets(line.trimStart()))).join("\n");
}

function describeFile({ faults, entries }: ImportedFile, target: string): string[] {
	const leftOut = entries.filter(({ additions, isInConfig }) => additions.length === 0 && !isInConfig);
	const known = entries.filter(({ isInConfig }) => isInConfig).length;
	const groups: [heading: string, lines: readonly string[]][] = [
		["Can't be read in full; mend it, then import again", faults],
		[`To save in ${target}`, entries.filter(({ needsTrust }) => !needsTrust).flatMap(describeAdditions)],
		[NEEDS_TRUST, entries.filter(({ needsTrust }) => needsTrust).flatMap(describeAdditions)],
		[
			"Not imported, with no faithful form here",
			leftOut.filter(({ isCatchAll }) => !isCatchAll).map((one) => `${nameOf(one)} · ${one.remark}`),
		],
		["Catch-alls, left to the classifier", leftOut.filter(({ isCatchAll }) => isCatchAll).map(nameOf)],
	];
	return [
		...groups.flatMap(([heading, lines]) =>
			lines.length === 0 ? [] : [`  ${heading}:`, ...[...new Set(lines)].map((line) => `    ${line}`)],
		),
		...(known > 0 ? [`  Already in ${target}: ${counted(known, "rule")}`] : []),
	];
}

function describeAdditions({ additions, remark }: Planned): string[] {
	return additions.map((addition) => [textOf(addition), ...(remark ? [remark] : [])].join(" · "));
}

function textOf({ list, rule, reason }: Addition): string {
	return `${list} ${rule}${reason ? ` · reason: ${reason}` : ""}`;
}

function nameOf({ entry }: Planned): string {
	return `${entry.action} ${entry.label}`;
}
