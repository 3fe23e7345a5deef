import { maskSecrets } from "../../text/mask-secrets.ts";
import { printableLine } from "../../text/printable.ts";

const BELL = "\x07";
const END = "\x1b\\";
const SENDER = "pi auto mode";
const MAX_CHARS = 160;

/** What to write to a terminal for its bell and its desktop notification. One that has none ignores the sequence. */
export function alertSequence(message: string, env: NodeJS.ProcessEnv): string {
	const notification = notificationOf(asText(message), env);
	// tmux hands it on if `allow-passthrough` is set, and drops it otherwise.
	return BELL + (env.TMUX ? `\x1bPtmux;${notification.replaceAll("\x1b", "\x1b\x1b")}${END}` : notification);
}

/** A control would end the sequence, a semicolon its field, and some desktops read `<` as the start of markup. */
function asText(message: string): string {
	return printableLine(maskSecrets(message), MAX_CHARS).replaceAll(";", "；").replaceAll("<", "‹");
}

function notificationOf(text: string, env: NodeJS.ProcessEnv): string {
	if (env.KITTY_WINDOW_ID || env.TERM === "xterm-kitty") return `\x1b]99;;${SENDER}: ${text}${END}`;
	if (env.TERM_PROGRAM === "iTerm.app" || env.LC_TERMINAL === "iTerm2") return `\x1b]9;${SENDER}: ${text}${END}`;
	return `\x1b]777;notify;${SENDER};${text}${END}`;
}
