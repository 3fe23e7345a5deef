import type { GuardedSession } from "../../host/guarded-session.ts";
import { callsIn } from "../../host/messages.ts";
import { type Decision, labelOf } from "../../session/decision.ts";
import { DecisionLog } from "../../session/decision-log.ts";
import type { Block } from "../../session/denials.ts";
import { ENTRY_TYPE } from "../../session/entries.ts";
import { clip } from "../../text/clip.ts";
import { printable, printableLine } from "../../text/printable.ts";
import { counted } from "../../text/wording.ts";
import { choose } from "../plain-dialogs.ts";
import { type Invocation, requireRealUser, type Subcommand } from "./subcommand.ts";

const MAX_ALLOWED_SHOWN = 50;
const MAX_OFFERED = 10;
const ACTION_CHARS = 120;
const OPTION_CHARS = 60;
const REASON_CHARS = 300;
const CLOSE = "Close";
const APPROVE = "Approve one retry";

export const history: Subcommand = {
	name: "history",
	usage: "[approve [<n>]]",
	summary: "list decisions; approve a blocked call",
	details: ["Approving lets that exact call through once, and tells the agent. Without <n>, you pick one."],
	completions: (guarded) => approvable(guarded).map(({ number }) => `approve ${number}`),
	async run(invocation) {
		const { args, guarded, ctx } = invocation;
		if (!args) return listing(invocation);
		const picks = args === "approve" && guarded.hasHuman(ctx);
		const block = picks ? await pickBlock(invocation) : blockNamedBy(args, guarded);
		return block && approve(block, invocation);
	},
};

/** Blocked calls come from the session, so they outlive the log and follow a fork. Allowed ones are in the log alone. */
function listing({ guarded, ctx }: Invocation): string {
	const { id, places, denials } = guarded.session;
	const onBranch = new Set(
		ctx.sessionManager
			.getBranch()
			.flatMap((entry) =>
				entry.type === "message" && entry.message.role === "assistant"
					? [...callsIn(entry.message.content).keys()]
					: [],
			),
	);
	// A fork goes on from the calls of its parent, whose file is named after its id.
	const parent = ctx.sessionManager.getHeader()?.parentSession ?? "";
	const allowed = new DecisionLog(places.stateDir)
		.read()
		.filter(({ session, outcome }) => outcome === "allow" && (session === id || parent.includes(session)))
		// A nested call's id is its parent's, a slash and a number. A subagent's calls are on no branch of this session.
		.filter(
			({ callId, child }) =>
				child !== undefined || onBranch.has(callId) || onBranch.has(callId.replace(/(?:\/\d+)+$/, "")),
		);
	const shown = [
		...allowed.slice(-MAX_ALLOWED_SHOWN).map((decision) => ({ decision, number: undefined })),
		...denials.blocks,
	];
	if (shown.length === 0) return "No call has been decided in this session.";

	const hidden = allowed.length - MAX_ALLOWED_SHOWN;
	return [
		`Decisions in this session${hidden > 0 ? `, without ${counted(hidden, "earlier allowed call")}` : ""}`,
		...shown
			.toSorted((a, b) => a.decision.time.localeCompare(b.decision.time))
			.flatMap(({ decision, number }) => linesFor(decision, number)),
		...(approvable(guarded).length > 0
			? ["Approve a blocked call for one retry with /auto-mode history approve <n>."]
			: []),
	].join("\n");
}

function linesFor(decision: Decision, number: number | undefined): string[] {
	const { step, rule, reason, override, outcome, child } = decision;
	const time = new Date(decision.time).toTimeString().slice(0, 5);
	// Cut in the middle, as the end of a command often says the most.
	const action = printableLine(clip(labelOf(decision), ACTION_CHARS));
	const byUser = override === undefined || override === "unanswered" ? "" : " by you";
	const what = outcome === "allow" ? `allowed${byUser}` : `#${number} blocked${byUser}`;
	const where = child === undefined ? "" : `, in subagent ${printableLine(child)}`;
	const grounds = `${step}${rule && !reason.includes(rule) ? `, ${rule}` : ""}: ${reason}`;
	return [`${time}  ${what}${where}: ${action}`, `       ${printableLine(grounds, REASON_CHARS)}`];
}

function approvable({ session }: GuardedSession): Block[] {
	return session.denials.blocks.filter(({ fingerprint }) => fingerprint !== undefined);
}

function blockNamedBy(args: string, { session }: GuardedSession): Block {
	const number = /^approve\s+#?(\d+)$/.exec(args)?.[1];
	if (number === undefined)
		throw new Error('history takes nothing, or "approve <n>" with the number of a blocked call.');
	const block = session.denials.blocks.find((candidate) => candidate.number === Number(number));
	if (!block) throw new Error(`this session has no blocked call #${number}.`);
	return block;
}

async function pickBlock({ guarded, ctx }: Invocation): Promise<Block | undefined> {
	const offers = approvable(guarded).slice(-MAX_OFFERED).reverse();
	if (offers.length === 0) throw new Error("this session has no blocked call that can be approved.");
	const labels = offers.map(({ number, decision }) => `#${number} ${printableLine(labelOf(decision), OPTION_CHARS)}`);
	const picked = await choose(guarded, ctx, "Approve a blocked call for one retry?", [CLOSE, ...labels]);
	const block = offers[labels.indexOf(picked ?? CLOSE)];
	if (!block) return undefined;
	// A label that is cut short is too little to approve on.
	if (!picked?.endsWith("…")) return block;
	const whole = printable(`${labelOf(block.decision)}\n\n${block.decision.reason}`);
	return (await choose(guarded, ctx, whole, [CLOSE, APPROVE])) === APPROVE ? block : undefined;
}

function whyFinal({ step, rule }: Decision): string {
	if (step === "rule") return `was blocked by your own rule ${rule}. Change that rule instead.`;
	if (step === "read-only") return "was blocked by the level read-only. Change the level instead.";
	return "is no call that could be tried again.";
}

function approve({ number, fingerprint, decision }: Block, { guarded, ctx }: Invocation): string {
	requireRealUser(guarded);
	if (fingerprint === undefined) throw new Error(`#${number} ${whyFinal(decision)}`);
	if (guarded.session.approvals.get(fingerprint) !== "session")
		guarded.session.commit({ type: "approval", fingerprint, lasts: "once" });
	guarded.session.endPause();
	guarded.refresh();
	const content = `The user has approved one retry of a call that auto mode blocked. If it is still needed, make exactly the same ${decision.tool} call again: ${JSON.stringify(decision.action)}`;
	// A turn that a custom message starts would go without the guidance on pi 0.73.
	if (ctx.hasUI && ctx.isIdle()) guarded.pi.sendUserMessage(printable(content));
	else guarded.pi.sendMessage({ customType: ENTRY_TYPE, content, display: false });
	return `Approved #${number} for one retry, and told the agent: ${printableLine(labelOf(decision), ACTION_CHARS)}`;
}
