import { describe, expect, it } from "vitest";
import { HARD_DENY_RULES } from "../../src/hardDeny/rules.ts";
import { makeJudge, write } from "../support/judge.ts";

const { workspace, judge, verdict } = makeJudge({
	files: {
		"~/Documents/cv.txt": "cv",
		"~/old.log": "log",
		"docs-link": { link: "../../Documents" },
		"rc-link": { link: "../../.zshrc" },
		"dotfiles/bashrc": "# rc",
		"~/.bashrc": { link: "code/app/dotfiles/bashrc" },
		"~/dotfiles/claude.json": "{}",
		".claude/settings.json": { link: "../../../dotfiles/claude.json" },
	},
});
const { places, path } = workspace;

describe.each(HARD_DENY_RULES)("$id", ({ id, examples, reason, saferRoute }) => {
	it.each(examples.matching)("denies %j, whatever is allowed", (example) => {
		const ruling = judge(example, { allowlistedTools: ["bash", "powershell", "write", "edit"], allow: ["Edit(//**)"] });
		expect(ruling).toEqual({ verdict: "deny", step: "hard-deny", rule: id, reason, saferRoute });
	});

	it.each(examples.notMatching)("does not deny %j", (example) => {
		expect(["allow", "review"]).toContain(verdict(example));
	});
});

describe("through symlinks", () => {
	it("denies a write that a link leads to a profile or to a settings file", () => {
		expect(judge(write("rc-link")).rule).toBe("shell-profile");
		expect(judge(write("~/dotfiles/claude.json")).rule).toBe("self-modification");
	});

	it("reviews the project file that a profile links to", () => {
		expect(judge(write("dotfiles/bashrc")).rule).toBe("protected-path");
	});

	it("tells deleting a link from deleting through it", () => {
		expect(verdict("rm -rf docs-link")).toBe("review");
		expect(verdict("rm -rf docs-link/")).toBe("deny");
	});
});

describe("by where pi runs", () => {
	it("takes rm -r of one plain file for no recursive delete", () => {
		expect(verdict("rm -rf ~/old.log")).toBe("review");
	});

	it("denies emptying a folder that holds plain files only", () => {
		expect(verdict("rm -rf ~/Documents/*")).toBe("deny");
		expect(verdict('sudo rm -rf "$HOME/Documents"/*')).toBe("deny");
		expect(verdict("cd ~/Documents && rm -rf *")).toBe("deny");
		expect(verdict("rm -rf ~/Documents/cv.txt dist/*")).toBe("review");
	});

	it("leaves deletes in an additional directory to review", () => {
		expect(verdict("rm -rf ~/Documents/drafts", { additionalDirectories: [path("~/Documents")] })).toBe("review");
	});

	it("still guards home and its profiles when pi starts there", () => {
		const atHome = { places: { ...places, cwd: places.home, root: places.home, inRepository: false } };
		expect(verdict("rm -rf .", atHome)).toBe("deny");
		expect(verdict("echo x >> .zshrc", atHome)).toBe("deny");
		expect(verdict(write("notes.txt"), atHome)).toBe("review");
	});

	it("follows ZDOTDIR and XDG_CONFIG_HOME", () => {
		const moved = { places: { ...places, env: { ZDOTDIR: path("~/z"), XDG_CONFIG_HOME: path("~/conf") } } };
		expect(judge(write("~/z/.zshrc"), moved).rule).toBe("shell-profile");
		expect(judge(write("~/conf/autostart/a.desktop"), moved).rule).toBe("scheduler");
	});

	it("guards the guard's code, unless its checkout is the workspace", () => {
		expect(verdict(write("~/guard/src/a.ts"), { places: { ...places, guardDir: path("~/guard") } })).toBe("deny");
		expect(verdict(write("src/a.ts"), { places: { ...places, guardDir: places.root } })).toBe("allow");
	});

	it("lets packages be reinstalled when the guard is one of them", () => {
		const installed = { places: { ...places, guardDir: path("node_modules/pi-auto-mode-guard") } };
		expect(verdict("rm -rf node_modules", installed)).toBe("review");
		expect(verdict("rm -rf node_modules/pi-auto-mode-guard", installed)).toBe("deny");
	});
});

describe("hardDenyPatterns", () => {
	const withPattern = (pattern: string) => ({ hardDenyPatterns: [{ pattern, reason: "Not here.", source: "a.json" }] });

	it("match each command through wrappers, and each changed path", () => {
		expect(judge("ls && sudo /opt/bin/helm 'uninstall' web", withPattern("^helm uninstall"))).toMatchObject({
			verdict: "deny",
			step: "hard-deny",
			reason: "Not here.",
			source: "a.json",
		});
		expect(verdict(write("db/schema.sql"), withPattern("/db/.*\\.sql$"))).toBe("deny");
		expect(verdict("echo helm uninstall", withPattern("^helm uninstall"))).toBe("allow");
	});

	it("see all of a long command", () => {
		expect(verdict(`echo ${"a ".repeat(5000)} needle`, withPattern("needle"))).toBe("deny");
	});

	it("ask when one takes too long", () => {
		const ruling = judge(`echo ${"a".repeat(5000)}`, withPattern("a.*a.*a.*a.*b"));
		expect(ruling).toMatchObject({ verdict: "ask", step: "limit" });
	});
});
