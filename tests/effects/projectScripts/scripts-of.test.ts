import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { scriptsOf } from "../../../src/effects/projectScripts/scripts-of.ts";
import { policyOf } from "../../../src/session/compiled.ts";
import { setUpReview } from "../../classifier/review.ts";
import type { Files } from "../../support/workspace.ts";

function textsOf(command: string, files: Files) {
	const { examined, session } = setUpReview({ files });
	return scriptsOf(examined(command).effects, policyOf(session)).map(({ text }) => text);
}

describe("package scripts", () => {
	const NOT_LOOKED_UP = "[their scripts were not looked up]";
	const files = {
		"package.json": {
			scripts: { prebuild: "before", build: "root", test: "check", postinstall: "setup", unpublish: "decoy" },
		},
		"web/package.json": { scripts: { build: "web" } },
		"broken/package.json": "{",
	};

	it.each([
		["npm run build", ["before", "root"]],
		["npm --loglevel silent run -- build", ["before", "root"]],
		["cd src && yarn build", ["before", "root"]],
		["npm t", ["check"]],
		["npm ci", ["setup"]],
		["yarn", ["setup"]],
		["npm run build --prefix web", ["web"]],
		["npm run build -w web", ["web"]],
		["pnpm -C web build", ["web"]],
		["pnpm build --dir web", ["before", "root"]],
		["npm run build -- --prefix web", ["before", "root"]],
		["npm run build -w @app/web", [NOT_LOOKED_UP]],
		["pnpm -r build", [NOT_LOOKED_UP, "before", "root"]],
		["yarn workspace web build", [NOT_LOOKED_UP]],
		["cd broken && npm test", ["[it could not be read as JSON]"]],
		["npm unpublish", []],
		["npm run constructor", []],
	])("%j runs %j", (command, expected) => {
		expect(textsOf(command, files)).toEqual(expected);
	});
});

describe("make goals", () => {
	const Makefile = [
		"HOST = prod:22",
		"define fetch\ncurl https://example.com/x\nendef",
		"all: build",
		"build:\n\t@echo building",
		"deploy: build \\\n  upload\n\techo deploying",
		"upload:\n\techo uploading",
		"again:\n\t$(MAKE) upload",
		".PHONY: all",
	].join("\n");

	it.each([
		["make", ["building"]],
		["make -j 4 deploy X=1", ["building", "deploying", "uploading"]],
		["make -- upload", ["uploading"]],
		["make again", ["uploading"]],
		["make $GOAL", ["building", "deploying", "uploading"]],
		["make -sC sub", ["nesting"]],
		["make -C sub -C .. upload", ["uploading"]],
		["make -f other.mk upload", ["uploading"]],
	])("%j reaches %j", (command, expected) => {
		const files = { Makefile, "sub/Makefile": "x:\r\n\techo nesting\r\n", "other.mk": "include Makefile other.mk" };
		expect(
			new Set(
				textsOf(command, files)
					.join("\n")
					.match(/(?<=echo )\w+/g),
			),
		).toEqual(new Set(expected));
	});

	it("come with variables and definitions, and a mark for the other rules", () => {
		expect(textsOf("make build", { Makefile })).toEqual([
			"HOST = prod:22\ndefine fetch\ncurl https://example.com/x\nendef\nbuild:\n\t@echo building\n[… 5 other rules cut]",
		]);
	});

	it("are found in a Makefile that repeats one target a hundred thousand times", () => {
		expect(textsOf("make z", { Makefile: `${"a: b\n".repeat(100_000)}z:\n\techo last` })[0]).toContain("echo last");
	});
});

describe("local scripts", () => {
	it("are followed into those that they run, and out of a circle", () => {
		const files = { "package.json": { scripts: { go: "./a.sh" } }, "a.sh": "node b.js; npm run go", "b.js": "last()" };
		expect(textsOf("npm run go", files)).toEqual(["./a.sh", "node b.js; npm run go", "last()"]);
	});

	it.each(["source .env", "bash link.sh", "source .env.local", "make -f .env.local", "make", "sh outer.sh"])(
		"%j shows nothing of a secret file",
		(command) => {
			const texts = textsOf(command, {
				".env": "COLOUR=octarine",
				"link.sh": { link: ".env" },
				"plain.txt": "COLOUR=octarine",
				".env.local": { link: "plain.txt" },
				Makefile: "-include .env\nall:\n\ttrue",
				"outer.sh": ". ./.env",
			});
			expect(texts).toContain("[withheld: a secret file]");
			expect(texts.join()).not.toContain("octarine");
		},
	);

	it("are not read from a pipe, and a binary is only named", () => {
		const { facts, path } = setUpReview({ files: { tool: new Uint8Array([127, 69, 0, 0]) } });
		execFileSync("mkfifo", [path("pipe.sh")]);
		expect(facts("sh pipe.sh; ./tool").scripts).toEqual([{ name: "tool", text: "[a binary file]" }]);
	});

	it("reach the prompt masked and bounded, with every cut marked", () => {
		const files = Object.fromEntries(
			[..."abcdefghij"].map((name) => [`${name}.py`, `API_KEY=hunter2\n${"#".repeat(600_000)}`]),
		);
		const { scripts } = setUpReview({ files }).facts("for f in *.py; do python $f; done");
		expect(scripts[0].text).toMatch(/^API_KEY=\[masked\]\n#+\[… \d+ characters cut …\]#+\[… the last \d+ bytes cut\]$/);
		expect(scripts.at(-1)).toBe("[… 2 more cut]");
		expect(JSON.stringify(scripts).length).toBeLessThan(25_000);
	});
});
