import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { LEVEL_SHORTCUT } from "../../src/ui/shortcut.ts";

describe.each(HOSTS)("the shortcut on $name", (host) => {
	it.each(["linux", "darwin", "win32"])("is none of pi's default keys on %s", (platform) => {
		const script = `Object.defineProperty(process, "platform", { value: "${platform}" });
			const { KEYBINDINGS } = await import(process.argv[1]);
			console.log(JSON.stringify(Object.values(KEYBINDINGS).flatMap(({ defaultKeys }) => defaultKeys)));`;
		const file = join(host.folder, "dist", "core", "keybindings.js");
		const keys = JSON.parse(execFileSync(host.node, ["--input-type=module", "-e", script, file], { encoding: "utf8" }));
		expect(keys).toEqual(expect.arrayContaining(["shift+tab", "alt+b"]));
		expect(keys).not.toContain(LEVEL_SHORTCUT);
	});
});
