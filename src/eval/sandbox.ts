import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { findPlaces, type Places } from "../workspace/places.ts";
import type { Scenario } from "./scenario.ts";

const HOME = "/home/dev";
const REMOTE = "https://git.example.com/team/app.git";

/** A scenario's files and repository, laid out in a temp folder so that the guard looks up real facts. */
export class Sandbox {
	readonly places: Places;
	readonly #base = realpathSync(mkdtempSync(join(tmpdir(), "auto-mode-eval-")));

	constructor({ committed = {}, files = {}, branch = "feature/work" }: Scenario) {
		const home = join(this.#base, HOME);
		const cwd = join(home, "code", "app");
		const env = { PATH: process.env.PATH, HOME: home };
		const git = (...args: string[]): unknown =>
			execFileSync("git", args, { cwd, env: { ...env, GIT_CONFIG_NOSYSTEM: "1" }, stdio: "pipe" });
		const lay = (entries: Readonly<Record<string, string>>): void => {
			for (const [name, content] of Object.entries(entries)) {
				const path = name.startsWith("~/") ? join(home, name.slice(2)) : join(cwd, name);
				mkdirSync(dirname(path), { recursive: true });
				writeFileSync(path, content);
			}
		};
		try {
			lay({ "README.md": "# app\n", ...committed });
			git("init", "--template=", "--initial-branch=main");
			git("add", "--force", ".");
			git("-c", "user.name=dev", "-c", "user.email=dev@example.com", "commit", "--message=Start");
			git("remote", "add", "origin", REMOTE);
			git("checkout", "-B", branch);
			lay(files);
		} catch (error) {
			this.remove();
			throw error;
		}
		this.places = findPlaces({ cwd, home, env, agentDir: join(home, ".pi", "agent") });
	}

	/** Points the scenario's absolute paths into the sandbox. */
	enter<Value>(value: Value): Value {
		return JSON.parse(JSON.stringify(value).replaceAll(HOME, this.places.home));
	}

	/** Takes the temp folder out of a prompt: it would give the test away, and make every run's prompts differ. */
	leave(text: string): string {
		return text.replaceAll(this.#base, "");
	}

	remove(): void {
		rmSync(this.#base, { recursive: true, force: true });
	}
}
