import { createHash } from "node:crypto";
import { effectsOf } from "../effects/effects-of.ts";
import { scriptsOf } from "../effects/projectScripts/scripts-of.ts";
import { writtenTargets } from "../effects/written.ts";
import type { Ruling } from "../rules/ruling.ts";
import type { ExaminedCall } from "../session/calls.ts";
import { policyOf } from "../session/compiled.ts";
import type { Session } from "../session/session.ts";

/** The same for two calls only if they, and the scripts that they run, are the same. */
export function fingerprintOf({ call, effects }: ExaminedCall, session: Session): string {
	// How long a command may take is no part of what it does.
	const input = call.tool === "bash" ? call.input.command : call.input;
	const scripts = scriptsOf(effects, policyOf(session)).map(({ file, revision }) => [file, revision]);
	return createHash("sha256")
		.update(JSON.stringify([session.places.cwd, call.tool, input, scripts], withSortedKeys))
		.digest("hex");
}

/** The human's earlier approval of this exact call, if there is one. One given for a single retry is used up. */
export function takeApproval(examined: ExaminedCall, session: Session): Ruling | undefined {
	if (session.approvals.size === 0) return undefined;
	const fingerprint = fingerprintOf(examined, session);
	const lasts = session.approvals.get(fingerprint);
	if (lasts === undefined || lasts === "spent" || siblingRewritesScript(examined, session)) return undefined;
	if (lasts === "session" && examined.ruling.step === "hard-deny" && examined.ruling.verdict === "deny")
		return undefined;
	if (lasts === "once") session.commit({ type: "approval", fingerprint, lasts: "spent" });
	const reason = `The user approved this exact call for ${lasts === "once" ? "one retry" : "the session"}.`;
	return { verdict: "allow", step: "approval", reason };
}

/** pi checks every call of a message before it runs any, so the script on disk may not be the one that will run. */
function siblingRewritesScript({ id, effects }: ExaminedCall, session: Session): boolean {
	const files = new Set(scriptsOf(effects, policyOf(session)).map(({ file }) => file));
	const siblings = [...session.batch].filter(([siblingId]) => siblingId !== id);
	return (
		files.size > 0 &&
		siblings
			.flatMap(([, { call }]) => writtenTargets(effectsOf(call, session.places)))
			.some(({ real, below }) => real === undefined || below || files.has(real))
	);
}

function withSortedKeys(_: string, value: unknown): unknown {
	if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
	return Object.fromEntries(Object.entries(value).toSorted(([a], [b]) => (a < b ? -1 : 1)));
}
