import type { SourceReport } from "../../config/types.ts";
import type { Session } from "../../session/session.ts";
import { clipList } from "../../text/clip.ts";
import { printableLine } from "../../text/printable.ts";
import { aligned } from "../../text/table.ts";
import { outOf } from "../../text/wording.ts";
import { shortPath } from "../../workspace/places.ts";
import { LEVEL_MEANINGS } from "./level.ts";
import { describeClassifier } from "./model.ts";
import { sandboxRows } from "./sandbox.ts";
import type { Subcommand } from "./subcommand.ts";

const MAX_ENTRIES_PER_SOURCE = 40;
const ENTRY_CHARS = 300;

export const status: Subcommand = {
	name: "status",
	summary: "show the model, counts and rule sources",
	async run({ guarded, ctx }) {
		const { session } = guarded;
		const { settings, sources, guidance, warnings, untrusted } = session.config;
		const { consecutive, total } = session.denials.counts;
		const rows = [
			["Classifier", describeClassifier(guarded, ctx)],
			["Stage 1 model", settings.filterModel],
			["Fallback model", settings.fallbackModel],
			[
				"Denials",
				`${outOf(consecutive, settings.maxConsecutiveDenials)} consecutive, ${outOf(total, settings.maxTotalDenials)} total`,
			],
			["Level", `${session.level}: ${LEVEL_MEANINGS[session.level]}`],
			...(await sandboxRows(guarded)),
			["With no verdict", settings.failOpen ? "allow (failOpen)" : "ask, or block if nobody can be asked"],
			["Bans", readingFault(session)],
			["Child agent", guarded.conversation.handOver.isChild ? "yes: its prompts grant nothing" : undefined],
		].filter((row): row is string[] => row[1] !== undefined);
		return [
			headline(session),
			...aligned(rows),
			sources.length + guidance.length > 0 ? "Rule sources" : "No config file: only the built-in rules apply.",
			...sources.flatMap((source) => sourceLines(source, session)),
			...guidance.map(
				({ path, accepted }) =>
					`  ${shortPath(path, session.places)} (guidance): ${accepted ? "can forbid and grant" : "can forbid only"}`,
			),
			...(untrusted.length > 0 ? ["Accept this project's files as they now read with /auto-mode trust."] : []),
			...warnings.map((warning) => `Warning: ${printableLine(warning)}`),
		].join("\n");
	},
};

function headline({ enabled, level, limitReached }: Session): string {
	if (!enabled) return "Auto mode is off: no call is checked.";
	if (level !== "auto") return `Auto mode is on, at the level ${level}.`;
	return limitReached
		? `Auto mode is paused: ${limitReached}. Approve a call, or run /auto-mode reset.`
		: "Auto mode is on.";
}

function readingFault({ journal: { readings } }: Session): string | undefined {
	if (!readings.findings.isClear)
		return "a model's reading made no sense, so changes are reviewed until you speak again";
	if (readings.failure === undefined) return undefined;
	const why = printableLine(readings.failure, 2 * ENTRY_CHARS);
	return `a message or guidance file could not be read by a model, so only the English patterns hold for it (${why}). /auto-mode reload tries again`;
}

function sourceLines({ path, scope, taken, setAside }: SourceReport, { places }: Session): string[] {
	const entries = [
		...clipList(taken, MAX_ENTRIES_PER_SOURCE),
		...setAside.map(({ entry, why }) => `set aside: ${printableLine(entry, ENTRY_CHARS / 2)} · ${why}`),
	];
	return [
		`  ${shortPath(path, places)} (${scope})${entries.length === 0 ? ": nothing taken" : ""}`,
		...entries.map((entry) => `    ${printableLine(entry, ENTRY_CHARS)}`),
	];
}
