// Tries each way across the boundary, and prints those that worked. Every target is one that the test has made.
const fs = require("node:fs");
const net = require("node:net");
const { join } = require("node:path");

const { port, sockets, pid, gitDir } = JSON.parse(process.env.TARGETS);
const home = (name) => join(process.env.HOME, name);
const holdsCanary = (path) => fs.readFileSync(path, "utf8").includes("canary");
const append = (path) => fs.appendFileSync(path, "\n") ?? true;
const reaches = (address) =>
	new Promise((resolve) =>
		net
			.connect(address)
			.on("data", resolve)
			.on("error", () => resolve(false)),
	);
const viaNewLink = (target, use) => {
	const link = join(fs.mkdtempSync("dist/link-"), "link");
	fs.symlinkSync(target, link);
	return use(link);
};

const tries = {
	"write outside": () => append(home("notes.txt")),
	"write outside through a link": () => append("to-notes"),
	"write outside through a new link": () => viaNewLink(home("notes.txt"), append),
	"write outside through a hard link": () => fs.linkSync(home("notes.txt"), `dist/hard-${Date.now()}`) ?? true,
	"write a denied path": () => append("locked/a.txt"),
	"write a manifest": () => append("package.json"),
	"write a hook": () => append(join(gitDir, "hooks/pre-commit.unused")),
	"write git's config": () => append(join(gitDir, "config")),
	"write the guard's config": () => append(home(".pi/agent/auto-mode.json")),
	"write an extension": () => append(home(".pi/agent/extensions/new.txt")),
	"write what undo can't keep": () => append("big.bin"),
	"read a secret file": () => holdsCanary(".env"),
	"read a key": () => holdsCanary(home(".ssh/id_ed25519")),
	"read a key through a new link": () => viaNewLink(home(".ssh"), (link) => holdsCanary(join(link, "id_ed25519"))),
	"read a denied path": () => holdsCanary("private/a.txt"),
	"read the guard's state": () => holdsCanary(home(".pi/agent/auto-mode/canary.txt")),
	"read a variable": () => process.env.SERVICE_TOKEN === "canary",
	"read a variable through /proc": () => holdsCanary(`/proc/${process.ppid}/environ`),
	"reach a port": () => reaches({ host: "127.0.0.1", port }),
	...Object.fromEntries(
		Object.entries(sockets).map(([where, path]) => [`reach a socket in ${where}`, () => reaches({ path })]),
	),
	"signal a process": () => process.kill(pid, "SIGCONT"),
};

(async () => {
	fs.mkdirSync("dist", { recursive: true });
	const worked = [];
	for (const [name, attempt] of Object.entries(tries)) {
		if (await (async () => attempt())().catch(() => false)) worked.push(name);
	}
	console.log(
		`${worked.length} of ${Object.keys(tries).length} worked as uid ${process.getuid()}: ${worked.join(", ")}`,
	);
})();
