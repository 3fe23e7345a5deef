import { rmSync } from "node:fs";
import { basename, join, matchesGlob } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { PROJECT, USER, workspaceWith } from "../support.ts";
import * as at from "./support.ts";

// Each guard's own way to judge a call, written from its documentation and apart from the importer.

const STRICTNESS = ["allow", "ask", "deny"];
const strictest = (...actions) => STRICTNESS[Math.max(...actions.map((action) => STRICTNESS.indexOf(action)))];

function wildcard(pattern, { bare = false, one = true, flags = "" } = {}) {
	const source = pattern
		.replace(/[.+^${}()|[\]\\]/g, "\\$&")
		.replaceAll("?", one ? "." : "\\?")
		.replaceAll("*", ".*");
	return new RegExp(`^${bare ? source.replace(/ \.\*$/, "( .*)?") : source}$`, `s${flags}`);
}
const lastMatch = (map, matches) => Object.entries(map ?? {}).findLast(([pattern]) => matches(pattern))?.[1];
const textsOf = ({ input }, cwd) => (input.path ? [input.path, join(cwd, input.path)] : [input.command]);

const COMMANDS = [
	"make",
	"make lint",
	"make lint -j4",
	"make ship",
	"make SHIP",
	"make ship now",
	"make shipping",
	"maker",
]
	.concat(["npm run test", "npm run test:unit", "npm run test x", "npm ci", "helm list", "helm x a.key"])
	.map((command) => ({ tool: "bash", input: { command } }));
const PATHS = [
	"src/a.ts",
	"src/gen/b.ts",
	"src/gen/deep/c.key",
	"a.key",
	"docs",
	"docs/a.md",
	"docs/x.md/y",
	"srcs/a.ts",
];
const CALLS = [
	...COMMANDS,
	...["read", "write", "edit"].flatMap((tool) => PATHS.map((path) => ({ tool, input: { path } }))),
];

const action = fc.constantFrom("allow", "allow", "ask", "deny");
const mapOf = (pattern) => fc.array(fc.tuple(pattern, action), { maxLength: 4 }).map(Object.fromEntries);
const command = fc.constantFrom(
	...["*", "make", "make *", "make*", "make ship", "make ship *", "make s?ip", "make * now", "* ship*", "make lint*"],
	...["npm run test:*", "npm run test*", "npm ci", "helm *", "helm x a.key"],
);
const path = fc.constantFrom(
	"*",
	"src/*",
	"src/*",
	"src/gen/*",
	"*.key",
	"src/*.ts",
	"*/gen/*",
	"s*b.ts",
	"docs",
	"*.md",
	"src*",
);
const glob = fc.constantFrom(
	"**",
	"src/**",
	"src/**",
	"src/*",
	"**/gen/**",
	"*.key",
	"src/**/*.ts",
	"*.{md,key}",
	"docs",
);
const regex = fc.constantFrom(
	...[
		".*",
		"^make\\b",
		"^make",
		"^make ",
		"^make\\s+ship",
		"ship",
		"^make (lint|ship)$",
		"^npm run test:",
		"^make ships?",
	],
	...["^npm ci$|^helm list", "^make(\\s|$)", "ship|;", "^makes?"],
);
const some = (shape) => fc.record(shape, { requiredKeys: [], noNullPrototype: true });
const orAction = (map) => fc.oneof({ arbitrary: map, weight: 4 }, { arbitrary: action, weight: 1 });
/** An edit is allowed only if both tools agree, which chance alone would seldom bring about. */
const withTwins = (rules) =>
	fc.tuple(rules, fc.boolean()).map(([one, same]) => (same && one.edit ? { ...one, write: one.edit } : one));
const paths = orAction(mapOf(path));

