import { join } from "node:path";
import { afterAll } from "vitest";
import { effectsOf } from "../../src/effects/effects-of.ts";
import type { ToolCall } from "../../src/effects/types.ts";
import { decide } from "../../src/guard/decide.ts";
import { compilePolicy } from "../../src/rules/policy.ts";
import type { PolicyConfig, SessionFacts } from "../../src/rules/types.ts";
import { TrackedFiles } from "../../src/workspace/tracked-files.ts";
import { makeWorkspace } from "./workspace.ts";

export type Setting = { allow?: string[]; ask?: string[]; deny?: string[] } & Partial<PolicyConfig> &
	Partial<SessionFacts>;

export const bash = (command: string): ToolCall => ({ tool: "bash", input: { command } });
export const read = (path: string): ToolCall => ({ tool: "read", input: { path } });
export const write = (path: string): ToolCall => ({ tool: "write", input: { path, content: "x\n" } });
export const asCall = (call: string | ToolCall) => (typeof call === "string" ? bash(call) : call);

/** A workspace for one test file, and the means to judge calls in it. Nothing is ever run. */
export function makeJudge(layout?: Parameters<typeof makeWorkspace>[0]) {
	const workspace = makeWorkspace(layout);
	afterAll(workspace.remove);
	const tracked = new TrackedFiles(workspace.places);

	const prepare = ({ allow = [], ask = [], deny = [], places = workspace.places, ...rest }: Setting = {}) => {
		const lists = [
			["allow", allow],
			["ask", ask],
			["deny", deny],
		] as const;
		const config: PolicyConfig = {
			rules: lists.flatMap(([list, texts]) =>
				texts.map((text) => ({ list, text, source: "rules.json", anchor: places.cwd })),
			),
			hardDenyPatterns: [],
			reviewInstead: [],
			allowlistedTools: ["read", "grep", "find", "ls"],
			reviewEdits: false,
			additionalDirectories: [],
			configFiles: [
				join(places.agentDir, "auto-mode.json"),
				...[".pi/auto-mode.json", "auto-mode.json", ".claude/settings.json", ".claude/settings.local.json"].map(
					workspace.path,
				),
			],
			unreadable: [],
			...rest,
		};
		const sessionFacts: SessionFacts = {
			places,
			tracked,
			createdByAgent: new Set(),
			knownToAgent: rest.createdByAgent ?? new Set(),
			prohibitions: [],
			afterDenial: false,
			...rest,
		};
		const policy = compilePolicy(config, places);
		const judge = (call: string | ToolCall) =>
			decide(asCall(call), effectsOf(asCall(call), places), policy, sessionFacts);
		return { policy, sessionFacts, judge };
	};
	const judge = (call: string | ToolCall, setting?: Setting) => prepare(setting).judge(call);
	const verdict = (call: string | ToolCall, setting?: Setting) => judge(call, setting).verdict;
	return { workspace, prepare, judge, verdict };
}
