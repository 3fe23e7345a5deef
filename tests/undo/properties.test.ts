import * as fs from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { makeWorkspace } from "../support/workspace.ts";
import { recorderIn, treeOf } from "./support.ts";

const NAMES = [
	"README.md",
	"src",
	"src/index.ts",
	"src/dirty.ts",
	"notes",
	"notes/a b.txt",
	"notes/deep/é\n.md",
	"app.db",
	"link",
	"new/x",
	"new",
	".gitignore",
];
const name = fc.constantFrom(...NAMES);
const operation = fc.record({
	kind: fc.constantFrom("write", "append", "remove", "move", "chmod", "symlink", "hardlink", "mkdir"),
	name,
	other: name,
	// Few sizes, so that a file often changes within a tick of the clock and keeps its size.
	bytes: fc.uint8Array({ maxLength: 2 }),
	mode: fc.constantFrom(0o700, 0o711, 0o755, 0o770, 0o1777),
});
const messages = fc.array(fc.array(fc.record({ operation, isNamed: fc.boolean() }), { minLength: 1, maxLength: 6 }), {
	minLength: 1,
	maxLength: 3,
});

const WORK = {
	write: (path, { bytes }) => fs.writeFileSync(path, bytes),
	append: (path, { bytes }) => fs.appendFileSync(path, bytes),
	remove: (path) => fs.rmSync(path, { recursive: true }),
	move: (path, _, other) => fs.renameSync(path, other),
	chmod: (path, { mode }) => fs.chmodSync(path, mode),
	symlink: (path, _, other) => fs.symlinkSync(other, path),
	hardlink: (path, _, other) => fs.linkSync(other, path),
	mkdir: (path) => fs.mkdirSync(path, { recursive: true }),
};
/** The commands that name the same targets. They are analysed, and never run. */
const COMMANDS = {
	write: (path) => `echo > '${path}'`,
	append: (path) => `echo >> '${path}'`,
	remove: (path) => `rm -r '${path}'`,
	move: (path, other) => `mv -T '${path}' '${other}'`,
	chmod: (path) => `chmod 700 '${path}'`,
	symlink: (path, other) => `ln -sT '${other}' '${path}'`,
	mkdir: (path) => `mkdir -p '${path}'`,
};

it("after any file operations, undo restores each earlier tree and redo each later one, and .git stays as it is", async () => {
	await fc.assert(
		fc.asyncProperty(messages, async (script) => {
			const workspace = makeWorkspace({
				committed: { ".gitignore": "*.db\n", "src/dirty.ts": "1" },
				files: {
					"src/dirty.ts": "2",
					"notes/a b.txt": "ab",
					"notes/deep/é\n.md": "",
					"app.db": new Uint8Array([0, 255]),
					link: { link: "notes" },
				},
			});
			try {
				const { cwd, places } = workspace;
				const git = treeOf(join(cwd, ".git"));
				const first = recorderIn(places);
				const trees = [treeOf(cwd)];
				let hasHardLinks = false;
				for (const calls of script) {
					first.nextMessage();
					let isRecorded = false;
					for (const { operation, isNamed } of calls) {
						const [path, other] = [join(cwd, operation.name), join(cwd, operation.other)];
						hasHardLinks ||= operation.kind === "hardlink";
						const command = isNamed && !hasHardLinks ? COMMANDS[operation.kind](path, other) : "./script";
						const { record } = await first.run(command, () => {
							try {
								if (operation.kind === "write") fs.mkdirSync(dirname(path), { recursive: true });
								WORK[operation.kind](path, operation, other);
							} catch {
								// As a command that fails.
							}
						});
						isRecorded ||= record !== undefined;
					}
					if (isRecorded) trees.push(treeOf(cwd));
					else expect(treeOf(cwd)).toEqual(trees.at(-1));
				}

				const later = recorderIn(places);
				for (const tree of trees.toReversed().slice(1)) {
					expect((await later.undo()).leftAlone).toEqual([]);
					expect(treeOf(cwd)).toEqual(tree);
				}
				for (const tree of trees.slice(1)) {
					expect((await later.redo())?.leftAlone).toEqual([]);
					expect(treeOf(cwd)).toEqual(tree);
				}
				expect(treeOf(join(cwd, ".git"))).toEqual(git);
			} finally {
				workspace.remove();
			}
		}),
		{ seed: 11, numRuns: 40 },
	);
});
