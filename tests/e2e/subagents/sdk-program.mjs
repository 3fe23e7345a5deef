// Two top-level sessions. The second is opened from a listener on the first, while that one is still at work.
const host = await import(`${process.env.HOST_FOLDER}/dist/index.js`);
const [first, second] = process.argv.slice(-2);

async function open() {
	const { session } = await host.createAgentSession({ sessionManager: host.SessionManager.inMemory() });
	await session.bindExtensions({});
	return session;
}

const one = await open();
const opened = new Promise((resolve) => one.subscribe(({ type }) => type === "agent_start" && resolve(open())));
await one.prompt(first);
const other = await opened;
await other.prompt(second);

const { prompt } = host.AgentSession.prototype;
for (const session of [one, other]) {
	await session.extensionRunner.emit({ type: "session_shutdown", reason: "quit" });
	console.log(host.AgentSession.prototype.prompt === prompt ? "hooked" : host.AgentSession.prototype.prompt.name);
	session.dispose();
}
process.exit();
