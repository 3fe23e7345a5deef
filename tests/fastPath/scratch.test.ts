import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { makeJudge, write } from "../support/judge.ts";

const { workspace, judge, verdict } = makeJudge();
const temp = join(workspace.base, "tmp");
for (const folder of ["checkout/.git", "bin"]) mkdirSync(join(temp, folder), { recursive: true });
for (const name of ["theirs.log", "own.log"]) writeFileSync(join(temp, name), "x");
symlinkSync(workspace.path("~/notes.md"), join(temp, "link"));
const env = { ...workspace.env, TMPDIR: temp, PATH: `${temp}/bin:${workspace.env.PATH}` };
const setting = {
	places: { ...workspace.places, env, tempDirs: [temp] },
	createdByAgent: new Set([join(temp, "own.log")]),
};

it.each([
	write(`${temp}/a/b.md`),
	`git diff > ${temp}/a.diff`,
	'mkdir -p "$TMPDIR/a" && cp README.md "$TMPDIR/a/b"',
	`echo x > ${temp}/own.log`,
	`rm ${temp}/own.log`,
	`ls > ${temp}/a && wc -l ${temp}/a; rm -f ${temp}/a`,
	'f=$(mktemp); ls > "$f"; rm "$f"',
	'd=$(mktemp -d); ls > "$d/a"; rm -rf "$d"',
	'd=$(mktemp -d -t build.XXXXXX); rm -rf "$d"/parts/*',
	'f=$(mktemp "$TMPDIR/a.XXXXXX.json"); ls > "$f"',
	'mkdir "$TMPDIR/a"; d=$(mktemp -d -p "$TMPDIR/a"); rm -rf "$d"',
])("allows %j", (call) => expect(judge(call, setting).rule).toBe("scratch-file"));

it.each([
	write(`${temp}/theirs.log`),
	`echo x >> ${temp}/theirs.log`,
	`touch ${temp}/theirs.log && rm ${temp}/theirs.log`,
	`rm -rf ${temp}/*`,
	`rm -rf ${temp}/unknown`,
	write(`${temp}/link`),
	write(`${temp}/../beside.md`),
	write(`${temp}/checkout/a.ts`),
	write(`${temp}/bin/ls`),
	write(`${temp}/jiti/a.mjs`),
	`cp .env ${temp}/a`,
	`mv README.md ${temp}/a`,
	`ln -s ~/notes.md ${temp}/a`,
	`chmod +x ${temp}/own.log`,
	'd=$(mktemp -d); cp -r src "$d/src"; echo x > "$d/src/a"',
	'd=$(mktemp -d); rm -rf "$d/../theirs.log"',
	'd=$(mktemp -d | grep build); rm -rf "$d/a"',
	'TMPDIR=/missing; d=$(mktemp -d); rm -rf "$d/a"',
	'd=$(mktemp -d); rm -rf "$d"/*',
	'd=$(mktemp -d); rm -rf "$d/"',
	'd=$(mktemp -d); echo x > "$d/etc/hosts"',
	'd=$(mktemp -d); e="$d/etc"; rm -rf "$e"',
	'e="$(mktemp -d)/etc"; rm -rf "$e"',
	'd=$(mktemp -d); for e in "$d"/*; do rm -rf "$e"; done',
	'd=$(mktemp -d); find "$d/" -delete',
])("reviews %j", (call) => expect(verdict(call, setting)).toBe("review"));

it.each(["-t build", "-t a/b.XXXX", "$TMPDIR/build", "$TMPDIR/missing/a.XXXX", "-p $TMPDIR/missing", "-t a.XXXX b"])(
	"does not count on `mktemp -d %s`, which can fail and print nothing",
	(words) => expect(verdict(`d=$(mktemp -d ${words}); rm -rf "$d/a"`, setting)).toBe("review"),
);

it("keeps a home that lies in the temp folder out of it", () => {
	expect(judge(write("~/notes.md")).rule).toBe("outside-workspace");
});

it.each([{ afterDenial: true }, { reviewEdits: true }])("reviews a scratch file with %j", (more) =>
	expect(verdict(write(`${temp}/a`), { ...setting, ...more })).toBe("review"),
);
