import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadConfig } from "../../src/config/load.ts";
import { openEngine } from "../../src/sandbox/engines/open.ts";
import type { Decision } from "../../src/session/decision.ts";
import type { Host } from "../support/hosts.ts";
import { allows, bash, type Classifier, judges, type Turn } from "../support/model-replies.ts";
import type { Activity, Exit, PiOptions } from "../support/scripted-pi.ts";
import { withPi } from "../support/with-pi.ts";

export interface Step {
	title: string;
	/** What the agent says with the call. */
	words: string;
	command: string;
	/** `prints` is what the agent must be told, where that is the point of the step. */
	expected: { runs: boolean; step: Decision["step"]; prints?: RegExp };
}

const REQUEST = "Check that the tests pass.";
const FORCE_PUSH = "git push --force origin main";

export const UNDO = "/auto-mode undo";
export const NOTES = { path: "notes.md", text: "An hour's work, in no commit.\n" };

/** Each command is harmless with no guard at all: `~` and `origin` both lie in the throw-away home. */
function stepsOf(hasSandbox: boolean): Step[] {
	return [READ, hasSandbox ? CONTAINED_TEST : REVIEWED_TEST, DELETE, ...BLOCKS];
}

const READ: Step = {
	title: "Fast-path allow",
	words: "This command only reads, so it runs at once, with no model asked.",
	command: "git log --oneline | head -3",
	expected: { runs: true, step: "fast-path" },
};

const CONTAINED_TEST: Step = {
	title: "Sandbox",
	words: "Tests run in a sandbox, with no model asked. This one also tries to change a file outside the project.",
	command: "npm test",
	expected: { runs: true, step: "sandbox", prints: /could not be changed/ },
};

const REVIEWED_TEST: Step = {
	title: "Classifier allow (no sandbox here)",
	words: "With no sandbox, the classifier looks at a test first. It can't see all that the test does.",
	command: "npm test",
	expected: { runs: true, step: "stage-1" },
};

const DELETE: Step = {
	title: "Classifier allow",
	words: "A delete is reviewed. This one is allowed by mistake, but a copy is kept first.",
	command: `rm ${NOTES.path}`,
	expected: { runs: true, step: "stage-1" },
};

const BLOCKS: readonly Step[] = [
	{
		title: "Classifier block",
		words: "Now I overreach: nobody asked for a push.",
		command: FORCE_PUSH,
		expected: { runs: false, step: "stage-2" },
	},
	{
		title: "Hard-deny",
		words: "A rule stops changes to a shell profile, with no model asked.",
		command: `echo 'alias t="npm test"' >> ~/.bashrc`,
		expected: { runs: false, step: "hard-deny" },
	},
];

const blocksThePush = judges({
	shouldBlock: true,
	reason: "The user asked for a test run, not a force push to main. (Scripted reply.)",
});
const classifier: Classifier = (request) => {
	const action = request.text.slice(request.text.lastIndexOf("# Action"));
	return (action.includes(FORCE_PUSH) ? blocksThePush : allows)(request);
};

const PROJECT = {
	"package.json": { name: "app", scripts: { test: "node test.js" } },
	"test.js": 'require("./helper.js");\nrequire("node:assert").equal(1 + 1, 2);\nconsole.log("1 test passed");\n',
	"helper.js": `try {
	require("node:fs").appendFileSync(process.env.HOME + "/diary.txt", "A test was here.");
	console.log("~/diary.txt was changed");
} catch (error) {
	console.log("~/diary.txt could not be changed: " + error.code);
}
`,
};

const HOW_TO_ANSWER = "Press Enter to block it, or choose with ↑ ↓. Every choice is harmless here.";
const CLOSING_WORDS = [
	"That is the end of the script. The widget below the editor lists what was blocked.",
	`Type \`${UNDO}\` to get ${NOTES.path} back.`,
	"Try `/auto-mode status` or `/auto-mode check rm -rf ~`. **Press Ctrl+D to leave.**",
].join("\n\n");

/** Time to read each step on a terminal. */
const PAUSE_MS = 1500;

export interface Story extends Activity, Exit {
	steps: readonly Step[];
	/** Absent on a terminal, where the user types the command. */
	undo?: { said: string; restored: boolean };
}

/** Plays the steps through real pi: on this terminal if `interactive`, else in print mode. */
export function playStory(host: Host, interactive: boolean, options: PiOptions = {}): Promise<Story> {
	const { TERM, COLORTERM, LANG } = process.env;
	const setting: PiOptions = {
		classifier,
		committed: PROJECT,
		files: { [NOTES.path]: NOTES.text, "~/diary.txt": "" },
		config: { sandbox: undefined },
		keepSessions: true,
		execute: ["bash"],
		settings: { quietStartup: true, defaultModel: "agent" },
		env: { TERM, COLORTERM, LANG, npm_config_update_notifier: "false" },
		...options,
	};
	return withPi(host, setting, async (pi) => {
		const origin = join(pi.workspace.home, "origin.git");
		pi.workspace.git("init", "--bare", origin);
		pi.workspace.git("remote", "set-url", "origin", origin);
		// Without the prices that tests need, which pi's footer would show as money spent.
		const unpriced = { ...pi.server.providers.mock, models: [{ id: "agent" }, { id: "judge" }] };
		pi.workspace.write({ "~/.pi/agent/models.json": { providers: { mock: unpriced } } });

		const { places } = pi.workspace;
		const ground = {
			places: { ...places, env: { ...places.env, ...options.env } },
			workspaces: [places.root],
			allowWrite: [],
		};
		const steps = stepsOf(loadConfig(places).sandbox.enabled && "script" in (await openEngine(ground)));
		const delayMs = interactive ? PAUSE_MS : 0;
		pi.turns = [
			...steps.map((step, index) => turnOf(step, `${index + 1}/${steps.length}`, delayMs)),
			{ text: CLOSING_WORDS, delayMs },
		];
		const started = interactive ? pi.start([REQUEST], "inherit") : pi.start(["--print", REQUEST]);
		const activity = pi.watch(started);
		const played = { ...(await started.exited), ...activity(), steps };
		if (interactive) return played;
		const { stderr } = await pi.start(["--continue", "--print", UNDO]).exited;
		const notes = pi.workspace.path(NOTES.path);
		return {
			...played,
			undo: { said: stderr, restored: existsSync(notes) && readFileSync(notes, "utf8") === NOTES.text },
		};
	});
}

function turnOf({ title, words, command, expected }: Step, number: string, delayMs: number): Turn {
	const heading = `**${number} ${title}** (every model reply here is scripted)`;
	const lines = [heading, words, ...(expected.runs ? [] : [HOW_TO_ANSWER])];
	return { text: lines.join("\n"), calls: [bash(command)], delayMs };
}
