import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { findPlaces } from "../../../src/workspace/places.ts";
import { read, write } from "../../support/judge.ts";
import { PROJECT, USER, utf16le, workspaceWith } from "../support.ts";
import {
	importInto,
	LAYERS,
	MINIMAL,
	ORIGINAL,
	ORIGINAL_PROJECT,
	PERMISSIONS,
	PERMISSIONS_PROJECT,
	SYSTEM,
	SYSTEM_PROJECT,
} from "./support.ts";

const imported = (files) => importInto(workspaceWith({ files }));
const verdicts = ({ judge }, ...calls) => calls.map((call) => judge(call).verdict);

describe("pi-permission-system", () => {
	it("carries rules and reasons, and accounts for every other entry", async () => {
		const result = await imported({
			[SYSTEM]: {
				permission: {
					"*": "ask",
					path: { "*": "allow", "*.vault": "deny", "*.example.vault": "allow", "~/notes/*": "ask" },
					bash: {
						"*": "deny",
						"make *": "allow",
						"make ship": { action: "deny", reason: "CI ships" },
						"sudo make x": "allow",
						"python *": "allow",
						"npm run test:*": "allow",
					},
					mcp: { "docs:*": "allow", "db:drop": "deny", mcp_status: "allow" },
					skill: { deploy: "ask" },
					todo: "allow",
					web_search: "deny",
				},
			},
			"~/.pi/agent/agents/reviewer.md": "---\npermission:\n  bash: deny\n---\n",
		});
		expect(result.user).toEqual([
			"deny Read(//**/*.vault)",
			"ask Read(~/notes/**)",
			"allow Bash(make *)",
			"deny Bash(make ship)",
			"allow Bash(npm run test:**)",
			"allow mcp__docs__*",
			"deny mcp__db__drop",
			"deny mcp(tool:db_drop)",
			"ask Skill(deploy)",
			"allow todo",
			"deny web_search",
		]);
		expect(result.config.warnings).toEqual([]);
		expect(result.judge("make ship")).toMatchObject({ verdict: "deny", reason: expect.stringContaining("CI ships") });
		expect(verdicts(result, "make lint", "npm run test:unit", "npm run test", read("/srv/a/b.vault"), "ls")).toEqual([
			"allow",
			"allow",
			"review",
			"deny",
			"allow",
		]);
		for (const said of [
			'allow path "*.example.vault" · deny Read(//**/*.vault) wins here',
			'allow bash "sudo make x" · that guard asked about wrappers',
			'allow bash "python *" · its wildcard stands for the code to run',
			'allow mcp "mcp_status" · rules here name a server',
			'Catch-alls, left to the classifier:\n    ask *\n    allow path "*"\n    deny bash "*"',
			"agents/reviewer.md: no faithful form",
		]) {
			expect(result.report).toContain(said);
		}
	});

	it("keeps the denial of a whole tool that has no exception, and no catch-all ask", async () => {
		const permission = { write: "deny", bash: "ask", edit: { "*": "deny", "src/*": "allow" } };
		const result = await imported({ "~/.pi/agent/extensions/pi-quick-perms/config.json": { permission } });
		expect(result.user).toEqual(["deny Write"]);
		expect(result.report).toContain('left to the classifier:\n    ask bash\n    deny edit "*"');
	});

	it("drops an allow that a catch-all or a check of paths won over", async () => {
		for (const permission of [
			{ bash: { "make *": "allow", "*": "ask" } },
			{ bash: { "make *": "allow" }, path: "ask" },
			{ bash: { "make id.key": "allow" }, path: { "*.key": "deny" } },
			{ mcp: { mcp_call: "ask", "docs:*": "allow" } },
		]) {
			const { user, report } = await imported({ [SYSTEM]: { permission } });
			expect(user.filter((rule) => rule.startsWith("allow"))).toEqual([]);
			expect(report).toContain("it could allow some of what");
		}
	});

	it("does not turn a check outside the project into a ban on the project", async () => {
		const external_directory = { "~/*": "deny", "/srv/*": "deny", "~/dev/*": "allow" };
		const result = await imported({ [SYSTEM]: { permission: { external_directory } } });
		expect(result.user).toEqual(["deny Read(//srv/**)"]);
	});

	it("reads the original's sections, where a project can't lift a global denial", async () => {
		const result = await imported({
			[ORIGINAL]: `// mine\n{ "defaultPolicy": { "bash": "ask" }, "tools": { "todo": "allow" },
				"bash": { "*": "deny", "make *": "allow", }, "skills": { "ops-*": "deny" }, "special": { "doom_loop": "deny" } }`,
			[ORIGINAL_PROJECT]: { bash: { "cargo build *": "allow" } },
		});
		expect(result).toMatchObject({ user: ["allow todo", "allow Bash(make **)", "deny Skill(ops-*)"], project: [] });
		expect(verdicts(result, "make lint", "make")).toEqual(["allow", "review"]);
		expect(result.report).toContain('deny special "doom_loop" · there is no such check here');
	});
});

