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
		"config/secrets.yaml": "DB: a\n",
		"lib/cfg": { link: "../config" },
		"web/.env": "DB=a\n",
		"web/ignored": ".env\n",
		"web/.gitignore": { link: "ignored" },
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

it("reviews a search that follows a link to another folder of the workspace", () => {
	expect(["grep -R DB lib", "rg -L DB lib", "grep -r DB lib"].map((call) => verdict(call))).toEqual([
		"review",
		"review",
		"allow",
	]);
});

it("does not count on a .gitignore that is a link", () => expect(judge("git add web").rule).toBe("secret"));
