import type { Effect, ToolCall } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import { commandOf } from "../rules/restrictions.ts";
import type { Ruling } from "../rules/ruling.ts";
import { brief, byRule } from "../rules/ruling.ts";
import { isShellTool, toolKey } from "../rules/syntax.ts";
import { matchesWildcard } from "../text/wildcard.ts";
import { isSecretVariable } from "../workspace/variables.ts";
import { doubtAboutBans } from "./judge-bans.ts";
import { doubtAboutPath, judgeChange } from "./judge-change.ts";
import { judgeRead } from "./judge-read.ts";
import { doubtAboutGuard, doubtAboutLaunchedHarm, doubtAboutLaunching, judgeRun } from "./judge-run.ts";
import { doubtAboutNaming, doubtAboutRewriting, pathsNamedBy } from "./named-paths.ts";
import { nameOf, READ_ONLY, review } from "./rulings.ts";

const READ_TOOLS = ["read", "grep", "find", "ls"];
const EDIT_TOOLS = ["write", "edit"];
/** Tried on a tool's own name, without its MCP server's. `list_agents`, `create_task` and `subagent_result` start none. */
const AGENT_TOOL =
	/^(agents?|task|delegate(_task)?|spawn|claude(_code)?|codex)$|^sub_?agents?(_(?!(results?|status|output|list)$)|$)|(spawn|run|start|launch|dispatch|invoke|call|create|new|delegate_to)_?(sub_?)?agent|agents?_?(spawn|run|start|launch|dispatch|invoke|call|create)/;

/** Whether a call that no rule stops can skip the classifier: `allow` or `review`. */
export function judgeClearance(inquiry: Inquiry): Ruling {
	const { call, policy } = inquiry;
	const tool = toolKey(call.tool);
	const isListed = policy.config.allowlistedTools.some((name) => matchesWildcard(toolKey(name), tool));
	if (READ_TOOLS.includes(call.tool)) return judgeReadTool(inquiry, isListed);
	const hasKnownEffects = isShellTool(call.tool) || EDIT_TOOLS.includes(call.tool);
	if (!hasKnownEffects) return isListed ? listed(call) : judgeOtherTool(inquiry);
	const ruling = judgeEffects(inquiry);
	if (ruling.verdict === "allow") return ruling;
	return (isListed ? judgeListedTool(inquiry) : judgeWholeCommand(inquiry)) ?? ruling;
}

/** Every effect must be cleared. The most telling of their rulings speaks for the call. */
function judgeEffects(inquiry: Inquiry): Ruling {
	if (inquiry.effects.length === 0 && inquiry.call.tool !== "bash") return review("unknown", "It names no file.");
	const rulings = inquiry.effects.map((effect) => rulingOn(effect, inquiry));
	const doubts = rulings.filter((ruling) => ruling.verdict !== "allow");
	const byAllowRule = rulings.find((ruling) => ruling.step === "rule");
	return (
		doubts.find((ruling) => ruling.rule !== "not-proved" && ruling.rule !== "unknown") ??
		doubts[0] ??
		(byAllowRule && (doubtAboutLaunching(inquiry) ?? doubtAboutLaunchedHarm(inquiry) ?? byAllowRule)) ??
		rulings.find((ruling) => ruling !== READ_ONLY) ??
		READ_ONLY
	);
}

/** Whether one effect is cleared, and if not, what the doubt about it is. */
export function rulingOn(effect: Effect, inquiry: Inquiry): Ruling {
	return doubtAboutBans(effect, inquiry) ?? judgeEffect(effect, inquiry);
}

function judgeEffect(effect: Effect, inquiry: Inquiry): Ruling {
	switch (effect.kind) {
		case "read":
			return judgeRead(effect, inquiry);
		case "write":
		case "delete":
			return judgeChange(effect, inquiry);
		case "run":
			return judgeRun(effect, inquiry);
		case "variable":
			return isSecretVariable(effect.name, inquiry.policy.places)
				? review("secret", `It reads $${brief(effect.name)}, which may hold a credential.`)
				: READ_ONLY;
		case "unknown":
			return review("unknown", `What it does can't be made out: ${effect.why}.`);
	}
}

function judgeReadTool(inquiry: Inquiry, isListed: boolean): Ruling {
	const { call, effects, policy } = inquiry;
	const ruling = judgeEffects(inquiry);
	if (isListed || ruling !== READ_ONLY) return ruling;
	const matches = effects
		.flatMap((effect) => (effect.kind === "read" ? [effect.target.path, effect.target.real] : []))
		.map((path) => (path === undefined ? undefined : policy.allow.paths.find(["read", call.tool], path)));
	const entry = policy.allow.tools.find(call) ?? (matches.every(Boolean) ? matches[0]?.entry : undefined);
	return entry ? byRule(entry) : review("unlisted-tool", `The ${call.tool} tool is not in allowlistedTools.`);
}

function judgeOtherTool({ call, policy }: Inquiry): Ruling {
	if (AGENT_TOOL.test(toolKey(call.tool).split("__").at(-1) ?? ""))
		return review("starts-agent", "It starts another agent.");
	const entry = policy.allow.tools.find(call);
	if (!entry) return review("unlisted-tool", `No rule covers the ${brief(call.tool)} tool.`);
	const words = Object.entries(call.input)
		.flatMap(([name, value]) => (/path|file|dir|source|dest/i.test(name) ? value : []))
		.filter((value) => typeof value === "string");
	const paths = pathsNamedBy(words, policy.places.cwd, policy);
	return doubtAboutNaming(paths, policy) ?? doubtAboutRewriting(paths, policy) ?? byRule(entry);
}

function listed({ tool }: ToolCall): Ruling {
	return {
		verdict: "allow",
		step: "rule",
		rule: "allowlistedTools",
		reason: `The ${tool} tool is in allowlistedTools.`,
	};
}

/** A listed shell or edit tool skips review, but for what could take the guard itself away. */
function judgeListedTool(inquiry: Inquiry): Ruling {
	const { call, effects, policy } = inquiry;
	const doubtAbout = (effect: Effect): Ruling | undefined => {
		if (effect.kind === "unknown") return call.tool === "powershell" ? undefined : judgeEffect(effect, inquiry);
		if (effect.kind === "run") {
			const isUnsafe = effect.traits.includes("starts-agent") || effect.program === undefined;
			return isUnsafe ? judgeRun(effect, inquiry) : doubtAboutGuard(effect, policy);
		}
		if (effect.kind !== "write" || isShellTool(call.tool)) return undefined;
		const paths = [effect.target.path, effect.target.real].filter((path) => path !== undefined);
		return doubtAboutPath(paths, nameOf(effect.target, policy.places), inquiry);
	};
	return (
		effects.map(doubtAbout).find((doubt) => doubt?.verdict === "review") ?? doubtAboutLaunching(inquiry) ?? listed(call)
	);
}

/** An exact rule for the whole text is the user's decision about all that it does. */
function judgeWholeCommand(inquiry: Inquiry): Ruling | undefined {
	const { call, effects, policy } = inquiry;
	const rule = isShellTool(call.tool) ? policy.allow[call.tool].findForWhole(commandOf(call)) : undefined;
	if (!rule) return undefined;
	for (const effect of effects) {
		const doubt = doubtAboutBans(effect, inquiry) ?? (effect.kind === "run" && doubtAboutGuard(effect, policy));
		if (doubt) return doubt;
	}
	return byRule(rule.entry);
}
