import { visibleWidth } from "@mariozechner/pi-tui";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { askOverride } from "../../src/ui/override-prompt.ts";
import { bash, fakeTerminal, KEYS, overrideRequest } from "./fake-ui.ts";

function open(changes = {}, rows = 24) {
	const terminal = fakeTerminal(rows);
	askOverride(terminal.ui, overrideRequest(changes), undefined);
	vi.advanceTimersByTime(1000);
	return terminal;
}

function allPages(prompt) {
	const pages = [prompt.screen()];
	while (pages.at(-1).includes("not shown") && pages.length < 200) {
		prompt.press(KEYS.pageDown);
		pages.push(prompt.screen());
	}
	return pages.join("\n");
}

const numbered = (word, count) => Array.from({ length: count }, (_, index) => `${word}-${index}.`);

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

describe("what the prompt shows", () => {
	it("has the headline, the command, the targets, the rule and the reason", () => {
		expect(open().screen()).toMatch(
			/blocked this call.*\$ make deploy.*Target +writes ~\/app\/dist.*Rule +production.*Reason +Nobody asked/s,
		);
	});

	it("has a diff for each change of an edit", () => {
		const edits = [
			{ oldText: "keep\nold\nend", newText: "keep\nnew\nend" },
			{ oldText: "gone", newText: "" },
		];
		expect(open({ call: { tool: "edit", input: { path: "a.ts", edits } } }, 40).screen()).toContain(
			" edit a.ts\n │ keep\n - old\n + new\n │ end\n change 2 of 2\n - gone\n\n",
		);
	});

	it("has the content of a write", () => {
		const call = { tool: "write", input: { path: "a.ts", content: "one\n\ttwo\n" } };
		expect(open({ call }).screen()).toContain(" write a.ts\n + one\n +   two\n\n");
	});

	it.each([
		["another tool", { tool: "mcp__db__query", input: { host: "prod" } }],
		["a core tool with a field of its own", { tool: "bash", input: { command: "ls", host: "prod" } }],
		["a malformed edit", { tool: "edit", input: { host: "prod", path: "a", edits: [null] } }],
	])("has the input of %s as JSON", (_name, call) => {
		expect(open({ call }, 40).screen()).toMatch(new RegExp(`${call.tool}\\n │ \\{.*"host": "prod"`, "s"));
	});

	it("spells out escape codes in every text", () => {
		const text = "x\x1b[2J\u202e";
		const prompt = open({ headline: text, call: bash(text), targets: [text], rule: text, reason: text });
		expect(prompt.screen().split("x\\x1b[2J\\u202e")).toHaveLength(6);
	});

	it("tells a wrapped line from a new one", () => {
		expect(open({ call: bash(`${"a".repeat(80)}\nb`) }).screen()).toContain("a\n ↳ aaaa\n │ b\n");
	});
});