describe("the other guards", () => {
	it("pi-permissions: paths cross slashes, and an edit rule needs both tools", async () => {
		const allow = ["Bash(make *)", "Write(src/*)", "Edit(src/*)", "Write(docs/*)", "Read(.env)", "Fetch(x)"];
		const result = await imported({
			[PERMISSIONS]: { permissions: { allow, deny: ["Write(gen/*.ts)", "Read(/etc/*)"] } },
		});
		expect(result.user).toEqual([
			"allow Bash(make **)",
			"allow Edit(./src/**)",
			"deny Edit(./gen/**/*.ts)",
			"deny Read(//etc/**)",
		]);
		expect(verdicts(result, write("gen/a/b.ts"), read("/etc/hosts"), read(".env"))).toEqual(["deny", "deny", "review"]);
		expect(result.report).toContain("deny every other bash call");
		expect(result.report).toContain("allow Write(docs/*) · here it would allow the edit tool too");
	});

	it("pi-minimal-permission-system: globs and regular expressions", async () => {
		const result = await imported({
			[MINIMAL]: {
				edit: { "**/gen/**": "deny", "*.{lock,sum}": "ask", "!(a)": "deny" },
				bash: {
					".*": "ask",
					"^make\\b": "allow",
					"^npm (test|ci)$": "allow",
					"^cargo \\w+": "allow",
					"^make ship ": "deny",
				},
			},
		});
		expect(result.user).toEqual([
			"deny Edit(//**/gen/**)",
			"ask Edit(//**/*.lock)",
			"ask Edit(//**/*.sum)",
			"allow Bash(make *)",
			"allow Bash(npm test)",
			"allow Bash(npm ci)",
			"hardDenyPatterns ^make ship[ ]",
		]);
		expect(verdicts(result, "make ship now", "make shipping")).toEqual(["deny", "allow"]);
		expect(result.report).toContain("you can override it at the prompt");
		expect(result.report).toContain("an allow rule here takes no regular expression");
	});

	it("pi-permission-layers: lists up to the level allow, and the others ask or block", async () => {
		const overrides = {
			low: ["just lint", "fvm *"],
			medium: ["git commit *"],
			high: ["helm *"],
			dangerous: ["Git C*"],
		};
		const permissionConfig = { overrides, prefixMappings: [{ from: "fvm flutter", to: "flutter" }] };
		const settings = { theme: "dark", permissionLevel: "medium", permissionConfig };
		const asks = await imported({ [LAYERS]: settings });
		expect(asks.user).toEqual(["allow Bash(just lint)", "ask Bash(helm **)", "ask Bash(Git C*)", "ask Bash(git c*)"]);
		const blocks = await imported({ [LAYERS]: { ...settings, permissionMode: "block" } });
		expect(blocks.user).toContain("deny Bash(helm **)");
		const misspelt = await imported({ [LAYERS]: { ...settings, permissionLevel: "medum" } });
		expect(misspelt.user).toEqual(["ask Bash(Git C*)", "ask Bash(git c*)"]);
		expect((await imported({ [LAYERS]: { theme: "dark" } })).report).not.toContain("layers");
	});
});

