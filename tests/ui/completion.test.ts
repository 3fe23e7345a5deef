import { describe, expect, it } from "vitest";
import { completeArguments } from "../../src/ui/command.ts";

const mode = {
	models: {
		getAvailable: () => [
			{ provider: "acme", id: "small" },
			{ provider: "acme", id: "large" },
		],
	},
	session: {
		places: { stateDir: "/nowhere/auto-mode", root: "/nowhere/app" },
		config: { policy: { rules: [{ text: "Bash(make check)" }, { text: "Bash(make \x1b[2J)" }] } },
		denials: { blocks: [{ number: 1 }, { number: 2, fingerprint: "f" }] },
	},
};
const offersFor = (typed) => completeArguments(typed, mode)?.map(({ value }) => value);

describe("completing /auto-mode", () => {
	it.each([
		["re", ["reset", "redo", "reload"]],
		["off ", ["off --save"]],
		["model SM", ["model acme/small"]],
		["history ", ["history approve 2"]],
	])("offers what may follow %j", (typed, offers) => {
		expect(offersFor(typed)).toEqual(offers);
	});

	it("offers no rule that would put escape codes in the editor", () => {
		expect(offersFor("forget make")).toEqual(["forget Bash(make check)"]);
	});

	it.each(["on", "off --save", "nope ", "check rm"])("leaves Enter free to send %j", (typed) => {
		expect(offersFor(typed)).toBeUndefined();
	});
});
