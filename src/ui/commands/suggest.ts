import type { ConfigScope } from "../../config/types.ts";
import { effectsOf } from "../../effects/effects-of.ts";
import type { ToolCall } from "../../effects/types.ts";
import { decide } from "../../guard/decide.ts";
import type { GuardedSession } from "../../host/guarded-session.ts";
import { toolsToOffer } from "../../host/rule-hint.ts";
import { tell } from "../../host/tell.ts";
import { compilePolicy } from "../../rules/policy.ts";
import { type Suggestion, suggestRules } from "../../rules/suggesting/suggest.ts";
import { policyOf, sessionFactsOf } from "../../session/compiled.ts";
import { type Decision, MAX_RECORDED_CHARS } from "../../session/decision.ts";
import { DecisionLog } from "../../session/decision-log.ts";
import { printable } from "../../text/printable.ts";
import { aligned } from "../../text/table.ts";
import { counted } from "../../text/wording.ts";
import { isWithin } from "../../workspace/places.ts";
import { addRule } from "../add-rule.ts";
import { SCOPES, scopeQuestion } from "../override/choices.ts";
import { choose } from "../plain-dialogs.ts";
import { PROJECT_FLAG } from "./rules.ts";
import { type Invocation, type Subcommand, takeFlag } from "./subcommand.ts";

const MAX_LEARNED_CALLS = 5_000;
const MAX_OFFERED = 12;
const DONE = "Done";

export const suggest: Subcommand = {
	name: "suggest",
	usage: `[${PROJECT_FLAG}]`,
	summary: "offer rules for what is always allowed",
	completions: () => [PROJECT_FLAG],
	async run(invocation) {
		const { args, guarded, ctx } = invocation;
		const { isSet: isProject, rest } = takeFlag(args, PROJECT_FLAG);
		if (rest) throw new Error(`"${rest}" is not understood. The only option is ${PROJECT_FLAG}.`);
		const offers = suggestionsFor(guarded);
		if (offers.length === 0)
			return "Nothing to suggest: the classifier has not kept allowing any safe command or tool in this project.";

		const labels = aligned(
			offers.map(({ rule, saved, isWholeTool }) => [
				printable(rule),
				`would have saved ${counted(saved, "call")}${isWholeTool ? "; covers all that this tool can do" : ""}`,
			]),
			"",
		);
		if (!guarded.hasHuman(ctx))
			return ["Suggested rules. Add one with /auto-mode allow <rule>.", ...labels].join("\n  ");

		const left = new Map(offers.map(({ rule }, index) => [labels[index] ?? rule, rule]));
		const title = `Allow one of these with no model${isProject ? ", in this project" : ""}?`;
		const added: string[] = [];
		while (left.size > 0) {
			const label = (await choose(guarded, ctx, title, [DONE, ...left.keys()])) ?? DONE;
			const rule = left.get(label);
			if (rule === undefined) break;
			const scope = isProject ? "project" : await chooseScope(rule, invocation);
			if (scope === undefined) break;
			left.delete(label);
			added.push(await addRule("allow", rule, scope, guarded));
			tell(ctx, added.join("\n"));
		}
		return added.length === 0 ? "No rule was added." : undefined;
	},
};

async function chooseScope(rule: string, { guarded, ctx }: Invocation): Promise<ConfigScope | undefined> {
	const labels = SCOPES.map(({ label }) => label);
	const picked = await choose(guarded, ctx, scopeQuestion(rule), labels);
	return SCOPES.find(({ label }) => label === picked)?.id;
}

/** Learns from this project's calls that were allowed on their own merits, and not on the user's consent. */
function suggestionsFor({ session, pi }: GuardedSession): (Suggestion & { isWholeTool?: boolean })[] {
	const { places, config } = session;
	const logged = new DecisionLog(places.stateDir).read();
	const decisions = logged
		.filter(
			({ tool, cwd, action }) => tool === "bash" && isWithin(cwd, places.root) && action.length < MAX_RECORDED_CHARS,
		)
		.filter(({ step }) => step === "stage-1" || step === "stage-2")
		.slice(-MAX_LEARNED_CALLS);
	const wasDenied = ({ outcome, override }: Decision): boolean => outcome === "block" || override !== undefined;
	const allowed = decisions.filter((decision) => !wasDenied(decision) && decision.rule === undefined).map(callOf);
	const denied = decisions.filter(wasDenied).map(callOf);

	const sessionFacts = { ...sessionFactsOf(session), afterDenial: false };
	const coversDenied = (text: string): boolean => {
		const rules = [{ list: "allow" as const, text, source: "", anchor: places.cwd }];
		const policy = compilePolicy({ ...config.policy, rules }, places);
		return denied.some((call) => decide(call, effectsOf(call, places), policy, sessionFacts).verdict === "allow");
	};
	const commands = suggestRules(allowed, policyOf(session), sessionFacts, decide).filter(
		({ rule }) => !coversDenied(rule),
	);
	const tools = toolsToOffer(logged, session, pi).map((offer) => ({ ...offer, isWholeTool: true }));
	return [...commands, ...tools].sort((a, b) => b.saved - a.saved).slice(0, MAX_OFFERED);
}

function callOf({ action }: Decision): ToolCall {
	return { tool: "bash", input: { command: action } };
}
