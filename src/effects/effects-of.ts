import type { Places } from "../workspace/places.ts";
import { Analysis } from "./analysis.ts";
import { analyseFileTool, isFileTool } from "./file-tools.ts";
import { checkLimit, OverLimitError } from "./limits.ts";
import { startingState } from "./shell/state.ts";
import { walkText } from "./shell/walk.ts";
import type { Effect, ToolCall } from "./types.ts";

/** What a tool call would do. It runs nothing and never throws: what can't be made out is an `unknown` effect. */
export function effectsOf(call: ToolCall, places: Places): Effect[] {
	const first = analyse(call, places, []);
	if (!first.unordered || first.disk.written.size === 0 || first.effects.some(isOverLimit)) return first.effects;
	// Where order is not certain, every part must reckon with all that the call writes.
	return analyse(call, places, first.disk.written).effects;
}

function analyse(call: ToolCall, places: Places, written: Iterable<string>): Analysis {
	const analysis = new Analysis(places);
	for (const path of written) analysis.disk.written.add(path);
	try {
		if (isFileTool(call.tool)) analyseFileTool(call, analysis);
		else if (call.tool === "bash" || call.tool === "powershell") analyseCommand(call, analysis);
		else analysis.unknown(`what the tool ${call.tool} does is not known`);
	} catch (error) {
		if (error instanceof OverLimitError)
			analysis.effects.push({ kind: "unknown", why: error.message, overLimit: true });
		else analysis.effects.push({ kind: "unknown", why: `the analysis failed (${String(error)})` });
	}
	return analysis;
}

function analyseCommand({ tool, input: { command } }: ToolCall, analysis: Analysis): void {
	if (typeof command !== "string") {
		analysis.unknown(`the ${tool} call has no command`);
		return;
	}
	checkLimit("commandLength", command.length);
	if (tool === "powershell") analysis.add({ kind: "unknown", why: "PowerShell is not analysed", rawText: command });
	else walkText(command, [startingState(analysis.places.cwd)], { analysis, source: command, landings: [] });
}

function isOverLimit(effect: Effect): boolean {
	return effect.kind === "unknown" && effect.overLimit === true;
}
