import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";

const CHANNEL = "auto-mode:roll-call";

interface RollCall {
	copy: string;
	otherCopyAnswered: boolean;
}

/**
 * Whether this is the first copy of the package in this pi, as when a checkout is tried beside an installed one. With
 * two at work every call would be judged twice, and pi would rename both commands.
 */
export function isFirstCopy(pi: ExtensionAPI): boolean {
	const rollCall: RollCall = { copy: import.meta.url, otherCopyAnswered: false };
	pi.events.emit(CHANNEL, rollCall);
	if (rollCall.otherCopyAnswered) return false;

	const stopAnswering = pi.events.on(CHANNEL, (data) => {
		const asked = data as RollCall;
		// A copy must never give way to what is left of itself from before a reload.
		asked.otherCopyAnswered ||= asked.copy !== rollCall.copy;
	});
	pi.on("session_shutdown", () => stopAnswering());
	return true;
}
