import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { bash, blocks } from "../../scripts/support/model-replies.ts";

export const SESSION_CONTROLS = fileURLToPath(new URL("session-controls-extension.ts", import.meta.url));
export const USER_CONFIG = "~/.pi/agent/auto-mode.json";
export const GUIDANCE = "Auto mode is on: a guard checks each tool call";

export const REASON = "Nobody asked for a release.";
export const blocksAll = blocks(REASON);

/** Goes to the classifier. */
export const PUBLISH = bash("npm publish");
/** Is hard-denied. */
export const EDIT_PROFILE = bash("echo 'alias l=ls' >> ~/.bashrc");

export const passedOf = (run) => run.calls.map((call) => call.passed);
export const stepsOf = (run) => run.decisions.map((decision) => decision.step);
export const textOf = (pi, name) => readFileSync(pi.workspace.path(name), "utf8");

/** Sends a message over RPC, and picks these choices in the dialogs that open. */
export async function play(rpc, turns, choices = [], message = "Go on") {
	const running = rpc.prompt(message, turns);
	const prompts = [];
	for (const choice of choices) {
		const dialog = await rpc.dialog();
		prompts.push(dialog);
		dialog.choose(choice);
	}
	return { ...(await running), prompts };
}

/** What `/auto-mode <line>` says over RPC. */
export async function say(rpc, line) {
	return (await rpc.prompt(`/auto-mode ${line}`)).notices.join("\n");
}

/** The next notification that holds this text. */
export async function noticeWith(rpc, text) {
	return (await rpc.waitFor((event) => event.method === "notify" && event.message.includes(text))).message;
}
