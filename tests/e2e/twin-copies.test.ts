import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { HOSTS, PACKAGE_ROOT } from "../../scripts/support/hosts.ts";
import { bash } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";

it.each(HOSTS)("lets one of two loaded copies do the work, on $name", async (host) => {
	const pi = await setUpPi(host);
	const copy = pi.workspace.path("~/copy");
	for (const name of ["package.json", "extensions", "src"]) {
		cpSync(join(PACKAGE_ROOT, name), join(copy, name), { recursive: true });
	}
	symlinkSync(join(PACKAGE_ROOT, "node_modules"), join(copy, "node_modules"));

	const run = await pi.print(["/auto-mode status", "Test it"], [bash("npm test"), bash("crontab -r")], ["-e", copy]);

	expect(run.stderr).toContain("Auto mode is on.");
	expect(run.classifierRequests).toHaveLength(1);
	expect(run.decisions.map(({ outcome }) => outcome)).toEqual(["allow", "block"]);
});
