import { basename } from "node:path";
import type { Config } from "../../config/types.ts";
import type { Engine, Fault } from "../../sandbox/engines/engine.ts";
import { openEngine } from "../../sandbox/engines/open.ts";
import type { GuardedSession } from "../guarded-session.ts";
import type { Shell } from "../session-hook.ts";

const NO_HOOK: Fault = {
	cause: "this pi's sessions can't be hooked, so no command can be wrapped",
	remedy: "Update this package, or use pi 0.73 or 1.10.",
};
const OTHER_BASH: Fault = {
	cause: "another extension owns the bash tool, so the guard can't tell where a command runs",
	remedy: "Remove that extension, or run /auto-mode sandbox off --save.",
};
const NO_UNDO: Fault = {
	cause: "undo is switched off, so what contained code changed could not be taken back",
	remedy: "Set undo.enabled to true, or run /auto-mode sandbox off --save.",
};

/** By config, so that `/auto-mode reload` probes again. */
const engines = new WeakMap<Config, Promise<Engine | Fault>>();

/** The engine that would wrap a command of this session, or why none would. The first use runs the probe. */
export async function engineFor(guarded: GuardedSession): Promise<Engine | Fault> {
	const { places, config } = guarded.session;
	return faultOfShell(guarded.shell()) ?? (config.undo.enabled ? undefined : NO_UNDO) ?? (await probed());

	function probed(): Promise<Engine | Fault> {
		const workspaces = [places.root, ...config.policy.additionalDirectories];
		const engine = engines.get(config) ?? openEngine({ places, workspaces, allowWrite: config.sandbox.allowWrite });
		engines.set(config, engine);
		return engine;
	}
}

/** For `status` and `doctor`. */
export async function sandboxHealth(guarded: GuardedSession): Promise<{ ok: boolean; text: string; remedy?: string }> {
	if (!guarded.session.sandboxEnabled) {
		const why =
			process.platform === "darwin" ? ". It has not been run on macOS, so it is off until you turn it on" : "";
		return { ok: true, text: `off: tests, builds and scripts are reviewed${why} (/auto-mode sandbox on)` };
	}
	const engine = await engineFor(guarded);
	if ("script" in engine) return { ok: true, text: `on, with ${engine.name}: tests, builds and scripts run inside` };
	return {
		ok: false,
		text: `not in use, as ${engine.cause}. Tests, builds and scripts are reviewed`,
		remedy: engine.remedy,
	};
}

function faultOfShell(shell: Shell | undefined): Fault | undefined {
	if (!shell) return NO_HOOK;
	if (!shell.isPisOwn) return OTHER_BASH;
	if (shell.path === undefined || /^(ba)?sh$/.test(basename(shell.path))) return undefined;
	return {
		cause: `pi's shellPath is ${shell.path}, which is not bash or sh`,
		remedy: "Set it to bash, or leave it out.",
	};
}
