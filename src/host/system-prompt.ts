import { readFileSync } from "node:fs";
import type { BeforeAgentStartEvent, BeforeAgentStartEventResult } from "@mariozechner/pi-coding-agent";

const GUIDANCE = readFileSync(new URL("agent-guidance.md", import.meta.url), "utf8").trim();

/** Adds the guidance for the agent: as a section on pi 1.x, where replacing the prompt would spoil the provider's cache. */
export function addGuidance(event: BeforeAgentStartEvent): BeforeAgentStartEventResult | undefined {
	const options = event.systemPromptOptions as { sections?: Record<string, string>; forceSystemPrompt?: string };
	if (!options?.sections || options.forceSystemPrompt !== undefined) {
		return { systemPrompt: `${event.systemPrompt}\n\n${GUIDANCE}` };
	}
	options.sections.auto_mode = GUIDANCE;
	return undefined;
}
