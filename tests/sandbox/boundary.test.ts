import { chmodSync, mkdirSync, rmdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { findPlaces } from "../../src/workspace/places.ts";
import { sandboxed } from "./support.ts";

const USER = "~/.pi/agent/auto-mode.json";
const filesNamed = (names: string[]) => Object.fromEntries(names.map((name) => [name, "x\n"]));

function expectAccess(project, expected: Record<string, string[]>) {
	const { boundary } = project.boundaries.draw([]);
	const wanted = Object.entries(expected).flatMap(([access, names]) => names.map((name) => [name, access]));
	const found = wanted.map(([name]) => [name, boundary.accessTo(project.path(name))]);
	expect(Object.fromEntries(found)).toEqual(Object.fromEntries(wanted));
}

describe("the boundary", () => {
	it("opens the workspace and caches, and closes what is protected or secret", () => {
		const expected = {
			write: [
				...["src/a.ts", "node_modules/x/.idea/a", "node_modules/x/key.pem", "dist/package.json", "model.pth"],
				...[
					"env/.env/lib/a.py",
					"src/secrets/index.ts",
					"~/.cache/uv/.git",
					"~/.npm/_cacache/a",
					"~/.cargo/registry/a",
				],
			],
			read: [
				...["package.json", "packages/a/package.json", ".vscode/tasks.json", "docs/AGENTS.md", "auto-mode.json"],
				...["~/notes.txt", "~/.bashrc", "~/.cargo/bin/cargo", "~/.cargo/config.toml", "~/.cache/p10k-prompt.zsh"],
				...[
					"~/.npm/_npx/a",
					"~/.cache/pre-commit/a",
					"~/code/other/a.ts",
					"~/.pi/agent/extensions/a.ts",
					"~/conda/ssl/cacert.pem",
				],
			],
			hidden: [
				...[".env", "a/b/c/d/e/.env.local", "dist/.env", "~/.ssh/config", "~/.aws/config", "~/.npmrc"],
				...["~/.cargo/credentials.toml", "~/.config/tool/credentials.json", "~/.cache/huggingface/token"],
				...["~/code/other/.env", "~/.pi/agent/auth.json", "~/.pi/agent/auto-mode/trust.json", "~/.pi/agent/sessions/a"],
			],
		};
		const files = { ...filesNamed(Object.values(expected).flat()), "auto-mode.json": {} };
		expectAccess(sandboxed({ files }), { ...expected, read: [...expected.read, ".git/index"] });
	});

	it("follows the user's rules and lists, wherever they point", () => {
		const permissions = {
			deny: ["Read(data/**)", "Read(~/docs/**/*.odt)", "Edit(*.lock)"],
			ask: ["Read(node_modules/x/a)"],
		};
		const filesystem = {
			allowWrite: ["~/out", "~/.tool"],
			denyRead: ["~/mail", "*.csv"],
			denyWrite: ["./gen", "~/.npm"],
		};
		const expected = {
			write: ["~/out/a", "~/.tool/a", "src/gen/a"],
			read: ["a/b.lock", "gen/a", "~/docs/a.txt", "~/.npm/a", "~/out/.bashrc"],
			hidden: ["data/a", "~/docs/a/b/c/d/e.odt", "node_modules/x/a", "~/mail/a", "a/b.csv", "~/.tool/credentials.json"],
		};
		const files = { ...filesNamed(Object.values(expected).flat()), [USER]: { permissions, sandbox: { filesystem } } };
		expectAccess(sandboxed({ files }), expected);
	});

	it("leaves committed test data and plain settings readable, as git could show them anyway", () => {
		const committed = {
			...filesNamed(["tests/key.pem", "tests/edited.pem", "config/secrets.json"]),
			".npmrc": "fund=false",
		};
		expectAccess(sandboxed({ committed, files: { "tests/edited.pem": "mine" } }), {
			write: ["tests/key.pem"],
			read: [".npmrc"],
			hidden: ["tests/edited.pem", "config/secrets.json"],
		});
	});

	it("closes what links lead to, as a dotfiles manager lays them out", () => {
		const files = {
			...filesNamed([
				"~/dotfiles/ssh/id",
				"shell/rc",
				"skills/a.md",
				"values.txt",
				"scripts/hook",
				"tools/hooks/pre-push",
			]),
			"~/.ssh": { link: "dotfiles/ssh" },
			"~/.bashrc": { link: "code/app/shell/rc" },
			"~/.aws": { link: "gone" },
			".claude/skills": { link: "../skills" },
			".env": { link: "values.txt" },
			".git/hooks/pre-commit": { link: "../../scripts/hook" },
		};
		const project = sandboxed({ files });
		project.git("config", "core.hooksPath", "tools/hooks");
		expectAccess(project, {
			read: ["shell/rc", "skills/a.md", "scripts/hook", "tools/hooks/pre-push"],
			hidden: ["~/dotfiles/ssh/id", "values.txt"],
		});
	});

	it("opens nothing through a link that contained code could have made, nor a folder of the PATH", () => {
		const files = {
			...filesNamed(["~/private/a", "~/.cache/tool/bin/ls"]),
			out: { link: "../../private" },
			[USER]: { sandbox: { filesystem: { allowWrite: ["out"] } } },
		};
		const project = sandboxed({ files }, ({ places, path }) => ({
			...places,
			env: { PATH: `${path("~/.cache/tool/bin")}:${places.env.PATH}`, XDG_CACHE_HOME: "", GOCACHE: places.home },
		}));
		expectAccess(project, { read: ["~/private/a", "~/.cache/tool/bin/ls"] });
	});

	it("does not follow a workspace in temp that has been swapped for a link", () => {
		const project = sandboxed({ files: { "~/private/a": "" } }, ({ base, agentDir, home, env }) => {
			mkdirSync(join(base, "work"));
			return findPlaces({ cwd: join(base, "work"), agentDir, home, env });
		});
		rmdirSync(project.places.root);
		symlinkSync(project.path("~/private"), project.places.root);
		expect(project.accessTo("~/private/a")).toBe("read");
	});

	it("closes a worktree's git folders, also where they lie in temp", () => {
		const project = sandboxed({}, ({ base, git, agentDir, home, env }) => {
			git("clone", "-q", ".", join(base, "main"));
			git("-C", join(base, "main"), "worktree", "add", "-q", join(base, "tree"));
			return findPlaces({ cwd: join(base, "tree"), agentDir, home, env });
		});
		const { boundary } = project.boundaries.draw([]);
		const names = ["tree/README.md", "tree/.git", "main/.git/hooks", "main/.git/worktrees/tree/HEAD"];
		expect(names.map((name) => boundary.accessTo(join(project.base, name)))).toEqual(["write", "read", "read", "read"]);
	});

	it("sees a secret that came since the last call, and closes what undo could not keep", () => {
		const project = sandboxed({ files: { "big.db": "x" } });
		expect(project.accessTo("src/.env")).toBe("write");
		project.write({ "src/.env": "A=1" });
		expect(project.accessTo("src/.env")).toBe("hidden");
		expect(project.boundaries.draw([project.path("big.db")]).boundary.accessTo(project.path("big.db"))).toBe("read");
	});

	it.skipIf(process.getuid() === 0)("hides a folder that it can't list", () => {
		const project = sandboxed();
		mkdirSync(project.path("shut"), { mode: 0o100 });
		expect(project.accessTo("shut")).toBe("hidden");
		chmodSync(project.path("shut"), 0o700);
	});

	it("takes one mount for a whole folder, and refuses to take more than it can bear", () => {
		const files = filesNamed(Array.from({ length: 1_100 }, (_, index) => `data/${index}.csv`));
		const denying = (rule: string) => sandboxed({ files: { ...files, [USER]: { permissions: { deny: [rule] } } } });
		expect(denying("Read(data/**)").accessTo("data/7.csv")).toBe("hidden");
		expect(() => denying("Read(*.csv)").boundaries.draw([])).toThrow("over 1,000 paths");
	});
});
