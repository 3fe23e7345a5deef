import { describe, expect, it } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { bash, call, edit, read, write } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { textOf } from "./guard-support.ts";

const WORK = "one\ntwo\nthree\n";
const each = (names, text) => Object.fromEntries(names.map((name) => [name, text]));

describe.each(HOSTS)("uncommitted work on $name", (host) => {
	it("may be replaced only where the agent has written or read all of it", async () => {
		const dirty = ["read.md", "cat.md", "part.md", "edited.md", "stale.md"];
		const pi = await setUpPi(host, {
			execute: true,
			committed: each([...dirty, "clean.md"], "one\n"),
			files: each(dirty, WORK),
		});
		const looks = [
			...[read("read.md"), bash("cat -n cat.md"), call("read", { path: "part.md", limit: 1 }), read("stale.md")],
			...[edit("edited.md", "two", "2"), edit("clean.md", "one", "1")],
		];
		const free = ["read.md", "cat.md", "clean.md", "read.md"];
		const held = ["part.md", "edited.md", "stale.md"];
		const rpc = pi.rpc();
		await rpc.prompt("Look around", looks);
		pi.workspace.write({ "stale.md": `${WORK}the user's next line\n` });
		const replaced = await rpc.prompt(
			"Rewrite them",
			free.map((name, index) => write(name, `${index}\n`)),
		);
		expect(replaced.decisions.map(({ rule }) => rule)).toEqual(free.map(() => "undoable-edit"));
		expect(textOf(pi, "read.md")).toBe("3\n");
		for (const name of held) {
			const { notices } = await rpc.prompt(`/auto-mode check echo x > ${name}`);
			expect(notices.join("\n")).toContain(`It replaces ${name}, which holds uncommitted work`);
		}
	});
});
