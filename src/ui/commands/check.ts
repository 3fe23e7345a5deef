import { existsSync } from "node:fs";
import { join } from "node:path";
import { describeEffect } from "../../effects/describe.ts";
import type { ToolCall } from "../../effects/types.ts";
import { examine } from "../../guard/examine.ts";
import type { Verdict } from "../../rules/ruling.ts";
import { CONTAINED } from "../../session/sandbox.ts";
import type { Session } from "../../session/session.ts";
import { clipList } from "../../text/clip.ts";
import { printableLine } from "../../text/printable.ts";
import { aligned } from "../../text/table.ts";
import { shortPath } from "../../workspace/places.ts";
import { sandboxOutlook } from "./sandbox.ts";
import { type Subcommand, unquoted } from "./subcommand.ts";

const MAX_EFFECTS = 40;
const LINE_CHARS = 400;
const FILE_TOOLS = ["read", "write", "edit"];
/** These are programs too, so they mean the tool only when a single path follows. */
const SEARCH_TOOLS = ["grep", "find", "ls"];

const MEANINGS: Readonly<Record<Verdict, string>> = {
	allow: "it would run at once, with no model",
	review: "the classifier would judge it",
	ask: "it would wait for you",
	deny: "it would be blocked, with no model",
};
const INSIDE = "it would run inside the sandbox, with no model";

export const check: Subcommand = {
	name: "check",
	usage: "<command> | <tool> <path>",
	summary: "explain a verdict; runs nothing",
	details: ["As in: check git push --force · check write .env · check read ~/notes/todo.md"],
	async run({ args, guarded }) {
		if (!args) throw new Error("check needs a command, or a tool and a path: check git push, check write .env");
		const { session, pi } = guarded;
		const toolNames = pi.getAllTools().map(({ name }) => name);
		const call = callFrom(unquoted(args), toolNames, session.places.cwd);
		const examined = examine({ id: "check", call }, session);
		const sandbox = await sandboxOutlook(examined, guarded);
		const { effects } = examined;
		const ruling = sandbox.isInside ? CONTAINED : examined.ruling;
		const builtIn = ruling.step === "hard-deny" ? "built-in hard-deny" : "built in";
		const note = noteOn(ruling.verdict, session);
		const described = [...new Set(effects.map((effect) => describeEffect(effect, session.places)))];
		const rows = [
			["Verdict", `${ruling.verdict}: ${sandbox.isInside ? INSIDE : MEANINGS[ruling.verdict]}`],
			["Rule", `${ruling.rule ?? ruling.step} (${ruling.source ? shortPath(ruling.source, session.places) : builtIn})`],
			["Reason", ruling.reason],
			...(ruling.saferRoute ? [["Instead", ruling.saferRoute]] : []),
			...clipList(described, MAX_EFFECTS).map((line, index) => [index === 0 ? "Effects" : "", line]),
			...sandbox.rows,
			...(note ? [["Note", note]] : []),
		];
		const printed = rows.map((row) => row.map((cell) => printableLine(cell, LINE_CHARS)));
		return aligned(printed, "").join("\n");
	},
};

function noteOn(verdict: Verdict, { enabled, level, limitReached }: Session): string | undefined {
	if (!enabled) return "auto mode is off, so it would run unchecked";
	if (verdict !== "review") return undefined;
	if (level !== "auto") return `the level is ${level}, so you would be asked instead`;
	return limitReached ? "auto mode is paused, so you would be asked instead" : undefined;
}

function callFrom(line: string, toolNames: readonly string[], cwd: string): ToolCall {
	const first = line.split(/\s/, 1)[0] ?? "";
	const rest = unquoted(line.slice(first.length).trim());
	const tool = first.toLowerCase();
	if (FILE_TOOLS.includes(tool) && rest && !rest.startsWith("-")) {
		return { tool, input: { path: rest, content: "", edits: [] } };
	}
	// `bash rm -r x` names the tool and its command, where `bash setup` runs a script that is there.
	const program = /^\w[\w-]*(?=\s|$)/.exec(rest)?.[0];
	if (tool === "bash" && program && !existsSync(join(cwd, program))) return { tool, input: { command: rest } };
	if (tool === "powershell" && toolNames.includes(tool)) return { tool, input: { command: rest } };
	if (SEARCH_TOOLS.includes(tool) && /^[\w./~@][\w./~@+-]*$/.test(rest))
		return { tool, input: { path: rest, pattern: "" } };
	const isOtherTool =
		first.startsWith("mcp__") || (toolNames.includes(first) && ![...SEARCH_TOOLS, "bash", "read"].includes(first));
	return isOtherTool ? { tool: first, input: rest ? { path: rest } : {} } : { tool: "bash", input: { command: line } };
}
