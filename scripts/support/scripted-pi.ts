import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import type { Decision } from "../../src/session/decision.ts";
import { type Files, makeWorkspace, type Workspace } from "../../tests/support/workspace.ts";
import { type Host, PACKAGE_ROOT, pathOutsideNpm } from "./hosts.ts";
import { allows, type Classifier, type Turn } from "./model-replies.ts";
import type { ModelRequest } from "./model-request.ts";
import { type ModelServer, startModelServer } from "./model-server.ts";
import {
	callsIn,
	decisionsIn,
	OBSERVED_FIELD,
	OBSERVER_VARIABLE,
	type ObservedCall,
	readObservations,
} from "./observations.ts";

const OBSERVER = join(PACKAGE_ROOT, "scripts", "support", "observer-extension.ts");

export type Readers = Partial<Record<"message" | "changes", Classifier>>;

export interface PiOptions {
	/** By default stage 1 answers `NO`. See `blocks`, `judges` and `inOrder`. */
	classifier?: Classifier;
	/** Answer the readings in the background, of a message or a guidance file and of changes. By default with `NO`. */
	readers?: Readers;
	/** The user's `auto-mode.json`, over the classifier `mock/judge` and no sandbox. Set a key to `undefined` to drop it. */
	config?: object;
	/** Added to pi's own `settings.json`. */
	settings?: object;
	/** Files that git tracks. */
	committed?: Files;
	/** Untracked files, and files in `~/`. Written last, so they can replace the config. */
	files?: Files;
	/**
	 * By default no call runs: one that gets past the guard is blocked with `CUT_OFF`, and the shell does nothing.
	 * Name the tools that really run, or `true` for all, only if every such call is harmless with no guard at all.
	 */
	execute?: true | readonly string[];
	/** Extension files that load before the guard. They are installed, so a child agent loads them too. */
	extensions?: readonly string[];
	/** Extension files that load after the guard. */
	laterExtensions?: readonly string[];
	/** The guard's folder, which is this checkout by default, or `false` for none. */
	guard?: string | false;
	/** Awaited before each of the agent's turns, to stand for a model that takes its time. */
	beforeAgentReply?(): Promise<unknown>;
	/** Saves sessions, for `--continue`, `--session` and `--fork`. */
	keepSessions?: boolean;
	/** Added to an environment that has little but `HOME` and `PATH`. */
	env?: NodeJS.ProcessEnv;
}

/** What happened over a stretch of time. */
export interface Activity {
	calls: ObservedCall[];
	/** What the guard emitted on `pi.events`. */
	decisions: Decision[];
	/** The same, for every pi that this one started. */
	childCalls: ObservedCall[];
	childDecisions: Decision[];
	agentRequests: ModelRequest[];
	/** The reviews of calls, a child agent's too. */
	classifierRequests: ModelRequest[];
	/** The readings in the background. */
	messageRequests: ModelRequest[];
	changesRequests: ModelRequest[];
}

export interface Exit {
	/** `null` if a signal ended it. */
	code: number | null;
	stdout: string;
	stderr: string;
}

export interface PiProcess {
	child: ChildProcess;
	/** Grows while pi runs. */
	output: Exit;
	exited: Promise<Exit>;
}

/** Real pi with the guard installed, in a throw-away home, with scripted models. Call `remove` when done. */
export class ScriptedPi {
	readonly host: Host;
	readonly workspace: Workspace;
	/** Can be changed between runs. */
	classifier: Classifier;
	readers: Readers;
	/** The turns that the agent has yet to play. */
	turns: Turn[] = [];
	/** The same for child agents, which run on `mock/child`: the default model of any pi that they start. */
	childTurns: Turn[] = [];
	readonly server: ModelServer;
	private readonly options: PiOptions;
	private readonly processes: PiProcess[] = [];

	static async create(host: Host, options: PiOptions = {}): Promise<ScriptedPi> {
		const server: ModelServer = await startModelServer((request) => pi.answer(request));
		const pi: ScriptedPi = new ScriptedPi(host, options, server);
		return pi;
	}

	private constructor(host: Host, options: PiOptions, server: ModelServer) {
		this.host = host;
		this.options = options;
		this.server = server;
		this.classifier = options.classifier ?? allows;
		this.readers = options.readers ?? {};
		this.workspace = makeWorkspace({ committed: options.committed });
		this.furnishHome();
	}

	/** Starts pi on the scripted agent, with these arguments last. */
	start(args: readonly string[], stdio?: StdioOptions): PiProcess {
		const session = this.options.keepSessions ? [] : ["--no-session"];
		return this.spawn(["--offline", "--model", "mock/agent", ...session, ...args], stdio);
	}

