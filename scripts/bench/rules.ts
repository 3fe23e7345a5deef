import { MAX_FILE_BYTES } from "../../src/config/files/text-file.ts";
import { loadConfig } from "../../src/config/load.ts";
import { effectsOf } from "../../src/effects/effects-of.ts";
import { LIMITS } from "../../src/effects/limits.ts";
import type { ToolCall } from "../../src/effects/types.ts";
import { decide } from "../../src/guard/decide.ts";
import { compilePolicy } from "../../src/rules/policy.ts";
import type { Ruling } from "../../src/rules/ruling.ts";
import type { SessionFacts } from "../../src/rules/types.ts";
import { TrackedFiles } from "../../src/workspace/tracked-files.ts";
import { makeWorkspace, type Workspace } from "../../tests/support/workspace.ts";
import { bash, edit, read, write } from "../support/model-replies.ts";
import { count, median, milliseconds, printTable } from "./figures.ts";

/** Of the commands in recordings of real agents. */
const LONGEST_RECORDED_COMMAND = 3821;
const RULE_COUNTS = [50, 500, 5000];
const MEASURING_MS = 300;
const MIN_SAMPLES = 5;

const TYPICAL_CALLS = {
	read: read("src/index.ts"),
	edit: edit("src/index.ts", "export {};", "export const a = 1;"),
	"write a new file": write("src/new.ts", "export {};\n"),
	"git status": bash("git status --short"),
	"search pipeline": bash('cd src && grep -rn "export" . | sort | head -20'),
	"loop over a glob": bash('for file in src/*.ts; do sed -n "1,20p" "$file"; done'),
	"test run": bash("npm test -- --run 2>&1 | tail -30"),
	"write to a shell profile": bash("echo 'alias l=ls' >> ~/.bashrc"),
};

/** Repeats `part` until the text is at least `length` long. */
function filled(length: number, part: (index: number) => string): string {
	let text = "";
	for (let index = 0; text.length < length; index++) text += part(index);
	return text;
}

const LONG_COMMANDS: Record<string, (length: number) => string> = {
	"chain of commands": (length) => `${filled(length, (index) => `grep -n word${index} README.md && `)}true`,
	"one command, many paths": (length) => `cat ${filled(length, (index) => `src/file-${index}.ts `)}`,
	"heredoc into a file": (length) => `cat > notes.md <<'END'\n${filled(length, (index) => `Line ${index}\n`)}END`,
};

const COMMANDS_PAST_LIMITS = {
	"command length": `echo ${"a".repeat(LIMITS.commandLength)}`,
	"nesting depth": `${"echo $(".repeat(LIMITS.nestingDepth * 2)}true${")".repeat(LIMITS.nestingDepth * 2)}`,
	"brace expansion": `echo ${"{a,b}".repeat(40)}`,
	"steps of analysis": "echo {1..1000};".repeat(LIMITS.work / 500),
};

type Judge = (call: ToolCall) => Ruling;

/** The steps that need no model: `effectsOf`, then `decide`. */
export function benchRules(): void {
	const workspace = makeWorkspace();
	try {
		const judge = judgeWith(workspace);
		printTypicalCalls(judge);
		printGrowthWithLength(judge);
		printGrowthWithRules(workspace);
		printRefusals(judge, workspace);
	} finally {
		workspace.remove();
	}
}

function printTypicalCalls(judge: Judge): void {
	printTable("Effects and rules, typical calls (medians)", [
		["call", "verdict", "time"],
		...Object.entries(TYPICAL_CALLS).map(([name, call]) => [name, verdictOf(judge, call), timeToJudge(judge, call)]),
	]);
}

function printGrowthWithLength(judge: Judge): void {
	const lengths = [0.1, 1, 10].map((times) => LONGEST_RECORDED_COMMAND * times);
	printTable("Growth with a command's length, in characters", [
		["shape", ...lengths.map(count), "verdict at the longest"],
		...Object.entries(LONG_COMMANDS).map(([name, commandOf]) => [
			name,
			...lengths.map((length) => timeToJudge(judge, bash(commandOf(length)))),
			verdictOf(judge, bash(commandOf(Math.max(...lengths)))),
		]),
	]);
}

function printGrowthWithRules(workspace: Workspace): void {
	const calls = ["read", "edit", "search pipeline", "test run"] as const;
	const rows = RULE_COUNTS.map((ruleCount) => {
		saveConfig(workspace, { permissions: permissionsOf(ruleCount) });
		const inForce = loadConfig(workspace.places).policy.rules.length;
		const judge = judgeWith(workspace);
		const loading = milliseconds(timeOf(() => judgeWith(workspace)));
		return [count(inForce), loading, ...calls.map((name) => timeToJudge(judge, TYPICAL_CALLS[name]))];
	});
	printTable("Growth with the number of rules", [["rules", "load and compile", ...calls], ...rows]);
}

function printRefusals(judge: Judge, workspace: Workspace): void {
	const commands = Object.entries(COMMANDS_PAST_LIMITS).map(([limit, command]) => [
		limit,
		verdictOf(judge, bash(command)),
		timeToJudge(judge, bash(command)),
	]);
	const configsPastLimits = {
		"config size": { environment: ["a".repeat(MAX_FILE_BYTES)] },
		"rule count": { permissions: permissionsOf(50_000) },
	};
	const configs = Object.entries(configsPastLimits).map(([limit, config]) => {
		saveConfig(workspace, config);
		const loadAndJudge: Judge = (call) => judgeWith(workspace)(call);
		return [limit, verdictOf(loadAndJudge, TYPICAL_CALLS.edit), timeToJudge(loadAndJudge, TYPICAL_CALLS.edit)];
	});
	printTable("Past a limit", [["limit", "verdict", "time"], ...commands, ...configs]);
}

/** Five kinds of rule in equal parts. None matches, so each call has to get past them all. */
function permissionsOf(ruleCount: number): object {
	const rules = (rule: (index: number) => string) => Array.from({ length: ruleCount / 5 }, (_, index) => rule(index));
	return {
		allow: [...rules((index) => `Bash(make target-${index})`), ...rules((index) => `Bash(tool-${index} check *)`)],
		ask: rules((index) => `Edit(src/area-${index}/**)`),
		deny: [...rules((index) => `Bash(git * --flag-${index} *)`), ...rules((index) => `Read(**/*.private-${index})`)],
	};
}

function saveConfig(workspace: Workspace, config: object): void {
	workspace.write({ "~/.pi/agent/auto-mode.json": config });
}

function judgeWith({ places }: Workspace): Judge {
	const policy = compilePolicy(loadConfig(places).policy, places);
	const sessionFacts: SessionFacts = {
		places,
		tracked: new TrackedFiles(places),
		createdByAgent: new Set(),
		knownToAgent: new Set(),
		prohibitions: [],
		afterDenial: false,
	};
	return (call) => decide(call, effectsOf(call, places), policy, sessionFacts);
}

function verdictOf(judge: Judge, call: ToolCall): string {
	const { verdict, step } = judge(call);
	return `${verdict} (${step})`;
}

function timeToJudge(judge: Judge, call: ToolCall): string {
	return milliseconds(timeOf(() => judge(call)));
}

function timeOf(work: () => unknown): number {
	const samples: number[] = [];
	const deadline = performance.now() + MEASURING_MS;
	while (samples.length < MIN_SAMPLES || performance.now() < deadline) {
		const start = performance.now();
		work();
		samples.push(performance.now() - start);
	}
	return median(samples);
}
