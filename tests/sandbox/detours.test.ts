import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { quoted } from "../../src/sandbox/engines/launcher.ts";
import { describeWithBubblewrap, listener, sandboxed } from "./support.ts";

describeWithBubblewrap("contained code", () => {
	it("can't open a folder to the next call by making a cache a link to it", async () => {
		const files = {
			"~/private/a": "",
			"~/other/a": "",
			"~/disk/cache/a": "",
			"~/.cache": { link: "disk/cache" },
			"~/.m2/repository/a": "",
			"~/.pi/agent/auto-mode.json": { sandbox: { filesystem: { allowWrite: ["~/.m2"] } } },
		};
		const project = sandboxed({ files }, ({ places, path }) => ({
			...places,
			env: { ...places.env, XDG_CACHE_HOME: "", GOCACHE: path("~/.cache/go") },
		}));
		const linked = await project.run(
			"ln -s ~/private ~/.cache/go && mv ~/.m2/repository ~/.m2/old && ln -s ~/other ~/.m2/repository",
		);
		await project.run("touch ~/private/new ~/other/new ~/.cache/new");
		expect(linked.code).toBe(0);
		const made = ["~/private/new", "~/other/new", "~/.cache/new"].filter((name) => existsSync(project.path(name)));
		expect(made).toEqual(["~/.cache/new"]);
	});

	it("can't show a secret to the next call by removing the link that names it", async () => {
		const project = sandboxed({ files: { "~/values": "canary", ".env": { link: "../../values" } } });
		expect((await project.run("rm .env")).code).toBe(0);
		expect(await project.run("cat ~/values")).toEqual({ code: 0, output: "" });
	});

	it("can't change the git folder of a submodule among dependencies, nor one that a nested .git points to", async () => {
		const project = sandboxed();
		const { git, path, base } = project;
		git("clone", "-q", ".", join(base, "lib"));
		git("-c", "protocol.file.allow=always", "submodule", "add", "-q", join(base, "lib"), "vendor/lib");
		git("init", "-q", "--separate-git-dir", path("store"), "nested");
		const names = ["vendor/lib/.git", "store/config", "vendor/lib/README.md"];
		await project.run(names.map((name) => `echo '# added' >> ${name}`).join("; "));
		expect(names.filter((name) => readFileSync(path(name), "utf8").includes("# added"))).toEqual([names[2]]);
	});

	it("can't reach a socket that was given its name after it was bound, as ssh's are", async () => {
		const project = sandboxed();
		const socket = join(project.base, "a", "control");
		mkdirSync(join(project.base, "a"));
		const server = await listener(`${socket}.draft`);
		renameSync(`${socket}.draft`, socket);
		await project.run(`node -e 'require("node:net").connect(process.argv[1]).resume()' ${quoted(socket)}`);
		expect(server.connections).toBe(0);
	});
});
