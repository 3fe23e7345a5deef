import type { ConfigScope } from "../config/types.ts";
import { describeEffect } from "../effects/describe.ts";
import { faultOfNewRule } from "../rules/new-rule.ts";
import type { Ruling, Step } from "../rules/ruling.ts";
import { narrowRuleFor } from "../rules/suggesting/narrow-rule.ts";
import type { ExaminedCall } from "../session/calls.ts";
import type { Flag } from "../session/flags.ts";
import type { Session } from "../session/session.ts";
import { clipList } from "../text/clip.ts";
import { printableLine } from "../text/printable.ts";
import { fingerprintOf } from "./approvals.ts";
import { concernsOf } from "./concerns.ts";
import { decide } from "./decide.ts";
import { examine } from "./examine.ts";
import { allowsCall, type OverrideAnswer, type OverrideRequest } from "./override.ts";
import { whetherUndoable } from "./undoable.ts";

const MAX_TARGET_LINES = 20;
const MAX_RULE_CHARS = 1_000;

const HEADLINES: Partial<Record<Step, string>> = {
	"hard-deny": "A hard-deny rule stopped this call",
	rule: "One of your rules asks about this call",
	config: "A config file can't be read",
	limit: "This call is too large to check",
	"stage-2": "The classifier blocked this call",
	manual: "No rule settles this call, so you decide",
	paused: "Auto mode is paused, so you decide",
};

/** `outdated`: while the prompt waited for its turn, the grounds for it went. The call must be judged again. */
export type Asked = OverrideAnswer | "outdated";

export interface Human {
	/** Runs `dialog` once no other is open. An interrupt ends the wait. */
	inTurn(dialog: () => Promise<Asked>): Promise<Asked>;
	ask(request: OverrideRequest): Promise<OverrideAnswer>;
	/** Saves an allow rule, and tells the human if that fails. */
	saveRule(rule: string, scope: ConfigScope): Promise<void>;
	/** `undefined` when there is no answer, which keeps the changes. */
	askAboutChanges(flag: Flag): Promise<"keep" | "undo" | undefined>;
}

/** Step 6: asks the human, and puts in force what their answer grants beyond this call. */
export function askHuman(examined: ExaminedCall, ruling: Ruling, session: Session, human: Human): Promise<Asked> {
	// Taken before the wait, so that the approval is for the scripts as they were when the call was judged.
	const fingerprint = fingerprintOf(examined, session);
	const isApproved = (): boolean => session.approvals.get(fingerprint) === "session";
	const wasApproved = isApproved();
	const { config, level } = session;
	// The answer to a prompt further up the queue may have settled this one too.
	const isOutdated = (): boolean =>
		session.level !== level ||
		(isApproved() && !wasApproved) ||
		(ruling.step === "paused" && !session.limitReached) ||
		(session.config !== config && examine(examined, session).ruling.verdict !== examined.ruling.verdict);

	return human.inTurn(async () => {
		if (!session.enabled) return { choice: "disable" };
		if (isOutdated()) return "outdated";

		const answer = await human.ask({
			...requestFor(examined, ruling, session),
			undo: await whetherUndoable(examined, session),
		});
		if (allowsCall(answer)) session.endPause();
		if (answer.choice === "session") session.commit({ type: "approval", fingerprint, lasts: "session" });
		if (answer.choice === "always") await human.saveRule(answer.rule, answer.scope);
		if (answer.choice === "disable") session.commit({ type: "mode", enabled: false });
		return answer;
	});
}

function requestFor(examined: ExaminedCall, ruling: Ruling, session: Session): OverrideRequest {
	const { call, effects } = examined;
	const { places } = session;
	const concerns = concernsOf(examined, session);
	const changesFirst = effects.toSorted((a, b) => Number(a.kind === "read") - Number(b.kind === "read"));
	const targets = [...concerns.map(({ effect }) => effect), ...changesFirst]
		.filter((effect) => "target" in effect)
		.map((effect) => describeEffect(effect, places));
	// An allow rule lifts only a review: it would not get past an ask rule or a hard-deny.
	const rule = examined.ruling.verdict === "review" ? narrowRuleFor(call, effects, places, decide) : undefined;
	const isEditable = rule !== undefined && printableLine(rule, MAX_RULE_CHARS) === rule;
	return {
		headline: HEADLINES[ruling.step] ?? "This call could not be checked",
		child: session.child?.name,
		call,
		concerns,
		targets: clipList([...new Set(targets)], MAX_TARGET_LINES),
		rule: ruling.rule,
		reason: ruling.reason,
		resumes: session.level === "auto" && session.limitReached !== undefined,
		offersSession: ruling.step !== "hard-deny",
		always: isEditable ? { rule, faultOf: (edited) => faultOfNewRule(edited, "allow") } : undefined,
		timeoutSeconds: session.config.settings.promptTimeoutSeconds,
	};
}
