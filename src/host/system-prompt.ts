import { readFileSync } from "node:fs";
import type { BeforeAgentStartEvent, BeforeAgentStartEventResult } from "@mariozechner/pi-coding-agent";
import type { Level } from "../config/levels.ts";

const textOf = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8").trim();
const GUIDANCE = textOf("agent-guidance.md");
const READ_ONLY_GUIDANCE = `${GUIDANCE}\n\n${textOf("read-only-guidance.md")}`;

/** Adds the guidance for the agent: as a section on pi 1.x, where replacing the prompt would spoil the provider's cache. */
export function addGuidance(event: BeforeAgentStartEvent, level: Level): BeforeAgentStartEventResult | undefined {
	const guidance = level === "read-only" ? READ_ONLY_GUIDANCE : GUIDANCE;
	const options = event.systemPromptOptions as { sections?: Record<string, string>; forceSystemPrompt?: string };
	if (!options?.sections || options.forceSystemPrompt !== undefined) {
		return { systemPrompt: `${event.systemPrompt}\n\n${guidance}` };
	}
	options.sections.auto_mode = guidance;
	return undefined;
}
