import { constants } from "node:os";
import type { Host } from "./hosts.ts";
import { type PiOptions, ScriptedPi } from "./scripted-pi.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Lends a script a `ScriptedPi`, and removes its home afterwards, even when the script is interrupted. */
export async function withPi<T>(host: Host, options: PiOptions, use: (pi: ScriptedPi) => Promise<T>): Promise<T> {
	const pi = await ScriptedPi.create(host, options);
	let interruption: NodeJS.Signals | undefined;
	const interrupt = (signal: NodeJS.Signals) => {
		interruption = signal;
		pi.kill();
	};
	for (const signal of SIGNALS) process.on(signal, interrupt);
	try {
		return await use(pi);
	} finally {
		await pi.remove();
		for (const signal of SIGNALS) process.off(signal, interrupt);
		if (interruption) process.exit(128 + constants.signals[interruption]);
	}
}
