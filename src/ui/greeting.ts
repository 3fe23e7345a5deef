import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { UntrustedFile } from "../config/types.ts";
import type { GuardedSession } from "../host/guarded-session.ts";
import { tell } from "../host/tell.ts";
import type { Session } from "../session/session.ts";
import { clipList } from "../text/clip.ts";
import { printableLine } from "../text/printable.ts";
import { messageOf } from "../text/wording.ts";
import { shortPath } from "../workspace/places.ts";

const MAX_WARNINGS = 10;
const MAX_IGNORED_ENTRIES = 5;
const NOTICE_CHARS = 1_000;
const ENTRY_CHARS = 100;
const STILL_OFF = "it was switched off earlier in this session, so no call is checked. /auto-mode on brings it back.";

/** At the start of a session: says what is wrong with the config, and asks what has yet to be decided. */
export function greet(guarded: GuardedSession, ctx: ExtensionContext): void {
	const { session } = guarded;
	reportFlags(guarded, ctx);
	if (!session.enabled) {
		// Without a footer, nothing else would show it.
		if (session.config.settings.enabled && !guarded.flags.saysOff) tell(ctx, `auto-mode: ${STILL_OFF}`, "warning");
		return;
	}
	const notices = configNotices(session, { withDeclined: !ctx.hasUI }).map((notice) => `auto-mode: ${notice}`);
	if (notices.length > 0) tell(ctx, notices.join("\n"), "warning");

	const questions = filesToAskAbout(session).length + session.config.savedDefaults.length;
	if (!guarded.hasHuman(ctx) || (questions === 0 && !shouldOfferPicker(session))) return;
	// Not awaited: over RPC, pi reads no answers until its start is over.
	import("./start-dialogs.ts")
		.then(({ showStartDialogs }) => showStartDialogs(guarded, ctx))
		.catch((error: unknown) => {
			if (!guarded.startUp.signal.aborted) tell(ctx, `auto-mode: ${messageOf(error)}`, "error");
		});
}

/** With nobody to see the error and put it right, a run must not start on a guess. */
function reportFlags(guarded: GuardedSession, ctx: ExtensionContext): void {
	const { fault, model } = guarded.flags;
	if (fault)
		tell(ctx, `auto-mode: ${fault}.${ctx.hasUI ? " The level is read-only until you choose one." : ""}`, "error");
	if (fault && !ctx.hasUI) {
		guarded.stoppedBecause = "the level is not known";
		process.exitCode = 1;
	}
	if (!model) return;
	import("./commands/model.ts")
		.then(({ faultOfModel }) => {
			const why = faultOfModel(model, ctx);
			if (why) tell(ctx, `auto-mode: --auto-mode-model can't be used: ${why}.`, "error");
		})
		// The session has closed meanwhile.
		.catch(() => undefined);
}

/** Guidance is left to `/auto-mode trust`: nearly every project has some, and it can forbid without trust. */
export function filesToAskAbout({ config }: Session): UntrustedFile[] {
	return config.untrusted.filter(({ kind, declined }) => kind === "config" && !declined);
}

/** Not while a file can't be read: it may name a model, and the choice might not be saved. */
export function shouldOfferPicker({ asksModels, config: { settings, policy } }: Session): boolean {
	return (
		asksModels && settings.classifierModel === undefined && settings.offerModelPicker && policy.unreadable.length === 0
	);
}

/** Faults in the config, and what was ignored for want of trust, with the way to accept it. */
export function configNotices({ config, places }: Session, { withDeclined = true } = {}): string[] {
	const ignored = config.untrusted
		.filter(({ kind, declined }) => kind === "config" && (withDeclined || !declined))
		.map(({ path, ignored: entries }) => {
			const listed = clipList(entries, MAX_IGNORED_ENTRIES)
				.map((entry) => printableLine(entry, ENTRY_CHARS))
				.join(", ");
			return `${shortPath(path, places)} is not trusted, so this was ignored: ${listed}. Accept it with /auto-mode trust, or with PI_AUTO_MODE_TRUST_PROJECT=1 in CI.`;
		});
	return [...clipList(config.warnings, MAX_WARNINGS), ...ignored].map((notice) => printableLine(notice, NOTICE_CHARS));
}
