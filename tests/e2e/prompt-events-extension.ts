import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";

/** Writes each event about a prompt to stderr, as a line of JSON. */
export default function promptEvents(pi: ExtensionAPI): void {
	pi.events.on("auto-mode:prompt", (event) => process.stderr.write(`${JSON.stringify(event)}\n`));
}
