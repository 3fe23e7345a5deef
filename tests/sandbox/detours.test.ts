import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
	closeSync,
	existsSync,
	mkdirSync,
	openSync,
	readFileSync,
	readSync,
	renameSync,
	rmSync,
	symlinkSync,
	writeFileSync,
	writeSync,
} from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { Before } from "../../src/sandbox/afterwards.ts";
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

	it("can't reach a socket that was bound by a relative name where no search goes", async () => {
		const project = sandboxed({ files: { "target/a": "" } });
		const names = '["target/own.sock", ".git/own.sock"]';
		const serve = `for (const name of ${names}) net.createServer((one) => one.end()).listen(name); console.log("up")`;
		const server = spawn(process.execPath, ["-e", serve], { cwd: project.places.cwd });
		onTestFinished(() => void server.kill());
		await once(server.stdout, "data");
		const connect = `for (const name of ${names}) net.connect(name, () => console.log("reached")).on("error", () => console.log("closed"))`;
		expect((await project.run(`${quoted(process.execPath)} -e ${quoted(connect)}`)).output).toBe("closed\nclosed\n");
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

	it("can't change config that is included at one remove, nor the hooks of a nested repository", async () => {
		const closed = ["tools/b.conf", "tools/c.conf", "lib/own-hooks/pre-commit"];
		const project = sandboxed({
			files: {
				...Object.fromEntries(closed.map((name) => [name, ""])),
				"tools/a.conf": "[include]\npath = b.conf\n",
				"~/.gitconfig": "[include]\npath = code/app/tools/c.conf\n",
			},
		});
		project.git("config", "include.path", "../tools/a.conf");
		project.git("config", "core.hooksPath", "");
		project.git("init", "-q", "lib");
		project.git("-C", "lib", "config", "core.hooksPath", "own-hooks");
		const names = [...closed, "README.md"];
		await project.run(names.map((name) => `echo '# added' >> ${name}`).join("; "));
		expect(names.filter((name) => readFileSync(project.path(name), "utf8").includes("# added"))).toEqual(["README.md"]);
	});

	it("can't read a credential in git's config or a shell's profile, and git still works", async () => {
		const url = "https://dev:k8Jq2mZx7Lp4@git.corp.net/app.git";
		const project = sandboxed({ files: { "~/.bashrc": `export REPO=${url}\n`, "~/.profile": "# plain\n" } });
		project.git("remote", "set-url", "origin", url);
		const result = await project.run("cat .git/config ~/.bashrc ~/.profile; git status -s && git log --format=%s");
		expect(result).toEqual({ code: 0, output: "# plain\nStart\n" });
	});

	it("can't leave an agent's files among source whose folder is named like build output", async () => {
		const project = sandboxed({ committed: { "src/cache/a.ts": "", "out/.gitkeep": "", ".gitignore": "out/*\n" } });
		const before = new Before(project.boundaries.draw([]));
		await project.run("mkdir dist; touch {src/cache,dist,out}/AGENTS.md");
		const { finds } = project.boundaries.findInWritable();
		expect(before.planted(finds, () => true)).toEqual([project.path("src/cache/AGENTS.md")]);
	});

	it.each(["src/cache/.gitignore", ".gitignore"])("can't pass source off as build output in %s", async (name) => {
		const project = sandboxed({ committed: { "src/cache/a.ts": "", ".gitignore": "" } });
		const before = new Before(project.boundaries.draw([]));
		await project.run(`echo '*.md' >> ${name}; touch src/cache/AGENTS.md`);
		const { finds } = project.boundaries.findInWritable();
		expect(before.planted(finds, () => true)).toEqual([project.path("src/cache/AGENTS.md")]);
	});

	it("can't leave or change a tool's settings behind a link in place of .config", async () => {
		const project = sandboxed({ files: { "lib/.config": { link: "own" }, "lib/own/mise/config.toml": "kept" } });
		const before = new Before(project.boundaries.draw([]));
		await project.run(
			"mkdir -p a/mise b/.config; touch a/mise/config.toml; ln -s a .config; ln -s later a/.config; echo x > lib/own/mise/config.toml",
		);
		const { finds } = project.boundaries.findInWritable();
		expect(before.planted(finds, () => true).sort()).toEqual([project.path(".config"), project.path("a/.config")]);
		expect(readFileSync(project.path("lib/own/mise/config.toml"), "utf8")).toBe("kept");
	});

	it("is not run once a closed path has become a link, which would uncover what it leads to", async () => {
		const project = sandboxed({ files: { "~/.ssh/id_rsa": "canary", "lib/Makefile": "" } });
		const beforeStart = () => {
			rmSync(project.path("lib/Makefile"));
			symlinkSync("../../../.ssh", project.path("lib/Makefile"));
		};
		const result = await project.run("cat ~/.ssh/id_rsa", { beforeStart });
		expect(result).toEqual({ code: 1, output: expect.stringContaining("has become a link") });
	});

	// The shell joins a new keyring of its own, which ends with it.
	it.runIf(process.arch === "x64")("can't read a key of the session's keyring", async () => {
		const project = sandboxed();
		const shell = project.path("~/shell");
		const addKey = `my ($type, $name, $text) = qw(user test canary); syscall(250, 1, 0) > 0 or die; $ENV{ID} = syscall(248, $type, $name, $text, 6, -3); exec "/bin/bash", @ARGV`;
		writeFileSync(shell, `#!/bin/sh\nexec perl -e ${quoted(addKey)} -- "$@"\n`, { mode: 0o700 });
		const read = `perl -e '$text = "closed"; syscall(250, 11, $ENV{ID} + 0, $text, 6); print "$text\\n"'`;
		expect(await project.run(read, { shell, prefix: read })).toEqual({ code: 0, output: "canary\nclosed\n" });
	});

	it("is not run beside a name that is not UTF-8, unless that is build output", () => {
		const project = sandboxed({ files: { "dist/a": "", "src/\ufffd": "" } });
		const make = (name: string) => writeFileSync(Buffer.from([...Buffer.from(project.path(name)), 0xe9]), "");
		make("dist/caf");
		make("~/caf");
		expect(project.accessTo("src")).toBe("write");
		make("src/caf");
		expect(() => project.boundaries.draw([])).toThrow(/src\/caf. is not UTF-8/);
	});

	it("can't write to a named pipe in home", async () => {
		const project = sandboxed();
		execFileSync("mkfifo", [project.path("~/pipe")]);
		const pipe = openSync(project.path("~/pipe"), "r+");
		onTestFinished(() => closeSync(pipe));
		await project.run("echo inside > ~/pipe");
		writeSync(pipe, "end");
		const buffer = Buffer.alloc(20);
		expect(buffer.toString("utf8", 0, readSync(pipe, buffer))).toBe("end");
	});

	it("runs, and sees no secret variable, after a prefix that changes IFS", async () => {
		const prefix = "export MY_TOKEN=canary; IFS=$'\\n\\t'";
		expect(await sandboxed().run('echo "[$MY_TOKEN]"', { prefix })).toEqual({ code: 0, output: "[]\n" });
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

	// It only asks, and writes nothing: these settings are the whole machine's.
	it("can't change the kernel's settings, even as root", async () => {
		const command =
			"find /proc/sys/kernel /proc/sys/vm /proc/sys/fs -name core_pattern -o -name swappiness -o -name file-max";
		const result = await sandboxed().run(`${command} | while read -r f; do [ -w $f ] && echo open || echo shut; done`);
		expect(result.output).toMatch(/^(shut\n)+$/);
	});

	it("can't get at what a rule of fixed depth names among dependencies", async () => {
		const filesystem = { denyRead: ["./*/private.txt"], denyWrite: ["./*/*.lock"] };
		const files = { "vendor/private.txt": "canary", "vendor/a.lock": "kept" };
		const project = sandboxed({ files: { ...files, "~/.pi/agent/auto-mode.json": { sandbox: { filesystem } } } });
		const result = await project.run("(echo changed > vendor/a.lock) 2>/dev/null; cat vendor/*");
		expect(result).toEqual({ code: 0, output: "kept" });
	});

	it("can't leave a file that a rule forbids by making its folder a link", async () => {
		const filesystem = { denyWrite: ["./conf/*.yml", "./deep/er/*.yml", "./plain/*.yml"] };
		const project = sandboxed({ files: { "~/.pi/agent/auto-mode.json": { sandbox: { filesystem } } } });
		const before = new Before(project.boundaries.draw([]));
		await project.run("mkdir -p plain g/er; touch g/a.yml g/er/a.yml; ln -s g conf; ln -s g deep");
		const { finds } = project.boundaries.findInWritable();
		expect(before.planted(finds, () => true).sort()).toEqual([project.path("conf"), project.path("deep")]);
	});
});