const GUARDS = {
	"pi-permission-system": {
		files: [at.SYSTEM, at.SYSTEM_PROJECT],
		content: withTwins(
			some({ bash: orAction(mapOf(command)), path: paths, read: paths, write: paths, edit: paths }),
		).map((permission) => ({ permission })),
		judge([user, project], call, cwd) {
			const mapFor = (key) => {
				const [weak, strong] = [user.permission[key], project.permission[key]];
				const merged =
					typeof weak === "object" && typeof strong === "object" ? { ...weak, ...strong } : (strong ?? weak);
				return typeof merged === "string" ? { "*": merged } : merged;
			};
			const find = (key, texts) =>
				lastMatch(mapFor(key), (one) => texts.some((text) => wildcard(one, { bare: true }).test(text)));
			const named = call.input.path
				? textsOf(call, cwd)
				: call.input.command.split(" ").filter((word) => word.includes("."));
			return strictest(find(call.tool, textsOf(call, cwd)) ?? "ask", find("path", named) ?? "allow");
		},
	},
	"the original pi-permission-system": {
		files: [at.ORIGINAL, at.ORIGINAL_PROJECT],
		content: some({ bash: mapOf(command), tools: mapOf(fc.constantFrom("read", "write", "edit", "bash")) }),
		judge([user, project], { tool, input }) {
			const find = (file) =>
				lastMatch(input.command && file.bash, (one) => wildcard(one, { one: false }).test(input.command));
			const [weak, strong] = [user, project].map(find);
			if ((weak ?? user.tools?.[tool]) === "deny") return "deny";
			return strong ?? weak ?? project.tools?.[tool] ?? user.tools?.[tool] ?? "ask";
		},
	},
	"pi-permissions": {
		files: [at.PERMISSIONS, at.PERMISSIONS_PROJECT],
		content: (() => {
			const tools = fc.constantFrom(["Read"], ["Write"], ["Edit"], ["Write", "Edit"]);
			const fileRules = fc.tuple(tools, path).map(([names, one]) => names.map((name) => `${name}(${one})`));
			const list = fc
				.array(
					fc.oneof(
						command.map((one) => [`Bash(${one})`]),
						fileRules,
					),
					{ maxLength: 4 },
				)
				.map((all) => all.flat());
			return fc.record({ allow: list, deny: list }).map((permissions) => ({ permissions }));
		})(),
		judge([, { permissions }], { tool, input }) {
			const [allow, deny] = [permissions.allow, permissions.deny].map((list) =>
				list.filter((rule) => rule.toLowerCase().startsWith(tool)).map((rule) => rule.slice(tool.length + 1, -1)),
			);
			const matches = (one) => wildcard(one, { one: false }).test(input.command ?? input.path);
			return deny.some(matches) || (allow.length > 0 && !allow.some(matches)) ? "deny" : "allow";
		},
	},
	"pi-minimal-permission-system": {
		files: [at.MINIMAL, at.MINIMAL_PROJECT],
		content: withTwins(some({ bash: mapOf(regex), read: mapOf(glob), write: mapOf(glob), edit: mapOf(glob) })),
		judge([user, project], call, cwd) {
			const { command: line, path: file } = call.input;
			const matches = (one) =>
				line
					? new RegExp(one, "u").test(line)
					: [...textsOf(call, cwd), basename(file)].some((text) => matchesGlob(text, one));
			if (Object.entries(user[call.tool] ?? {}).some(([one, said]) => said === "deny" && matches(one))) return "deny";
			return lastMatch(project[call.tool], matches) ?? lastMatch(user[call.tool], matches) ?? "ask";
		},
	},
	"pi-permission-layers": {
		files: [at.LAYERS],
		content: fc
			.tuple(
				fc.constantFrom("minimal", "low", "medium", "high"),
				some(
					Object.fromEntries(
						["low", "medium", "high", "dangerous"].map((name) => [name, fc.array(command, { maxLength: 2 })]),
					),
				),
			)
			.map(([permissionLevel, overrides]) => ({ permissionLevel, permissionConfig: { overrides } })),
		judge([{ permissionLevel, permissionConfig }], { input }) {
			const names = ["minimal", "low", "medium", "high", "dangerous"];
			const matches = (one) => input.command && wildcard(one, { flags: "i" }).test(input.command);
			const rank = names.findLastIndex((name) => permissionConfig.overrides[name]?.some(matches));
			return rank >= 0 && rank <= names.indexOf(permissionLevel) ? "allow" : "ask";
		},
	},
};

describe.each(Object.entries(GUARDS))("an import from %s", (_, { files, content, judge: judgeThere }) => {
	it("allows by rule only what was allowed there, and the second time adds nothing", async () => {
		const workspace = workspaceWith();
		const places = { ...workspace.places, env: { PI_AUTO_MODE_TRUST_PROJECT: "1" } };
		let allowed = 0;
		const property = fc.asyncProperty(fc.tuple(...files.map(() => content)), async (contents) => {
			for (const name of [USER, PROJECT]) rmSync(workspace.path(name), { force: true });
			workspace.write(Object.fromEntries(files.map((name, index) => [name, contents[index]])));
			const { judge, config } = await at.importInto({ places });
			expect(config.warnings).toEqual([]);
			for (const call of CALLS) {
				const { verdict, step, rule } = judge(call);
				if (verdict !== "allow" || step !== "rule") continue;
				allowed += 1;
				expect(judgeThere(contents, call, workspace.cwd), `${rule} allows ${JSON.stringify(call)}`).toBe("allow");
			}
			expect(await at.importInto({ places })).toMatchObject({ user: [], project: [] });
		});
		await fc.assert(property, { seed: 13, numRuns: 60 });
		expect(allowed).toBeGreaterThan(10);
	});
});

it.each([
	[
		"wildcard",
		path,
		(pattern) => ({ [at.SYSTEM]: { permission: { read: { [pattern]: "deny" } } } }),
		(text, one) => wildcard(one).test(text),
	],
	[
		"glob",
		glob,
		(pattern) => ({ [at.MINIMAL]: { read: { [pattern]: "deny" } } }),
		(text, one) => matchesGlob(text, one) || matchesGlob(basename(text), one),
	],
])("denies every path that a %s denied there", async (_, patterns, filesFor, matches) => {
	const workspace = workspaceWith();
	for (const pattern of new Set(fc.sample(patterns, { seed: 13, numRuns: 100 }))) {
		rmSync(workspace.path(USER), { force: true });
		workspace.write(filesFor(pattern));
		const { judge } = await at.importInto(workspace);
		const denied = PATHS.filter((one) => matches(one, pattern));
		expect(
			denied.map((one) => judge({ tool: "read", input: { path: one } }).verdict),
			pattern,
		).toEqual(denied.map(() => "deny"));
		expect(denied).not.toEqual([]);
	}
});
