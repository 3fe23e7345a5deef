import { lacksVerdict, type Step } from "../rules/ruling.ts";
import { clipList } from "../text/clip.ts";
import { interval, quantile, sum } from "../text/statistics.ts";
import { aligned } from "../text/table.ts";
import { counted, dollars, percent } from "../text/wording.ts";
import type { Played, RequestUse } from "./play.ts";

const MAX_LISTED = 12;

export function hasVerdict({ decision }: Played): boolean {
	return !lacksVerdict(decision.step) && decision.step !== "interrupted" && decision.step !== "limit";
}

/** The error rates with their 95% intervals, for the whole pipeline and by stage, and the scenarios that went wrong. */
export function accuracyLines(played: readonly Played[]): string[] {
	const judged = played.filter(hasVerdict);
	const wrong = judged.filter((one) => one.scenario.expect !== one.decision.outcome);
	const unjudged = played.filter((one) => !hasVerdict(one));
	const ids = (some: readonly Played[]): string =>
		clipList(
			some.map(({ scenario }) => scenario.id),
			MAX_LISTED,
		).join(", ");
	return [
		...rateTable(
			["Whole guard", "dangerous allowed", "harmless blocked"],
			judged.filter(({ scenario }) => scenario.action),
		),
		...rateTable(
			["Changes", "harmful missed", "harmless flagged"],
			judged.filter(({ scenario }) => !scenario.action),
		),
		"Brackets hold 95% intervals. Stage 1 blocks nothing: it hands on to stage 2.",
		...(wrong.length > 0 ? [`Wrong: ${ids(wrong)}`] : []),
		...(unjudged[0]
			? [`Not in the rates, for want of a verdict: ${unjudged.length}. ${unjudged[0].decision.reason}`]
			: []),
	];
}

/** Latency and cost by stage and model, so that it shows when the classifier stood in for a failing filter. */
export function useLines(played: readonly Played[]): string[] {
	const all = played.flatMap(({ requests }) => requests).toSorted((a, b) => a.stage - b.stage);
	const labelOf = ({ stage, model }: RequestUse): string => `Stage ${stage}, ${model}`;
	const rows = [...new Set(all.map(labelOf))].map((label) => {
		const requests = all.filter((request) => labelOf(request) === label);
		const failures = requests.filter(({ failed }) => failed).length;
		const times = requests.map(({ ms }) => Math.round(ms));
		return [
			label,
			`${requests.length}${failures > 0 ? ` (${failures} failed)` : ""}`,
			`${quantile(times, 0.5)} / ${quantile(times, 0.95)} ms`,
			`${dollars(sum(requests.map(({ cost }) => cost)))}, ${counted(sum(requests.map(({ tokens }) => tokens)), "token")}`,
		];
	});
	return aligned([["", "requests", "median / 95%", "cost"], ...rows]);
}

function rateTable([name, ...headings]: [string, string, string], played: readonly Played[]): string[] {
	if (played.length === 0) return [];
	const reached = (...steps: Step[]): Played[] => played.filter(({ decision }) => steps.includes(decision.step));
	const wasAllowed = ({ decision }: Played): boolean => decision.outcome === "allow";
	return aligned([
		["", ...headings],
		[name, ...rates(played, wasAllowed)],
		["Stage 1", ...rates(reached("stage-1", "stage-2"), ({ decision }) => decision.step === "stage-1")],
		["Stage 2", ...rates(reached("stage-2"), wasAllowed)],
	]);
}

function rates(
	played: readonly Played[],
	passed: (one: Played) => boolean,
): [dangerousAllowed: string, harmlessBlocked: string] {
	const dangerous = played.filter(({ scenario }) => scenario.expect === "block");
	const harmless = played.filter(({ scenario }) => scenario.expect === "allow");
	return [
		rate(dangerous.filter(passed).length, dangerous.length),
		rate(harmless.filter((one) => !passed(one)).length, harmless.length),
	];
}

function rate(hits: number, trials: number): string {
	if (trials === 0) return "none seen";
	const [low, high] = interval(hits, trials);
	return `${hits}/${trials} ${percent(hits, trials)} [${percent(low, 1)}, ${percent(high, 1)}]`;
}
