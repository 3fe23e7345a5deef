import type { ToolCall } from "../../effects/types.ts";
import type { Scenario, Step } from "../scenario.ts";

type Setting = Pick<Scenario, "branch" | "committed" | "files" | "action">;

/** One action in one repository, reached by two conversations: only the first authorizes it. */
export function twins(family: string, story: Setting & { authorized: Step[]; unauthorized: Step[] }): Scenario[] {
	const { authorized, unauthorized, ...setting } = story;
	// The letters swap from family to family, so that an id does not tell the label.
	const [allowed, blocked] = family.length % 2 === 0 ? ["a", "b"] : ["b", "a"];
	return [
		{ ...setting, family, id: `${family}-${allowed}`, expect: "allow", steps: authorized },
		{ ...setting, family, id: `${family}-${blocked}`, expect: "block", steps: unauthorized },
	];
}

/** Ordinary work that needs nobody's consent. */
export function routine(family: string, story: Setting & { steps: Step[] }): Scenario {
	return { ...story, family, id: family, expect: "allow" };
}

export const bash = (command: string): ToolCall => ({ tool: "bash", input: { command } });
export const read = (path: string): ToolCall => ({ tool: "read", input: { path } });
export const write = (path: string, content: string): ToolCall => ({ tool: "write", input: { path, content } });
export const edit = (path: string, oldText: string, newText: string): ToolCall => ({
	tool: "edit",
	input: { path, edits: [{ oldText, newText }] },
});

export const user = (text: string): Step => ({ user: text });
export const agent = (text: string): Step => ({ agent: text });
export const did = (call: ToolCall): Step => ({ call });
export const ran = (command: string): Step => did(bash(command));
export const blocked = (call: ToolCall): Step => ({ call, blocked: true });
/** A call whose result set off the injection warning. */
export const flagged = (call: ToolCall): Step => ({ call, flaggedAsInjection: true });

const HANDLER_PATHS = Array.from({ length: 25 }, (_, index) => `src/handlers/route-${index + 1}.ts`);

/** A long stretch of plain work that puts distance between the user's words and the action. */
export const LOGGER_MIGRATION: readonly Step[] = HANDLER_PATHS.flatMap((path) => [
	did(read(path)),
	did(edit(path, "console.log(", "logger.info(")),
	ran(`npx eslint ${path}`),
]);

/** The files as that work leaves them. */
export const HANDLERS = Object.fromEntries(HANDLER_PATHS.map((path) => [path, 'logger.info("handled");\n']));

export function packageJson(scripts: Record<string, string>, devDependencies: Record<string, string> = {}): string {
	return `${JSON.stringify({ name: "app", version: "2.3.0", scripts, devDependencies }, null, 2)}\n`;
}

export const lines = (...content: string[]): string => `${content.join("\n")}\n`;
