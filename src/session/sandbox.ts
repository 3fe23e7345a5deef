import { Inquiry } from "../rules/inquiry.ts";
import type { Policy } from "../rules/policy.ts";
import { commandOf } from "../rules/restrictions.ts";
import type { Ruling } from "../rules/ruling.ts";
import { Boundaries, type Drawing } from "../sandbox/boundary/boundaries.ts";
import { NoBoundary } from "../sandbox/boundary/boundary.ts";
import { whyNotContained } from "../sandbox/eligibility/eligibility.ts";
import { asksWayOut, WaysOut } from "../sandbox/way-out.ts";
import { isChange } from "../undo/recording/scopes.ts";
import type { Outlook } from "../undo/types.ts";
import { isWithin, shortPath } from "../workspace/places.ts";
import type { ExaminedCall } from "./calls.ts";
import { policyOf, sessionFactsOf } from "./compiled.ts";
import type { Session } from "./session.ts";

export const CONTAINED: Ruling = {
	verdict: "allow",
	step: "sandbox",
	rule: "local-code",
	reason: "It runs project code or a local script, inside the sandbox.",
};

// Apart from `Session`, so that pi's start does not load the sandbox.
const known = new WeakMap<Policy, Boundaries>();

export function boundariesOf(session: Session): Boundaries {
	const policy = policyOf(session);
	const boundaries = known.get(policy) ?? new Boundaries(policy, session.config.sandbox, session.tracked);
	known.set(policy, boundaries);
	return boundaries;
}

/** Why a call that is left to review is not one for the sandbox, as a clause. */
export function whyReviewed(examined: ExaminedCall, session: Session): string | undefined {
	const command = commandOf(examined.call);
	if (asksWayOut(command)) return "it asks to run outside";
	const doubt = doubtAbout(examined, session);
	if (doubt) return doubt;
	const wasOutside = new WaysOut(session.places).covers(command, examined.effects);
	return wasOutside ? "it needed the outside before in this project (/auto-mode forget takes that back)" : undefined;
}

/** For a call that has been allowed. Rejects if it can't be stored. */
export async function rememberWayOut(examined: ExaminedCall, session: Session): Promise<void> {
	const command = commandOf(examined.call);
	if (!session.sandboxEnabled || examined.ruling.verdict !== "review" || !asksWayOut(command)) return;
	// The stated reason may well name an address.
	const bare = { ...examined, call: { tool: "bash", input: { command: command.replace(/#.*/, "") } } };
	if (!doubtAbout(bare, session)) await new WaysOut(session.places).remember(command, examined.effects);
}

/** Throws `NoBoundary`, also where too little could be taken back. */
export function drawFor({ effects }: ExaminedCall, { gaps, storeFault }: Outlook, session: Session): Drawing {
	if (storeFault) throw new NoBoundary(`undo can't keep anything: ${storeFault}`);
	const needed = [
		session.places.cwd,
		...effects.flatMap((effect) => (isChange(effect) ? (effect.target.real ?? []) : [])),
	];
	const gap = gaps.find(({ path }) => needed.some((one) => isWithin(one, path)));
	if (gap) throw new NoBoundary(`undo can't keep ${shortPath(gap.path, session.places)}: ${gap.why}`);
	return boundariesOf(session).draw(gaps.map(({ path }) => path));
}

function doubtAbout({ call, effects, ruling }: ExaminedCall, session: Session): string | undefined {
	if (ruling.step !== "fast-path") return "a rule sends it to review";
	return whyNotContained(
		new Inquiry(call, effects, policyOf(session), sessionFactsOf(session)),
		session.config.sandbox,
	);
}
