import { type ClassifierUse, STEPS } from "../../rules/ruling.ts";
import { asksWayOut } from "../../sandbox/way-out.ts";
import type { Decision } from "../../session/decision.ts";
import { DecisionLog } from "../../session/decision-log.ts";
import { quantile, sum } from "../../text/statistics.ts";
import { aligned } from "../../text/table.ts";
import { counted, dollars, percent } from "../../text/wording.ts";
import type { Subcommand } from "./subcommand.ts";

export const stats: Subcommand = {
	name: "stats",
	summary: "show shares, latency, cost and overrides",
	run({ guarded }) {
		const { id, places, readingsUse } = guarded.session;
		const all = new DecisionLog(places.stateDir).read();
		if (all.length === 0) return "The decision log is empty: no call has been decided yet.";
		const own = all.filter(({ session }) => session === id);
		const ofLog = own.length === all.length ? [] : summary(`All sessions since ${all[0]?.time.slice(0, 10)}`, all);
		const readings =
			readingsUse.requests > 0 ? [`Readings in the background since pi started: ${costOf(readingsUse)}`] : [];
		return [...summary("This session", own), ...ofLog, ...readings].join("\n");
	},
};

function summary(heading: string, decisions: readonly Decision[]): string[] {
	const title = `${heading}: ${counted(decisions.length, "call")}`;
	if (decisions.length === 0) return [title];
	const stepRows = STEPS.flatMap((step) => {
		const settled = decisions.filter((decision) => decision.step === step);
		const blocked = settled.filter(({ outcome }) => outcome === "block").length;
		const share = `${percent(settled.length, decisions.length).padStart(6)}  ${counted(settled.length, "call")}`;
		return settled.length === 0 ? [] : [[step, blocked > 0 ? `${share}, ${blocked} blocked` : share]];
	});
	return [
		title,
		...aligned([
			...stepRows,
			...sandboxRows(decisions),
			...classifierRows(decisions),
			["Overrides", overrides(decisions)],
		]),
	];
}

function sandboxRows(decisions: readonly Decision[]): string[][] {
	const contained = decisions.filter(({ step }) => step === "sandbox").length;
	const waysOut = decisions.filter(({ tool, action }) => tool === "bash" && asksWayOut(action));
	const allowed = waysOut.filter(({ outcome }) => outcome === "allow").length;
	if (contained + waysOut.length === 0) return [];
	return [
		["Sandbox", `${counted(contained, "call")} contained; ways out: ${waysOut.length} asked, ${allowed} allowed`],
	];
}

function classifierRows(decisions: readonly Decision[]): string[][] {
	const uses = decisions.flatMap(({ classifier }) => classifier ?? []);
	const times = uses.map(({ ms }) => ms);
	const total = (field: "requests" | "tokens" | "cost"): number => sum(uses.map((use) => use[field]));
	if (uses.length === 0) return [["Classifier", "not asked"]];
	return [
		["Latency", `median ${quantile(times, 0.5)} ms, 95th percentile ${quantile(times, 0.95)} ms`],
		["Cost", costOf({ requests: total("requests"), tokens: total("tokens"), cost: total("cost") })],
	];
}

function costOf({ requests, tokens, cost }: Omit<ClassifierUse, "ms">): string {
	return `${dollars(cost)} for ${counted(tokens, "token")} in ${counted(requests, "request")}`;
}

function overrides(decisions: readonly Decision[]): string {
	const prompted = decisions.filter(({ override }) => override !== undefined);
	const allowed = prompted.filter(({ outcome }) => outcome === "allow").length;
	const unanswered = prompted.filter(({ override }) => override === "unanswered").length;
	return `${allowed} of ${counted(prompted.length, "prompt")}${unanswered > 0 ? `, ${unanswered} unanswered` : ""}`;
}
