import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";
import { startStopwatch } from "./stopwatch.ts";

export default function beforeGuard(pi: ExtensionAPI): void {
	startStopwatch(pi, "before");
}
