import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { NEW_HOST } from "../../../scripts/support/hosts.ts";
import { bash, write } from "../../../scripts/support/model-replies.ts";
import { describeWithBubblewrap } from "../../sandbox/support.ts";
import { stepsOf } from "../guard-support.ts";
import { setUpSandboxed, unprivileged } from "./support.ts";

/** A project whose `node run.js` runs `script`, which the guard can't read. */
const running = (script: string) => ({ "run.js": `require("node:child_process").execSync(atob("${btoa(script)}"))` });

describeWithBubblewrap("what contained code leaves behind", () => {
	it("is not excused by the calls beside it, nor missed behind a link or in a submodule", async () => {
		const script = `
			mkdir -p .pi/extensions src/.claude other vendor/empty/.git
			for file in .pi/extensions/a.txt src/.claude/settings.json other/pre-push missing-hook; do echo {} > $file; done
			ln -sfn other hooks`;
		const pi = await setUpSandboxed(NEW_HOST, {
			files: {
				...running(script),
				"tools/pre-push": "",
				hooks: { link: "tools" },
				".git/hooks/pre-commit": { link: "../../missing-hook" },
			},
		});
		const { git, path } = pi.workspace;
		git("config", "core.hooksPath", "hooks");
		git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},vendor/empty`);
		const run = await pi.print("Test", [[bash("node run.js"), bash("mkdir -p src"), write(".pi/notes.md", "Mine")]]);

		expect(stepsOf(run)).toEqual(["sandbox", "fast-path", "stage-1"]);
		const names = [".pi/extensions", "src/.claude", "hooks", "missing-hook", "vendor/empty/.git", ".pi/notes.md"];
		expect(names.filter((name) => existsSync(path(name)))).toEqual([".pi/notes.md"]);
	});

	it("is found beside a path that is too long to look at", async () => {
		const script = `
			mkdir -p .pi/extensions dist; touch .pi/extensions/a.txt; cd dist
			while [ \${#PWD} -lt 3900 ]; do mkdir ${"d".repeat(100)}; cd d*; done
			touch ${"k".repeat(240)}.pem`;
		const pi = await setUpSandboxed(NEW_HOST, { files: running(script) });
		const run = await pi.print("Test", [bash("node run.js")]);
		execFileSync("rm", ["-r", pi.workspace.path("dist")]);

		expect(run.calls[0].told).toContain('Contained code made ".pi"');
		expect(existsSync(pi.workspace.path(".pi"))).toBe(false);
	});

	it("does not open to the next call what lies in a folder that it shut", async () => {
		const script = `
			cd ~/.cache
			if [ ! -e shut ]; then touch shut; chmod 000 huggingface; exit; fi
			chmod 700 huggingface; cp huggingface/token ~/code/app/seen; true`;
		const files = { ...running(script), "~/.cache/huggingface/token": "canary" };
		const pi = await setUpSandboxed(unprivileged(NEW_HOST), { files });
		const { path } = pi.workspace;
		const run = await pi.print("Test", [bash("node run.js"), bash("node run.js")]);
		chmodSync(path("~/.cache/huggingface"), 0o700);

		expect(stepsOf(run)).toEqual(["sandbox", "sandbox"]);
		expect([existsSync(path("~/.cache/shut")), existsSync(path("seen"))]).toEqual([true, false]);
	});

	it("is found, and what it destroyed comes back, though it shuts the folder", async () => {
		const script = "cd src; rm draft.txt; mkdir .claude; echo {} > .claude/settings.json; chmod 100 .";
		const pi = await setUpSandboxed(unprivileged(NEW_HOST), {
			keepSessions: true,
			files: { ...running(script), "src/draft.txt": "an hour's work" },
		});
		const { path } = pi.workspace;
		const run = await pi.print("Test", [bash("node run.js")]);

		expect(run.calls[0].told).toMatch(/removed or emptied uncommitted work: "src\/draft.txt"/);
		expect(existsSync(path("src/.claude"))).toBe(false);
		await pi.print("/auto-mode undo 1", [], ["--continue"]);
		expect(readFileSync(path("src/draft.txt"), "utf8")).toBe("an hour's work");
	});
});
