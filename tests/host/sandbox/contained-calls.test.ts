import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, it } from "vitest";
import { loadConfig } from "../../../src/config/load.ts";
import { effectsOf } from "../../../src/effects/effects-of.ts";
import { ContainedCalls } from "../../../src/host/sandbox/contained-calls.ts";
import { Session } from "../../../src/session/session.ts";
import { describeWithBubblewrap, sandboxed } from "../../sandbox/support.ts";

describeWithBubblewrap("a contained call", () => {
	it("finds closed the secret and protected files that the calls before it in its message wrote", async () => {
		const script = "cat .env; (echo added >> .vscode/tasks.json) 2>/dev/null; cat notes.txt";
		const { places, path } = sandboxed({ files: { "check.sh": "" } });
		const session = new Session({ id: "test", places, config: loadConfig(places), store: () => {} });
		const calls = new ContainedCalls({ session, shell: () => ({ isPisOwn: true }) });
		const ctx = { hasUI: true, ui: { notify: () => {} } };
		const decided = (id, call, step) => ({
			id,
			call,
			effects: effectsOf(call, places),
			ruling: { verdict: "review", step: "fast-path" },
			decision: { step },
			isHooked: true,
		});
		const written = { ".env": "canary", ".vscode/tasks.json": "{}", "notes.txt": "open" };

		for (const [name, content] of Object.entries(written))
			calls.wrap(decided(name, { tool: "write", input: { path: name, content } }, "classifier"), ctx);
		const check = decided("check", { tool: "bash", input: { command: "sh check.sh" } }, "sandbox");
		expect(await calls.plan(check, ctx)).toMatchObject({ step: "sandbox" });
		const { command, run } = calls.wrap(check, ctx);
		const running = run(async () => ({
			content: execFileSync("bash", ["-c", command], { cwd: places.cwd, env: places.env, encoding: "utf8" }),
		}));
		writeFileSync(path("check.sh"), script);
		for (const [name, content] of Object.entries(written)) {
			mkdirSync(dirname(path(name)), { recursive: true });
			writeFileSync(path(name), content);
			await calls.finish({ toolCallId: name }, undefined, ctx);
		}

		expect((await running).content).toBe("open");
		expect(await calls.finish({ toolCallId: "check", content: [] }, undefined, ctx)).toEqual([]);
		expect(readFileSync(path(".vscode/tasks.json"), "utf8")).toBe("{}");
	});
});
