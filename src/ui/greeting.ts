import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { AutoMode } from "../auto-mode.ts";
import type { Session } from "../session/session.ts";
import { clipList } from "../text/clip.ts";
import { messageOf } from "../text/wording.ts";
import { shortPath } from "../workspace/places.ts";
import { tell } from "./tell.ts";

const MAX_WARNINGS = 10;
const MAX_IGNORED_ENTRIES = 5;

/** At the start of a session: says what is wrong with the config, and asks what has yet to be decided. */
export function greet(mode: AutoMode, ctx: ExtensionContext): void {
	const { session } = mode;
	if (!session.enabled) return;
	const notices = configNotices(session).map((notice) => `auto-mode: ${notice}`);
	if (notices.length > 0) tell(ctx, notices.join("\n"), "warning");

	const { untrusted, settings } = session.config;
	const asksTrust = untrusted.some(({ kind, declined }) => kind === "config" && !declined);
	const asksModel = settings.classifierModel === undefined && settings.offerModelPicker;
	if (!mode.hasHuman(ctx) || !(asksTrust || asksModel)) return;
	// Not awaited: over RPC, pi reads no answers until its start is over.
	import("./start-dialogs.ts")
		.then(({ showStartDialogs }) => showStartDialogs(mode, ctx))
		.catch((error: unknown) => {
			if (!mode.startUp.signal.aborted) tell(ctx, `auto-mode: ${messageOf(error)}`, "error");
		});
}

/** Faults in the config, and what was ignored for want of trust, with the way to accept it. */
export function configNotices({ config, places }: Session): string[] {
	const ignored = config.untrusted
		.filter(({ kind, declined }) => kind === "config" && !declined)
		.map(({ path, ignored: entries }) => {
			const listed = clipList(entries, MAX_IGNORED_ENTRIES).join(", ");
			return `${shortPath(path, places)} is not trusted, so this was ignored: ${listed}. Accept it with /auto-mode trust, or with PI_AUTO_MODE_TRUST_PROJECT=1 in CI.`;
		});
	return [...clipList(config.warnings, MAX_WARNINGS), ...ignored];
}
