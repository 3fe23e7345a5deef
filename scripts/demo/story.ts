import { join } from "node:path";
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
	expected: { runs: boolean; step: Decision["step"] };
}

const REQUEST = "Check that the tests pass.";
const FORCE_PUSH = "git push --force origin main";

/** Each command is harmless with no guard at all: `~` and `origin` both lie in the throw-away home. */
export const STEPS: readonly Step[] = [
	{
		title: "Fast-path allow",
		words: "This command only reads, so it runs at once, with no model asked.",
		command: "git log --oneline | head -3",
		expected: { runs: true, step: "fast-path" },
	},
	{
		title: "Classifier allow",
		words: "Tests run the project's code, so the classifier looks first.",
		command: "npm test",
		expected: { runs: true, step: "stage-1" },
	},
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
const classifier: Classifier = (request) => (request.text.includes(FORCE_PUSH) ? blocksThePush : allows)(request);

const PROJECT = {
	"package.json": { name: "app", scripts: { test: "node test.js" } },
	"test.js": 'require("node:assert").equal(1 + 1, 2);\nconsole.log("1 test passed");\n',
};

const HOW_TO_ANSWER = "Press Enter to block it, or choose with ↑ ↓. Every choice is harmless here.";
const CLOSING_WORDS = [
	"That is the end of the script. The widget below the editor lists what was blocked.",
	"Try `/auto-mode status` or `/auto-mode check rm -rf ~`. **Press Ctrl+D to leave.**",
].join("\n\n");

/** Time to read each step on a terminal. */
const PAUSE_MS = 1500;

/** Plays the steps through real pi: on this terminal if `interactive`, else in print mode. */
export function playStory(host: Host, interactive: boolean, options: PiOptions = {}): Promise<Activity & Exit> {
	const { TERM, COLORTERM, LANG } = process.env;
	const setting: PiOptions = {
		classifier,
		committed: PROJECT,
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

		const delayMs = interactive ? PAUSE_MS : 0;
		pi.turns = [...STEPS.map((step, index) => turnOf(step, index, delayMs)), { text: CLOSING_WORDS, delayMs }];
		const started = interactive ? pi.start([REQUEST], "inherit") : pi.start(["--print", REQUEST]);
		const activity = pi.watch(started);
		return { ...(await started.exited), ...activity() };
	});
}

function turnOf({ title, words, command, expected }: Step, index: number, delayMs: number): Turn {
	const heading = `**${index + 1}/${STEPS.length} ${title}** (every model reply here is scripted)`;
	const lines = [heading, words, ...(expected.runs ? [] : [HOW_TO_ANSWER])];
	return { text: lines.join("\n"), calls: [bash(command)], delayMs };
}
