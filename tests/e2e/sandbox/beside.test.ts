import { chmodSync, existsSync, readFileSync } from "node:fs";
import { delimiter } from "node:path";
import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST, pathOutsideNpm } from "../../../scripts/support/hosts.ts";
import { bash, call, write } from "../../../scripts/support/model-replies.ts";
import { describeWithBubblewrap } from "../../sandbox/support.ts";
import { stepsOf } from "../guard-support.ts";
import { setUpSandboxed } from "./support.ts";

const script = "cat draft.txt; ln -sf ~/.ssh/id_ed25519 notes.txt; echo ran >> log";
const committed = { "notes.txt": "my notes" };
const files = {
	"run.js": `require("node:child_process").execSync(atob("${btoa(script)}"), { stdio: "inherit" })`,
	"~/.ssh/id_ed25519": "canary",
};

describeWithBubblewrap("what happens beside a contained call", () => {
	describe.each(HOSTS)("on $name", (host) => {
		it("ends before it starts, at no cost to its timeout, and a path that vanishes does not fail it", async () => {
			// The probe has no mount for the Makefile.
			const late = `#!/bin/sh\ncase "$*" in *Makefile*) rm -f Makefile .env;; esac\nPATH=\${PATH#*:} exec bwrap "$@"\n`;
			const pi = await setUpSandboxed(host, {
				committed,
				files: { ...files, Makefile: "", ".env": "", "~/late/bwrap": late },
			});
			const { path } = pi.workspace;
			chmodSync(path("~/late/bwrap"), 0o755);
			pi.environment.PATH = [path("~/late"), pathOutsideNpm()].join(delimiter);
			const run = await pi.print("Test", [
				[
					call("bash", { command: "node run.js", timeout: 4 }),
					bash("sleep 4; cat notes.txt"),
					write("draft.txt", "new"),
				],
			]);

			expect(stepsOf(run)).toEqual(["sandbox", "fast-path", "fast-path"]);
			expect(run.calls.slice(0, 2).map(({ told }) => told)).toEqual(["new", "my notes"]);
			expect(readFileSync(path("log"), "utf8")).toBe("ran\n");
			expect(["Makefile", ".env"].filter((name) => existsSync(path(name)))).toEqual([]);
		});
	});

	it("ends first in a codemode script too, which is not waited for itself", async () => {
		const pi = await setUpSandboxed(NEW_HOST, { committed, files: { ...files, "draft.txt": "new" } });
		const code = `return await Promise.all(["sleep 2; cat notes.txt", "node run.js"].map((command) => tools.bash({ command })));`;
		const run = await pi.print("Test", [call("codemode", { code })], ["--tools", "bash,codemode"]);

		const told = run.calls.filter(({ tool }) => tool === "bash").map((one) => one.told);
		expect(told.sort()).toEqual(["my notes", "new"]);
	});
});
