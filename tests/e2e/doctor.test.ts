import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { HOSTS, PACKAGE_ROOT } from "../../scripts/support/hosts.ts";
import { setUpPi } from "../support/pi.ts";

const OWN_BASH = fileURLToPath(new URL("own-bash-extension.ts", import.meta.url));

describe.each(HOSTS)("/auto-mode doctor on $name", (host) => {
	it("finds a sound set-up sound, with one request", async () => {
		const pi = await setUpPi(host);
		const run = await pi.print("/auto-mode doctor");
		expect(run.code, run.stderr).toBe(0);
		expect(run.stderr).toMatch(
			/no fault.*ok +Classifier +mock\/judge answered in \d+ ms.*ok +Undo +on.*ok +Config.*ok +Extensions/s,
		);
		expect(pi.server.requests).toHaveLength(1);
	});

	it("names each fault with its remedy", async () => {
		const pi = await setUpPi(host, {
			guard: false,
			extensions: [OWN_BASH],
			classifier: ({ model }) => (model === "judge" ? { status: 401, text: "Bad key" } : "Hello!"),
			config: {
				filterModel: "mock/filter",
				fallbackModel: "mock/nope",
				sandbox: { enabled: true },
				failOpen: true,
				maxTotalDenails: 5,
			},
			files: { "~/.pi/agent/auto-mode/undo": "a file in the store's place" },
			committed: { ".pi/auto-mode.json": { permissions: { allow: ["Bash(make)"] } } },
		});
		const run = await pi.print("/auto-mode doctor", [], ["--extension", PACKAGE_ROOT]);
		expect(run.code).toBe(1);
		for (const finding of [
			/FAULT +Classifier +mock\/judge: .*401.*\/login/,
			/note +Stage 1 +mock\/filter answered.*did not pass.*\n.*\/auto-mode eval/,
			/FAULT +Fallback +pi knows no chat model "mock\/nope".*\n.*\/auto-mode model/,
			/note +Sandbox +not in use, as another extension owns the bash tool.*\n.*Remove that extension/,
			/FAULT +Undo +~\/\.pi\/agent\/auto-mode\/undo\S* can't be written.*\n.*writable/,
			/FAULT +Config .*maxTotalDenails.*\n.*\/auto-mode reload/,
			/note +Config +\.pi\/auto-mode\.json is not trusted.*\n.*\/auto-mode trust/,
			/note +Config +failOpen is set/,
			/note +Extensions .*own-bash-extension\.ts replaces pi's bash/,
			/note +Extensions +the guard is loaded with -e.*\n.*pi install/,
		]) {
			expect(run.stderr).toMatch(finding);
		}
	});
});
