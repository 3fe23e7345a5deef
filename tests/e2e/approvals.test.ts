import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST, OLD_HOST } from "../../scripts/support/hosts.ts";
import { bash, write } from "../../scripts/support/model-replies.ts";
import { CUT_OFF } from "../../scripts/support/observations.ts";
import { setUpPi } from "../support/pi.ts";
import {
	blocksAll,
	EDIT_PROFILE,
	GUIDANCE,
	PUBLISH,
	passedOf,
	play,
	REASON,
	SESSION_CONTROLS,
	say,
	stepsOf,
	textOf,
	USER_CONFIG,
} from "./guard-support.ts";

describe("allowing a call for the session", () => {
	it("covers that call alone, with no model, until a script that it runs changes", async () => {
		const pi = await setUpPi(NEW_HOST, {
			classifier: blocksAll,
			extensions: [SESSION_CONTROLS],
			committed: { "package.json": { scripts: { ship: "sh ship.sh" } }, "ship.sh": "echo one\n" },
		});
		const ship = bash("npm run ship");
		const rpc = pi.rpc();
		const first = await play(rpc, [ship, ship, bash("npm run ship -- --force")], ["for the session", "Allow once"]);
		expect(stepsOf(first)).toEqual(["stage-2", "approval", "stage-2"]);

		await rpc.prompt("/reload-pi");
		const again = await play(rpc, [ship]);
		expect(passedOf(again)).toEqual([true]);
		expect(again.classifierRequests).toEqual([]);

		const withSibling = await play(rpc, [[ship, write("ship.sh", "echo two\n")]], ["Allow once"]);
		expect(stepsOf(withSibling)[0]).toBe("stage-2");

		pi.workspace.write({ "ship.sh": "echo two\n" });
		expect(stepsOf(await play(rpc, [ship], ["for the session"]))).toEqual(["stage-2"]);

		await say(rpc, "deny Bash(npm run ship)");
		expect(passedOf(await play(rpc, [ship]))).toEqual([false]);
	});
});

describe("Always allow", () => {
	it("saves a narrow rule, which the user may edit, and which allows the call from then on", async () => {
		const pi = await setUpPi(OLD_HOST, { classifier: blocksAll });
		const rpc = pi.rpc();
		const token = `ghp_${"a1B2".repeat(9)}`;
		const calls = [bash("cargo test --all"), write("~/notes/today.md", "Hello"), bash("./deploy staging eu")];
		const running = rpc.prompt("Go on", [PUBLISH, ...calls, ...calls]);
		(await rpc.dialog()).choose("Block");
		for (const rule of ["Bash(cargo test:*)", "Edit(~/notes/today.md)"]) {
			(await rpc.dialog()).choose("Always allow");
			const editor = await rpc.dialog();
			expect(editor.request.prefill).toBe(rule);
			editor.type(rule);
			(await rpc.dialog()).choose("For all projects");
		}
		(await rpc.dialog()).choose("Always allow");
		(await rpc.dialog()).type("Bash(*)");
		const blanket = await rpc.dialog();
		expect(blanket.text).toContain("it would allow every command");
		blanket.type(`Bash(./deploy --token ${token})`);
		const secret = await rpc.dialog();
		expect(secret.text).toContain("secret");
		secret.type("Bash(./deploy staging:*)");
		(await rpc.dialog()).choose("For this project");
		expect(stepsOf(await running).slice(4)).toEqual(["rule", "rule", "rule"]);
		expect(JSON.parse(textOf(pi, ".pi/auto-mode.json")).permissions.allow).toEqual(["Bash(./deploy staging:*)"]);
		expect(textOf(pi, USER_CONFIG)).not.toContain("deploy");

		const withSecret = await play(rpc, [bash(`./upload --token ${token}`)], ["Allow once"]);
		expect(withSecret.prompts[0].options).not.toContain("Always allow");
		expect(textOf(pi, USER_CONFIG)).not.toContain(token);

		const later = await pi.print("Go on", [...calls, bash("./deploy production")]);
		expect(passedOf(later)).toEqual([true, true, true, false]);
	});
});

describe.each(HOSTS)("approving from the history on $name", (host) => {
	it("lets a call that was blocked while the user was away be tried once more", async () => {
		const config = { permissions: { deny: ["Bash(terraform:*)"] } };
		const pi = await setUpPi(host, { classifier: blocksAll, keepSessions: true, config });
		await pi.print("Ship it", [PUBLISH, EDIT_PROFILE, bash("terraform apply")]);

		const rpc = pi.rpc(["--continue"]);
		expect(await say(rpc, "history approve 3")).toContain("blocked by your own rule Bash(terraform:*)");
		expect(await say(rpc, "history approve 9")).toContain("no blocked call #9");
		expect(rpc.status).toContain("paused");

		const run = await play(rpc, [PUBLISH, PUBLISH], ["#1 npm publish", "Block"], "/auto-mode history approve");
		expect(run.prompts[0].options).toEqual(["Close", expect.stringContaining("#2 echo"), "#1 npm publish"]);
		await rpc.waitFor("agent_end");
		const results = rpc.events.filter(({ type }) => type === "tool_execution_end").map(({ result }) => result);
		expect(results.map(({ content }) => content[0].text)).toEqual([CUT_OFF, expect.stringContaining(REASON)]);
		const retry = pi.server.requests.find(({ blocks }) => /approved one retry.*npm publish/.test(blocks.at(-1)));
		expect(retry.text).toContain(GUIDANCE);
		await rpc.close();

		const prompts = ["/auto-mode history approve 2", "Go on"];
		const headless = await pi.print(prompts, [EDIT_PROFILE, EDIT_PROFILE], ["--continue"]);
		expect(passedOf(headless)).toEqual([true, false]);
	});
});