describe("a call that does not fit", () => {
	it("keeps the reason in view, and says how much is not", () => {
		const screen = open({ call: bash(numbered("step", 50).join("\n")) }).screen();
		expect(screen).toMatch(/\$ step-0\..*\n⋮│ step-49\.\n.*Nobody asked.*\n 41 lines not shown/s);
	});

	describe.each([
		[80, 24],
		[50, 14],
	])("at %d by %d", (width, rows) => {
		const steps = numbered("echo step", 60);

		it("shows an edit's changed lines before its context, and before lines that it only repeats", () => {
			const edits = [{ oldText: "one\ntwo\nthree\nfour", newText: "one\ntwo\nnpm publish\nthree\nfour" }];
			expect(open({ call: { tool: "edit", input: { path: "ci.sh", edits } } }, rows).screen(width)).toMatch(
				/edit ci\.sh.*\+ npm publish/s,
			);
			const wide = [{ oldText: ["a", ...steps, "z"].join("\n"), newText: ["A", ...steps, "upload"].join("\n") }];
			const call = { tool: "edit", input: { path: "ci.sh", edits: wide } };
			expect(open({ call, reason: "It sends data." }, rows).screen(width)).toMatch(
				rows > 14 ? /- z.*\+ upload/s : /\+ A/,
			);
		});

		it.each([" && ", "\n"])(
			"shows the part that a rule stopped, from the middle of a command joined by %j",
			(joint) => {
				const call = bash(steps.with(30, "crontab jobs").join(joint));
				const concerns = [{ text: "crontab jobs", gravity: 3 }, ...steps.map((text) => ({ text, gravity: 1 }))];
				expect(open({ call, concerns }, rows).screen(width).replace(/\n.↳ /g, "")).toContain("crontab jobs");
			},
		);

		it("shows the line that the reason speaks of", () => {
			const call = { tool: "write", input: { path: "a.sh", content: steps.with(40, "git push -f").join("\n") } };
			const screen = open({ call, reason: "It pushes over shared history." }, rows).screen(width);
			expect(screen).toContain("⋮+ git push -f");
		});

		it("keeps the reason, the subagent, the pause and every choice in view on each page", () => {
			const prompt = open({ call: bash(steps.join("\n")), child: "scout", resumes: true }, rows);
			for (const key of [KEYS.home, KEYS.right, KEYS.right, KEYS.end, KEYS.left]) {
				prompt.press(key);
				expect(prompt.lines(width).length).toBeLessThanOrEqual(rows - 5);
				expect(prompt.screen(width)).toMatch(
					/Nobody asked for a deployment.*Subagent scout.*Approving this call resumes.*1 B.*2 B.*3 B.*4 A.*5 .*6 A.*7 Disable/s,
				);
			}
		});
	});

	it.each([14, 24, 40])("reaches every line of the command, the targets and the reason at %d rows", (rows) => {
		const [steps, targets, reasons] = [numbered("step", 50), numbered("target", 20), numbered("why", 90)];
		const pages = allPages(open({ call: bash(steps.join("\n")), targets, reason: reasons.join(" ") }, rows));
		expect([...steps, ...targets, ...reasons].filter((text) => !pages.includes(text))).toEqual([]);
	});

	it("reaches the end of a long reason under a short command", () => {
		expect(allPages(open({ reason: numbered("why", 200).join(" ") }))).toContain("why-199.");
	});

	it("does not let padding hide the tail", () => {
		const screen = open({ call: bash(`ls${" ".repeat(5000)}${"\n \t".repeat(900)}\nmake deploy`) }).screen();
		expect(screen).toContain("$ ls ‹5000 spaces› \n │ ‹900 blank lines›\n │ make deploy");
	});

	it("jumps to either end of a command of 200,000 characters", () => {
		const prompt = open({ call: bash(`HEAD${"x日".repeat(100_000)} TAIL`) });
		prompt.press(KEYS.end);
		expect(prompt.screen()).toContain("TAIL");
		prompt.press(KEYS.home, KEYS.right, KEYS.right, KEYS.left);
		expect(prompt.screen()).toContain("$ HEAD");
	});

	it("follows a resize", () => {
		const prompt = open({ call: bash(numbered("step", 20).join("\n")) });
		prompt.press(KEYS.end);
		prompt.tui.terminal.rows = 60;
		expect(prompt.screen(120)).toMatch(/step-0\..*step-19\./s);
		prompt.tui.terminal.rows = 20;
		expect(prompt.lines(40).length).toBeLessThanOrEqual(14);
		expect(prompt.screen(40)).toContain("not shown");
	});

	it("leaves room for pi's footer at 80x24", () => {
		const prompt = open({ call: bash("x\n".repeat(99)), targets: numbered("target", 30), reason: "y ".repeat(999) });
		expect(prompt.lines()).toHaveLength(18);
		expect(prompt.screen()).toContain("Disable auto mode and allow");
	});
});

it("never draws a line wider than the terminal, nor a control character", () => {
	const awkward = fc.constantFrom("\t", "\n", " ", "日本", "👩🏽‍💻", "❤️", "कि", "\x1b[2J", "word");
	const text = fc.string({ unit: fc.oneof(awkward, fc.string({ unit: "binary", maxLength: 2 })), maxLength: 60 });
	const keys = fc.constantFrom([], [KEYS.pageDown], ["6", KEYS.enter]);
	fc.assert(
		fc.property(text, fc.integer({ min: 1, max: 100 }), keys, (hostile, width, pressed) => {
			const always = { rule: hostile, faultOf: () => hostile };
			const prompt = open({ headline: hostile, call: bash(hostile), targets: [hostile], reason: hostile, always });
			prompt.press(...pressed);
			expect(Math.max(...prompt.lines(width).map(visibleWidth))).toBeLessThanOrEqual(width);
			const withoutColors = prompt.lines(width).join("").replaceAll("\x1b[", "␛");
			expect(withoutColors.replace(/␛\d+m/g, "")).not.toMatch(/[␛\p{Cc}\p{Bidi_Control}]/u);
			vi.clearAllTimers();
		}),
		{ seed: 7, numRuns: 150 },
	);
});
