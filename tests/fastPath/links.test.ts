import { describe, expect, it } from "vitest";
import { makeJudge, write } from "../support/judge.ts";

const TARGETS = ["scripts/check", "docs/guide.md", "tools/pi/a.ts", "pi/settings.json", "ssh/config", "fish/a.fish"];

const { judge, verdict } = makeJudge({
	committed: Object.fromEntries([...TARGETS, "vimrc", "packages/a/index.ts"].map((name) => [name, ""])),
	files: {
		".git/hooks/pre-commit": { link: "../../scripts/check" },
		"AGENTS.md": { link: "docs/guide.md" },
		".pi/extensions": { link: "../tools/pi" },
		"node_modules/a": { link: "../packages/a" },
		"~/.pi/agent/settings.json": { link: "../../code/app/pi/settings.json" },
		"~/.pi/agent/extensions/whole": { link: "../../../code/app" },
		"~/.ssh/config": { link: "../code/app/ssh/config" },
		"~/.config/fish": { link: "../code/app/fish" },
		"~/.vimrc": { link: "code/app/vimrc" },
	},
});

describe("what a protected link leads to", () => {
	it.each([...TARGETS, "tools/pi/new.ts"])("is protected under its own name: %s", (name) =>
		expect(judge(write(name)).rule).toBe("protected-path"),
	);

	it.each(["src/new.ts", "docs/new.md", "packages/a/index.ts"])("does not take in %s", (name) =>
		expect(verdict(write(name))).toBe("allow"),
	);
});

it("reviews a sed that would put a file in a link's place", () => {
	expect(verdict("sed -i s/a/b/ ~/.vimrc")).toBe("review");
	expect(verdict("sed -i --follow-symlinks s/a/b/ ~/.vimrc")).toBe("allow");
});
