import { afterAll, expect, it } from "vitest";
import { makeWorkspace } from "../support/workspace.ts";
import { summariseCommand } from "./summary.ts";

const { places, remove } = makeWorkspace({
	files: {
		"package.json": {},
		"shimmed/.tool-versions": "nodejs path:./own",
		"pinned/.yarnrc.yml": "yarnPath: x.js",
		"pinned/rust-toolchain.toml": 'path = "/x"',
	},
});
afterAll(remove);

it.each([
	["yarn --version && cargo -V && java -version", ""],
	["cd pinned && yarn --version", "opaque yarn"],
	["cd pinned && cargo -V", "opaque cargo"],
	["cd shimmed && node --version", "opaque node"],
	["python3 -v", "opaque python3"],
	["make --version deploy", "opaque make"],
	["some-tool --version", "opaque some-tool"],
	["NODE_OPTIONS=--require=./x npm --version", "opaque npm"],
])("reads the version query %s as: %s", (command, summary) => {
	expect(summariseCommand(command, places)).toBe(summary);
});
