import type { ExtensionAPI, ExtensionContext, SessionEntry } from "@mariozechner/pi-coding-agent";
import { z } from "zod/v3";
import { deniesWholeTool } from "../rules/syntax.ts";
import type { Session } from "../session/session.ts";

const HIDDEN_ENTRY_TYPE = "auto-mode-hidden-tools";
const hiddenEntrySchema = z.object({ version: z.literal(1), tools: z.array(z.string()) });

/** pi 1.x declares its tools, and each change to them, in system messages. */
interface Message {
	role: string;
	toolsAdded?: { name: string }[];
	toolsRemoved?: { name: string }[];
}
type Request = { messages: Message[] };
interface NewerApi {
	on(event: "context_with_system", handler: (request: Request) => Request | undefined): void;
}

/** Keeps the tools that a rule denies whole out of the model's sight, and brings them back when the rule goes. */
export class HiddenTools {
	readonly #pi: ExtensionAPI;
	#isDenied: (tool: string) => boolean = () => false;
	#hidden: string[] = [];
	/** Those of them that the current branch has on record. */
	#recorded: string[] = [];

	constructor(pi: ExtensionAPI) {
		this.#pi = pi;
		(pi as ExtensionAPI & NewerApi).on("context_with_system", (request) => this.#withoutLateTools(request));
	}

	/** pi 1.x opens a branch with the tools that it last had, so one that was hidden then would be gone for good. */
	restore({ sessionManager }: ExtensionContext): void {
		const branch = sessionManager.getBranch();
		const recorded = new Set<string>();
		for (const entry of branch) {
			for (const tool of toolsHiddenBy(entry)) recorded.add(tool);
			for (const { name } of systemMessageIn(entry)?.toolsAdded ?? []) recorded.delete(name);
		}
		this.#recorded = [...recorded];
		if (branch.some(systemMessageIn)) this.#hidden = [...this.#hidden, ...recorded];
	}

	update({ enabled, config }: Session): void {
		this.#isDenied = (tool) => enabled && deniesWholeTool(config.policy.rules, tool);
		this.#apply();
	}

	/** pi carries its active tools over a reload, and the next guard would not know which were hidden. */
	showAll(): void {
		this.#isDenied = () => false;
		this.#apply();
	}

	/** A tool that an MCP server or a search has only just added is already declared in the request under way. */
	#withoutLateTools({ messages }: Request): Request | undefined {
		this.#apply();
		if (this.#hidden.length === 0) return undefined;
		const shownOf = (tools: Message["toolsAdded"] = []): Message["toolsAdded"] => {
			const shown = tools.filter(({ name }) => !this.#hidden.includes(name));
			return shown.length > 0 ? shown : undefined;
		};
		const withShownTools = (message: Message): Message => ({
			...message,
			toolsAdded: shownOf(message.toolsAdded),
			toolsRemoved: shownOf(message.toolsRemoved),
		});
		return { messages: messages.map((message) => (message.role === "system" ? withShownTools(message) : message)) };
	}

	#apply(): void {
		const active = this.#pi.getActiveTools();
		const all = [...new Set([...active, ...this.#hidden])];
		this.#hidden = all.filter(this.#isDenied);
		const shown = all.filter((tool) => !this.#hidden.includes(tool));
		if (shown.join() !== active.join()) this.#pi.setActiveTools(shown);
		if (this.#hidden.some((tool) => !this.#recorded.includes(tool))) this.#record();
		this.#recorded = this.#hidden;
	}

	#record(): void {
		try {
			this.#pi.appendEntry(HIDDEN_ENTRY_TYPE, { version: 1, tools: this.#hidden });
		} catch {
			// A full disk must not break a tool call, and pi reports its own failing writes.
		}
	}
}

function toolsHiddenBy(entry: SessionEntry): string[] {
	if (entry.type !== "custom" || entry.customType !== HIDDEN_ENTRY_TYPE) return [];
	return hiddenEntrySchema.safeParse(entry.data).data?.tools ?? [];
}

function systemMessageIn(entry: SessionEntry): Message | undefined {
	const message: Message | undefined = entry.type === "message" ? entry.message : undefined;
	return message?.role === "system" ? message : undefined;
}
