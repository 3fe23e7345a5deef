import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import { acceptFiles, declineFiles } from "../config/trust/record.ts";
import type { UntrustedFile } from "../config/types.ts";
import type { GuardedSession } from "../host/guarded-session.ts";
import { tell } from "../host/tell.ts";
import { clipList } from "../text/clip.ts";
import { printableLine } from "../text/printable.ts";
import { shortPath } from "../workspace/places.ts";
import { choose } from "./plain-dialogs.ts";

const MAX_LISTED_ENTRIES = 8;
const ENTRY_CHARS = 150;
const ACCEPT = "Accept the file as it now reads";

/** Shows what trusting the file would accept, and keeps the answer. Gives what to say of it, if there was one. */
export async function askTrust(
	file: UntrustedFile,
	guarded: GuardedSession,
	ctx: ExtensionContext,
	signal?: AbortSignal,
): Promise<string | undefined> {
	const { places } = guarded.session;
	const name = printableLine(shortPath(file.path, places), ENTRY_CHARS);
	const isGuidance = file.kind === "guidance";
	const whole = file.ignored.map((entry) => `  ${printableLine(entry)}`);
	const listed = clipList(file.ignored, MAX_LISTED_ENTRIES).map((entry) => `  ${printableLine(entry, ENTRY_CHARS)}`);
	// Nothing may be accepted that was not shown.
	const isCut = listed.join() !== whole.join();
	if (isCut) tell(ctx, [`All that ${name} would loosen:`, ...whole].join("\n"));
	const title = isGuidance
		? [`Trust ${name}? What it permits would count as your consent.`, "Read it first. Untrusted, it can only forbid."]
		: [`Trust ${name}? It would loosen auto mode:`, ...listed, ...(isCut ? ["The whole list is above."] : [])];

	const refuse = isGuidance ? "Leave it untrusted" : "Ignore these entries";
	const choice = await choose(guarded, ctx, title.join("\n"), [refuse, ACCEPT], signal);
	if (choice === undefined) return undefined;
	await (choice === ACCEPT ? acceptFiles : declineFiles)(places, [file]);
	guarded.reloadConfig();
	if (choice === ACCEPT) return `Auto mode trusts ${name} for as long as it reads as it does now.`;
	return isGuidance
		? `${name} can still only forbid.`
		: `Auto mode ignores those entries of ${name}. /auto-mode trust accepts them.`;
}
