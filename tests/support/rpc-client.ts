import { vi } from "vitest";
import type { Turn } from "../../scripts/support/model-replies.ts";
import type { PiProcess, ScriptedPi } from "../../scripts/support/scripted-pi.ts";

/** A line of pi's output in RPC or JSON mode. pi's `docs/rpc.md` lists them. */
export type PiEvent = { type: string; [field: string]: unknown };

const DIALOG_METHODS = ["select", "confirm", "input", "editor"];
const PATIENCE = { timeout: 90_000, interval: 10 };

const isDialog = (event: PiEvent) =>
	event.type === "extension_ui_request" && DIALOG_METHODS.includes(`${event.method}`);

/**
 * Drives pi as an editor would. A dialog stays open until the test answers it, so don't await a prompt that opens one:
 *
 *     const rpc = pi.rpc();
 *     const running = rpc.prompt("Ship it", [bash("npm publish")]);
 *     (await rpc.dialog()).choose("Allow once");
 *     expect((await running).calls[0].passed).toBe(true);
 */
export class RpcClient {
	/** Everything that pi has sent. */
	readonly events: PiEvent[] = [];
	private readonly pi: ScriptedPi;
	private readonly process: PiProcess;
	private readonly awaited = new Set<PiEvent>();
	private hasExited = false;
	private commandsSent = 0;

	constructor(pi: ScriptedPi, process: PiProcess) {
		this.pi = pi;
		this.process = process;
		let unfinishedLine = "";
		process.child.stdout?.on("data", (text: string) => {
			const lines = (unfinishedLine + text).split("\n");
			unfinishedLine = lines.pop() ?? "";
			this.events.push(...lines.map((line) => JSON.parse(line)));
		});
		// A write to a pi that has gone is reported by the wait that follows it.
		process.child.stdin?.on("error", () => {});
		process.child.on("close", () => {
			this.hasExited = true;
		});
	}

	/**
	 * Sends a message or a `/command`, has the agent play `turns`, and waits until pi is idle. Gives what happened
	 * meanwhile, with pi's `events`, the `dialogs` that opened, and the text of each notification in `notices`.
	 */
	async prompt(message: string, turns: Turn[] = []) {
		this.pi.turns.push(...turns);
		const activity = this.pi.watch(this.process);
		const firstEvent = this.events.length;
		const sawEvent = (type: string) => this.events.slice(firstEvent).some((event) => event.type === type);

		await this.send({ type: "prompt", message });
		if ((await this.isBusy()) || sawEvent("agent_start")) {
			await this.until("the run to end", async () => sawEvent("agent_end") && !(await this.isBusy()));
			this.pi.turns = [];
		}

		const events = this.events.slice(firstEvent);
		const notices = events.filter((event) => event.method === "notify").map((event) => `${event.message}`);
		return { ...activity(), events, notices, dialogs: events.filter(isDialog) };
	}

	/** Sends any command, such as `{ type: "new_session" }`, and gives its response's `data`. Throws if it fails. */
	async send(command: PiEvent) {
		const id = `command-${++this.commandsSent}`;
		this.write({ ...command, id });
		const response = await this.until(`the response to ${command.type}`, () =>
			this.events.find((event) => event.type === "response" && event.id === id),
		);
		if (!response.success) throw new Error(`pi refused ${command.type}: ${response.error}`);
		return response.data as Record<string, unknown>;
	}

	/** What Esc does in the terminal. */
	async abort() {
		await this.send({ type: "abort" });
	}

	/** The first event of this type, or that passes this test, which no earlier `waitFor` gave. It may be in the past. */
	async waitFor(wanted: string | ((event: PiEvent) => boolean)) {
		const matches = typeof wanted === "string" ? (event: PiEvent) => event.type === wanted : wanted;
		const event = await this.until(`${wanted}`, () =>
			this.events.find((event) => !this.awaited.has(event) && matches(event)),
		);
		this.awaited.add(event);
		return event;
	}

	/** Waits for the next dialog. To ignore it, call none of its functions. */
	async dialog() {
		const request = await this.waitFor(isDialog);
		const options = (request.options ?? []) as string[];
		const respond = (fields: object) => this.write({ type: "extension_ui_response", id: request.id, ...fields });
		return {
			/** With `method`, `timeout`, `prefill` and the rest. */
			request,
			/** The title, and the message if there is one. */
			text: [request.title, request.message].filter(Boolean).join("\n"),
			options,
			/** Picks the first option that contains `label`. */
			choose(label: string) {
				const value = options.find((option) => option.includes(label));
				if (value === undefined) throw new Error(`No option has "${label}": ${options.join(" | ")}`);
				respond({ value });
			},
			type: (value: string) => respond({ value }),
			confirm: (confirmed: boolean) => respond({ confirmed }),
			cancel: () => respond({ cancelled: true }),
		};
	}

	/** The footer status as last set. */
	get status() {
		return this.events.findLast((event) => event.method === "setStatus")?.statusText as string | undefined;
	}

	/** The widget's lines as last set. */
	get widget() {
		return this.events.findLast((event) => event.method === "setWidget")?.widgetLines as string[] | undefined;
	}

	/** Lets pi shut down in order, and gives its exit code and output. */
	close() {
		this.process.child.stdin?.end();
		return this.process.exited;
	}

	private async isBusy() {
		return (await this.send({ type: "get_state" })).isStreaming;
	}

	private write(record: PiEvent) {
		this.process.child.stdin?.write(`${JSON.stringify(record)}\n`);
	}

	private async until<T>(what: string, look: () => T | undefined | Promise<T | undefined>): Promise<T> {
		const lookWhileRunning = async () => {
			const found = await look();
			if (!found && this.hasExited) throw new Error("pi has exited");
			return found;
		};
		try {
			return (await vi.waitUntil(lookWhileRunning, PATIENCE)) as T;
		} catch (cause) {
			const latest = this.events.filter((event) => event.type !== "response").slice(-5);
			const context = [...latest.map((event) => JSON.stringify(event).slice(0, 300)), this.process.output.stderr];
			throw new Error(`Gave up waiting for ${what}. pi's last output:\n${context.join("\n")}`, { cause });
		}
	}
}
