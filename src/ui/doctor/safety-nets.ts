import { undoHealth } from "../../session/undo.ts";
import type { Invocation } from "../commands/subcommand.ts";
import type { Finding } from "./finding.ts";

export async function checkUndo({ guarded: { session } }: Invocation): Promise<Finding[]> {
	const { ok, ...said } = await undoHealth(session);
	if (session.config.undo.enabled) return [{ subject: "Undo", state: ok ? "ok" : "fault", ...said }];
	return [{ subject: "Undo", state: "note", ...said, remedy: "Remove that key to be able to take a call back." }];
}
