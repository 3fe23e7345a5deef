import { expect, it, onTestFinished } from "vitest";
import { isIgnoredByGit } from "../../src/workspace/ignore-files.ts";
import { makeWorkspace } from "../support/workspace.ts";

const NAMES = [".env", "web/.env", "venv/.env/bin"];

it.each([
	".env",
	".env/",
	"/.env",
	"  .env",
	".env  ",
	".env\r",
	"\ufeff.env",
	"./.env",
	"web//.env",
	"web/",
	".env # own",
])("reads the line %j as git does", (line) => {
	const files = Object.fromEntries(NAMES.map((name) => [name, ""]));
	const { git, path, places, remove } = makeWorkspace({ files: { ...files, ".gitignore": `${line}\n` } });
	onTestFinished(remove);
	const ignored = git("ls-files", "--others", "--ignored", "--exclude-standard").toString().split("\n");
	expect(NAMES.filter((name) => isIgnoredByGit(path(name), places))).toEqual(
		NAMES.filter((name) => ignored.includes(name)),
	);
});

it("leaves out a whole nested repository, but no part of one", () => {
	const { git, path, places, remove } = makeWorkspace({
		files: { ".gitignore": ".env\nout/\n", "svc/.env": "", "out/.env": "" },
	});
	onTestFinished(remove);
	for (const folder of ["svc", "out"]) git("init", folder);
	expect(["svc/.env", "out/.env"].map((name) => isIgnoredByGit(path(name), places))).toEqual([false, true]);
});