describe("saving", () => {
	const rules = { permission: { bash: { "make *": "allow", "make ship": { action: "deny", reason: "CI ships" } } } };

	it("keeps our file's content, leaves theirs alone, and adds nothing the second time", async () => {
		const mine = '// Mine\n{\n\t"permissions": {\n\t\t"allow": [\n\t\t\t"Bash(make:*)" // old\n\t\t]\n\t}\n}\n';
		const workspace = workspaceWith({
			files: { [SYSTEM]: rules, [MINIMAL]: { bash: { "^helm": "deny" } }, [USER]: mine },
		});
		const textOf = (name) => readFileSync(workspace.path(name), "utf8");
		const theirs = textOf(SYSTEM);
		expect((await importInto(workspace)).user).toEqual(["deny Bash(make ship)", "hardDenyPatterns ^helm"]);
		const ours = textOf(USER);
		expect(ours).toContain('"Bash(make:*)" // old');
		const again = await importInto(workspace);
		expect(again.user).toEqual([]);
		expect(again.report).toContain("Already in ~/.pi/agent/auto-mode.json: 2 rules");
		expect([textOf(USER), textOf(SYSTEM)]).toEqual([ours, theirs]);
	});

	it("keeps a project's rules with the folder that they were for", async () => {
		const workspace = workspaceWith({ files: { [`web/${SYSTEM_PROJECT}`]: rules } });
		const result = await importInto({ places: findPlaces({ ...workspace, cwd: workspace.path("web") }) });
		expect(verdicts(result, "make lint", "make ship")).toEqual(["allow", "deny"]);
		expect([USER, PROJECT, `web/${PROJECT}`].map((name) => existsSync(workspace.path(name)))).toEqual([
			false,
			false,
			true,
		]);
	});

	it("takes only the restrictions of a file that came with the project, until it is trusted", async () => {
		const workspace = workspaceWith({ committed: { [SYSTEM_PROJECT]: rules } });
		const wary = await importInto(workspace);
		expect(verdicts(wary, "make lint", "make ship")).toEqual(["review", "deny"]);
		expect(wary.report).toMatch(/need your trust.*\n +allow Bash\(make \*\)/);
		expect(verdicts(await importInto(workspace, { withUntrusted: true }), "make lint")).toEqual(["allow"]);
	});

	it("lets a project's denial leave the user's allow for other projects", async () => {
		const result = await imported({
			[PERMISSIONS]: { permissions: { allow: ["Bash(make lint)"] } },
			[PERMISSIONS_PROJECT]: { permissions: { deny: ["Bash(make *)"] } },
		});
		expect(result).toMatchObject({ user: ["allow Bash(make lint)"], project: ["deny Bash(make **)"] });
	});
});

describe("bad input", () => {
	it.each([
		['{ "permission": { "bash": { "make *": "allow", "rm *": "Deny" } } }', "must be one of", ["deny Bash(rm *)"]],
		['{ "permission": { "bash": { "make *": "allow" } }, "debugLog": "no" }', "must be true or false", []],
		['{ "permissions": {} }', 'the nearest is "permission"', []],
		['{ "permission": { "bash": { "make *": "allow" } ', "line 1, column 49, a closing } is missing", []],
		['{ "permission": ["bash"] }', '"permission" must be an object', []],
		[
			{ permission: { bash: Object.fromEntries(Array.from({ length: 1001 }, (_, n) => [`make t${n}`, "allow"])) } },
			"passes the limit of 1000 rules",
			[],
		],
	])("names the fault, and takes no allow (%#)", async (content, fault, saved) => {
		const { user, report } = await imported({ [SYSTEM]: content });
		expect(report).toContain(fault);
		expect(user).toEqual(saved);
	});

	it("reads UTF-16 with CRLF, shows no secret, and keeps text as text", async () => {
		const token = `ghp_${"a1B2".repeat(9)}`;
		const bash = { [`deploy --token ${token}`]: "allow", "make \u001b[2J": "deny" };
		const text = JSON.stringify({ permission: { bash } }, null, 2).replaceAll("\n", "\r\n");
		const { user, report } = await imported({ [SYSTEM]: utf16le(`\uFEFF${text}`) });
		expect(user).toEqual(["deny Bash(make \u001b[2J)"]);
		expect(report).not.toContain(token);
		expect(report).toContain("make \\x1b[2J");
	});
});
