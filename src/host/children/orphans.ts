import { setTimeout as sleep } from "node:timers/promises";
import { BLOCK_OPENING } from "../../guard/block-message.ts";
import type { ChildAgent, ChildGuard, Top } from "../hooked-guard.ts";

const RELOAD_WAIT_MS = 30_000;
const POLL_MS = 50;
const ORPHANED = `${BLOCK_OPENING} The session that started this subagent has ended, so nothing can check its calls.`;

/** A child in the background may outlive the guard above it. It waits out a reload, and is otherwise stopped. */
export async function guardOfChild(child: ChildAgent, top: Top): Promise<Pick<ChildGuard, "aroundCall">> {
	const deadline = Date.now() + RELOAD_WAIT_MS;
	const isReloading = (): boolean => top.left?.forReload === true && top.left.wasOn && Date.now() < deadline;
	while (!top.guard && isReloading()) await sleep(POLL_MS);
	if (top.guard) return top.guard.guardChild(child);
	return {
		async aroundCall(_, handlers) {
			if (!top.left?.wasOn) return handlers();
			child.session.abort().catch(() => undefined);
			return { block: true, reason: ORPHANED };
		},
	};
}
