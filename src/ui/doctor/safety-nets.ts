import { sandboxHealth } from "../../host/sandbox/state.ts";
import { undoHealth } from "../../session/undo.ts";
import type { Invocation } from "../commands/subcommand.ts";
import type { Finding } from "./finding.ts";

/** A sandbox that can't be used is no fault: without it the guard is as safe, and slower. */
export async function checkSandbox({ guarded }: Invocation): Promise<Finding[]> {
	const { ok, ...said } = await sandboxHealth(guarded);
	return [{ subject: "Sandbox", state: ok && guarded.session.sandboxEnabled ? "ok" : "note", ...said }];
}

export async function checkUndo({ guarded: { session } }: Invocation): Promise<Finding[]> {
	const { ok, ...said } = await undoHealth(session);
	if (session.config.undo.enabled) return [{ subject: "Undo", state: ok ? "ok" : "fault", ...said }];
	return [{ subject: "Undo", state: "note", ...said, remedy: "Remove that key to be able to take a call back." }];
}
