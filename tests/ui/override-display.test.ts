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
			" edit a.ts\n │ keep\n - old\n + new\n │ end\n change 2 of 2\n - gone\n \n",
		);
	});

	it("has the content of a write", () => {
		const call = { tool: "write", input: { path: "a.ts", content: "one\n\ttwo\n" } };
		expect(open({ call }).screen()).toContain(" write a.ts\n + one\n +   two\n \n");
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
		expect(screen).toContain("step-4.\n ↓ 45 lines not shown");
		expect(screen).toContain("Nobody asked");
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
		prompt.press(KEYS.home, KEYS.right, KEYS.left);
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
	const keys = fc.constantFrom([], [KEYS.pageDown], [...Array(4).fill(KEYS.down), KEYS.enter, KEYS.enter]);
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
