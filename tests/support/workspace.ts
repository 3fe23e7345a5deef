import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { findPlaces } from "../../src/workspace/places.ts";

/** By path from the project, or from home with `~/`: text, bytes, `{ link }` for a symlink, or any other value as JSON. */
export type Files = Record<string, string | Uint8Array | object>;

export type Workspace = ReturnType<typeof makeWorkspace>;

/** A throw-away home that holds the git project `~/code/app`. Call `remove` when done. */
export function makeWorkspace({ committed = {}, files = {} }: { committed?: Files; files?: Files } = {}) {
	const base = realpathSync(mkdtempSync(join(tmpdir(), "auto-mode-test-")));
	const home = join(base, "home");
	const cwd = join(home, "code", "app");
	const agentDir = join(home, ".pi", "agent");
	const env = { PATH: process.env.PATH, HOME: home };

	const path = (name: string) => (name.startsWith("~/") ? join(home, name.slice(2)) : join(cwd, name));
	const git = (...args: string[]) =>
		execFileSync("git", ["-c", "user.name=dev", "-c", "user.email=dev@example.com", ...args], {
			cwd,
			env,
			encoding: "utf8",
			stdio: "pipe",
		});
	const write = (entries: Files) => {
		for (const [name, content] of Object.entries(entries)) {
			mkdirSync(dirname(path(name)), { recursive: true });
			if (typeof content === "string" || content instanceof Uint8Array) writeFileSync(path(name), content);
			else if ("link" in content) symlinkSync(String(content.link), path(name));
			else writeFileSync(path(name), JSON.stringify(content, null, 2));
		}
	};

	mkdirSync(agentDir, { recursive: true });
	write({ "README.md": "# app\n", "src/index.ts": "export {};\n", ...committed });
	git("init", "-b", "main");
	git("add", "--force", ".");
	git("commit", "-m", "Start");
	git("remote", "add", "origin", "https://git.example.com/team/app.git");
	write(files);

	const places = findPlaces({ cwd, agentDir, home, env });
	const remove = () => rmSync(base, { recursive: true, force: true });
	return { base, home, cwd, agentDir, env, places, path, git, write, remove };
}