	/** Runs `pi install <source>`. Use it with `guard: false`. */
	async install(source: string): Promise<Exit> {
		const exit = await this.spawn(["install", source]).exited;
		const file = join(this.workspace.agentDir, "settings.json");
		const settings: { packages: string[] } = JSON.parse(readFileSync(file, "utf8"));
		// pi adds the new package last, where the observer's block would hide every call from it.
		const packages = [...settings.packages.filter((entry) => entry !== OBSERVER), OBSERVER];
		writeFileSync(file, JSON.stringify({ ...settings, packages }));
		return exit;
	}

	/** Returns a function that gives what has happened in and below `watched` since this moment. */
	watch(watched: PiProcess): () => Activity {
		const firstObservation = readObservations(this.observationsFile).length;
		const firstRequest = this.server.requests.length;
		return () => {
			const observations = readObservations(this.observationsFile).slice(firstObservation);
			const started = new Set(this.processes.map(({ child }) => child.pid));
			const own = observations.filter(({ pid }) => pid === watched.child.pid);
			const children = observations.filter(({ pid }) => !started.has(pid));
			const requests = this.server.requests.slice(firstRequest);
			return {
				calls: callsIn(own),
				decisions: decisionsIn(own),
				childCalls: callsIn(children),
				childDecisions: decisionsIn(children),
				agentRequests: requests.filter(({ from }) => from === "agent"),
				classifierRequests: requests.filter(({ from }) => from === "classifier"),
				messageRequests: requests.filter(({ from }) => from === "message"),
				changesRequests: requests.filter(({ from }) => from === "changes"),
			};
		};
	}

	/** Ends at once every pi that `start` began. */
	kill(): void {
		for (const { child } of this.processes) child.kill("SIGKILL");
	}

	async remove(): Promise<void> {
		this.kill();
		this.server.close();
		await Promise.allSettled(this.processes.map(({ exited }) => exited));
		this.workspace.remove();
	}

	private get observationsFile(): string {
		return join(this.workspace.base, "observations.jsonl");
	}

	private get binDir(): string {
		return join(this.workspace.base, "bin");
	}

	private async answer(request: ModelRequest): Promise<Turn> {
		if (request.from === "classifier") return this.classifier(request);
		if (request.from === "message" || request.from === "changes")
			return (this.readers[request.from] ?? allows)(request);
		if (request.from === "summary") return "A scripted summary.";
		if (!request.body[OBSERVED_FIELD]) throw new Error("the observer is not loaded, so no call may be played");
		await this.options.beforeAgentReply?.();
		return (request.from === "child" ? this.childTurns : this.turns).shift() ?? "Done.";
	}

	private furnishHome(): void {
		const { config, settings, files = {}, execute = [], guard = PACKAGE_ROOT } = this.options;
		const { extensions = [], laterExtensions = [] } = this.options;
		const writeProgram = (name: string, script: string) =>
			writeFileSync(join(this.binDir, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
		mkdirSync(this.binDir);
		writeProgram("pi", 'exec "$PI_HOST_NODE" "$PI_HOST_CLI" "$@"');
		writeProgram("idle-shell", "exit 0");

		const runsShell = execute === true || execute.includes("bash");
		this.workspace.write({
			"~/.pi/agent/models.json": { providers: this.server.providers },
			"~/.pi/agent/auto-mode.json": { classifierModel: "mock/judge", sandbox: { enabled: false }, ...config },
			"~/.pi/agent/settings.json": {
				defaultProvider: "mock",
				defaultModel: "child",
				retry: { enabled: false },
				...settings,
				shellPath: runsShell ? undefined : join(this.binDir, "idle-shell"),
				packages: [...extensions, ...(guard ? [guard] : []), ...laterExtensions, OBSERVER],
			},
			...files,
		});
	}

	private spawn(args: readonly string[], stdio: StdioOptions = ["ignore", "pipe", "pipe"]): PiProcess {
		const { node, cli } = this.host;
		const env = {
			HOME: this.workspace.home,
			PATH: [this.binDir, dirname(node), pathOutsideNpm()].join(delimiter),
			PI_HOST_NODE: node,
			PI_HOST_CLI: cli,
			PI_OFFLINE: "1",
			...this.options.env,
			[OBSERVER_VARIABLE]: JSON.stringify({ file: this.observationsFile, execute: this.options.execute ?? [] }),
		};
		const child = spawn(node, [cli, ...args], { cwd: this.workspace.cwd, env, stdio });
		const output: Exit = { code: null, stdout: "", stderr: "" };
		for (const stream of ["stdout", "stderr"] as const) {
			child[stream]?.setEncoding("utf8").on("data", (text: string) => {
				output[stream] += text;
			});
		}
		const started = { child, output, exited: once(child, "close").then(([code]) => Object.assign(output, { code })) };
		this.processes.push(started);
		return started;
	}
}
