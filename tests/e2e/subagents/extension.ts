import { AsyncResource } from "node:async_hooks";
import { existsSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as host from "@mariozechner/pi-coding-agent";
import { Type } from "@sinclair/typebox";
import { OBSERVED_FIELD } from "../../../scripts/support/observations.ts";

const child = Type.Object({
	task: Type.String(),
	name: Type.Optional(Type.String()),
	cwd: Type.Optional(Type.String()),
	/** It loads the installed extensions, and so the guard. Otherwise it has no `tool_call` handler at all. */
	loadsAll: Type.Optional(Type.Boolean()),
	/** Its owner puts a hook of its own in place of pi's. */
	ownHook: Type.Optional(Type.Boolean()),
	/** It runs in the background, once this file is there. */
	after: Type.Optional(Type.String()),
});

/** Runs subagents inside pi's process, as the packages on npm do. Their calls really run. */
export default function subagents(pi: host.ExtensionAPI): void {
	pi.on("before_provider_request", ({ payload }) => ({ ...(payload as object), [OBSERVED_FIELD]: true }));
	pi.registerTool({
		name: "delegate",
		label: "Delegate",
		description: "Runs subagents side by side",
		parameters: Type.Object({ children: Type.Array(child) }),
		async execute(_id, { children }, _signal, _update, { cwd }) {
			const told = await Promise.all(children.map((one) => run(one, cwd)));
			return { content: [{ type: "text", text: told.join("\n") }], details: {} };
		},
	});
	// A key press reaches its handler with no trace of any session's work.
	const asFromKey = AsyncResource.bind(run);
	pi.registerCommand("delegate", { handler: async (task, { cwd }) => void (await asFromKey({ task }, cwd)) });
	pi.registerCommand("renew", { handler: async (_, ctx) => void (await ctx.newSession()) });
}

async function run({ task, name, cwd: folder = ".", loadsAll = false, ownHook = false, after }, parentFolder: string) {
	const [cwd, agentDir] = [resolve(parentFolder, folder), host.getAgentDir()];
	const extensionFactories = loadsAll ? [] : [subagents, host.createCodemodeExtension?.()].filter(Boolean);
	const resourceLoader = new host.DefaultResourceLoader({ cwd, agentDir, noExtensions: !loadsAll, extensionFactories });
	await resourceLoader.reload();
	const sessionManager = host.SessionManager.inMemory();
	const { session } = await host.createAgentSession({ cwd, resourceLoader, sessionManager });
	if (name) session.setSessionName(name);
	await session.bindExtensions({});
	if (ownHook) session.agent.beforeToolCall = async () => undefined;

	const work = async () => {
		while (after && !existsSync(join(parentFolder, after))) await sleep(20);
		for (const prompt of task.split("\n\n")) await session.prompt(prompt);
		const results = session.messages.filter(({ role }) => role === "toolResult");
		return results.flatMap(({ content }) => content.map(({ text }) => text)).join("\n");
	};
	if (!after) return work();
	work().then((told) => writeFileSync(join(parentFolder, `${after}.done`), told));
	return "Started.";
}
