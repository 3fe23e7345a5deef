import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";
import { startStopwatch } from "./stopwatch.ts";

export default function afterGuard(pi: ExtensionAPI): void {
	const { heap } = startStopwatch(pi, "after");
	pi.on("agent_end", () => {
		// The way to reach the collector in a Node that was started without the flag.
		setFlagsFromString("--expose-gc");
		runInNewContext("gc")();
		heap.push(process.memoryUsage().heapUsed);
	});
}
