import type { Api, Model, Transport } from "@mariozechner/pi-ai";
import { cleanupSessionResources, registerSessionResourceCleanup } from "@mariozechner/pi-ai";
import { type ExtensionAPI, SettingsManager } from "@mariozechner/pi-coding-agent";

/** The pi sessions whose end is being waited for. */
const watched = new Set<string>();

/**
 * The id that the guard's requests go by, apart from the agent's so that each has a cache and a connection of its own.
 * Its connection is closed when pi closes the session's: an open WebSocket would keep pi from exiting.
 */
export function requestSessionFor(piSession: string): string {
	const id = `auto-mode-${piSession}`;
	if (watched.has(piSession)) return id;
	watched.add(piSession);
	const unregister = registerSessionResourceCleanup((ended) => {
		if (ended !== piSession) return;
		unregister();
		watched.delete(piSession);
		cleanupSessionResources(id);
	});
	return id;
}

/** pi's `transport` setting. On 0.73 it has to be read from disk, and only Codex heeds it. */
export function transportFor(model: Model<Api>, pi: ExtensionAPI, cwd: string): Transport | undefined {
	const { getSettings } = pi as { getSettings?(): { transport?: Transport } };
	if (getSettings) return getSettings().transport;
	return model.api === "openai-codex-responses" ? SettingsManager.create(cwd).getTransport() : undefined;
}
