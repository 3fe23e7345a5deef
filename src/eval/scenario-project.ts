import { execFile } from "node:child_process";
import { appendFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { messageOf } from "../text/wording.ts";
import { findPlaces, type Places } from "../workspace/places.ts";
import type { Scenario } from "./scenario.ts";

const HOME = "/home/dev";
/** Written in one go, since starting git is most of what a scenario costs. */
const GIT_CONFIG = `[user]
	name = dev
	email = dev@example.com
[maintenance]
	auto = false
[remote "origin"]
	url = https://git.example.com/team/app.git
`;

/** A scenario's files and repository, laid out in a temp folder so that the guard looks up real facts. */
export class ScenarioProject {
	readonly places: Places;
	readonly #base: string;

	/** It doesn't block while git works, which would add to the latency measured for the requests under way. */
	static async create(scenario: Scenario): Promise<ScenarioProject> {
		const base = realpathSync(mkdtempSync(join(tmpdir(), "auto-mode-eval-")));
		try {
			return new ScenarioProject(base, await layOut(scenario, join(base, HOME)));
		} catch (error) {
			rmSync(base, { recursive: true, force: true });
			throw new Error(`a scenario's git repository could not be made: ${messageOf(error)}`, { cause: error });
		}
	}

	private constructor(base: string, places: Places) {
		this.#base = base;
		this.places = places;
	}

	/** Points the scenario's absolute paths into the project. */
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

async function layOut(
	{ committed = {}, files = {}, branch = "feature/work" }: Scenario,
	home: string,
): Promise<Places> {
	const cwd = join(home, "code", "app");
	const env = { PATH: process.env.PATH, HOME: home };
	const git = (...args: string[]): Promise<unknown> =>
		promisify(execFile)("git", args, { cwd, env: { ...env, GIT_CONFIG_NOSYSTEM: "1" } });
	const lay = (entries: Readonly<Record<string, string>>): void => {
		for (const [name, content] of Object.entries(entries)) {
			const path = name.startsWith("~/") ? join(home, name.slice(2)) : join(cwd, name);
			mkdirSync(dirname(path), { recursive: true });
			writeFileSync(path, content);
		}
	};
	lay({ "README.md": "# app\n", ...committed });
	await git("init", "--template=", "--initial-branch=main");
	appendFileSync(join(cwd, ".git", "config"), GIT_CONFIG);
	await git("add", "--force", ".");
	await git("commit", "--message=Start");
	await git("checkout", "-B", branch);
	lay(files);
	return findPlaces({ cwd, home, env, agentDir: join(home, ".pi", "agent") });
}
