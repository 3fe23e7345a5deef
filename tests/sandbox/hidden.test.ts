import { chmodSync, chownSync, linkSync, rmSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Before } from "../../src/sandbox/afterwards.ts";
import { describeWithBubblewrap, listener, sandboxed } from "./support.ts";

describe("the boundary", () => {
	it("closes what pi's own folder links to in the project", () => {
		const files = { "pi/extensions/a.ts": "", "~/.pi/agent/extensions": { link: "../../code/app/pi/extensions" } };
		expect(["pi/extensions", "src"].map(sandboxed({ files }).accessTo)).toEqual(["read", "write"]);
	});

	it.each([
		["~/saved", "hidden"],
		["src", "write"],
	])("hides a session that is saved in %s, whose folder is then %s", (folder, access) => {
		const session = `${folder}/now.jsonl`;
		const { accessTo } = sandboxed({ files: { [session]: "", "src/a.ts": "" } }, ({ places, path }) => ({
			...places,
			sessionFile: path(session),
		}));
		expect([session, folder].map(accessTo)).toEqual(["hidden", access]);
	});

	it.each([
		["~/.m2/settings.xml", "<settings><offline>true</offline></settings>", "read"],
		["~/.m2/settings.xml", "<server><password>a</password></server>", "hidden"],
		["~/.nuget/NuGet/NuGet.Config", '<add key="feed" value="https://feed.example.com" />', "read"],
		["~/.nuget/NuGet/NuGet.Config", '<add key="ClearTextPassword" value="a" />', "hidden"],
	])("takes %s with %s as %s", (name, text, access) => {
		expect(sandboxed({ files: { [name]: text } }).accessTo(name)).toBe(access);
	});

	it("hides a socket that a variable names, though the kernel does not list it by that name", async () => {
		const project = sandboxed({ files: { "~/a/b/c/d/e": "" } }, ({ places, path }) => ({
			...places,
			env: { ...places.env, DOCKER_HOST: `unix://${path("~/a/b/c/d/daemon")}` },
		}));
		await listener(project.path("~/bound"));
		linkSync(project.path("~/bound"), project.path("~/a/b/c/d/daemon"));
		expect(project.accessTo("~/a/b/c/d/daemon")).toBe("hidden");
	});

	it.each(["~/.zshrc.local", "~/.config/fish/conf.d/a.fish", "~/.bashrc.d/work.sh"])(
		"hides %s once it holds a token",
		(name) => {
			const { accessTo, write } = sandboxed({ files: { [name]: "export EDITOR=vi\n" } });
			expect(accessTo(name)).toBe("read");
			write({ [name]: "export TRACKER=ghp_q7Lm2Zt9Rb4Vn8Kc3Wd6Hy1Fs5Jg0PuAeTiO\n" });
			expect(accessTo(name)).toBe("hidden");
		},
	);

	it("hides a token in the user's git config, also outside a repository", () => {
		const files = { "~/.gitconfig": "[github]\n\ttoken = ghp_q7Lm2Zt9Rb4Vn8Kc3Wd6Hy1Fs5Jg0PuAeTiO\n" };
		const { accessTo } = sandboxed({ files }, ({ places }) => ({ ...places, inRepository: false }));
		expect(accessTo("~/.gitconfig")).toBe("hidden");
	});

	it("keeps a folder hidden whose secret link has been removed", () => {
		const { accessTo, path } = sandboxed({ files: { "~/vault/db": "", ".secrets": { link: "../../vault" } } });
		expect(accessTo("~/vault")).toBe("hidden");
		rmSync(path(".secrets"));
		expect(accessTo("~/vault")).toBe("hidden");
	});

	it("closes a folder of the PATH in an additional directory", () => {
		const files = {
			"~/tools/bin/a": "",
			"~/.pi/agent/auto-mode.json": { permissions: { additionalDirectories: ["~/tools"] } },
		};
		const { accessTo } = sandboxed({ files }, ({ places, path }) => ({
			...places,
			env: { ...places.env, PATH: `${path("~/tools/bin")}:${places.env.PATH}` },
		}));
		expect(["~/tools", "~/tools/bin"].map(accessTo)).toEqual(["write", "read"]);
	});

	it("finds a link that was put in the start folder's place", () => {
		const project = sandboxed({ files: { "svc/a": "", "dist/svc/AGENTS.md": "" } }, ({ places, path }) => ({
			...places,
			cwd: path("svc"),
		}));
		const before = new Before(project.boundaries.draw([]));
		rmSync(project.path("svc"), { recursive: true });
		project.write({ svc: { link: "dist/svc" } });
		expect(before.planted(project.boundaries.findInWritable().finds, () => true)).toEqual([project.path("svc")]);
	});

	it("finds again what was set aside after another call, and then made anew", () => {
		const project = sandboxed({ files: { ".pi/extensions/a.txt": "" } });
		const before = new Before(project.boundaries.draw([]));
		const planted = () => before.planted(project.boundaries.findInWritable().finds, () => true);
		expect(planted()).toEqual([]);
		before.noteTakenAway([project.path(".pi")]);
		expect(planted()).toEqual([project.path(".pi")]);
	});

	it("takes a new key for the call's own, and no other secret", () => {
		const project = sandboxed();
		const before = new Before(project.boundaries.draw([]));
		project.write({ "test.key": "", ".env": "", "terraform.tfstate": "", "credentials.json": "" });
		expect(before.newSecrets(project.boundaries.findInWritable().finds)).toEqual([project.path("test.key")]);
	});
});

describeWithBubblewrap("contained code", () => {
	it.runIf(process.getuid() === 0)("starts as root beside a socket in another user's private folder", async () => {
		const project = sandboxed({ files: { "../../../theirs/run/a": "" } });
		const theirs = project.path("../../../theirs");
		await listener(`${theirs}/run/s.sock`);
		chownSync(theirs, 65534, 65534);
		chmodSync(theirs, 0o700);
		expect(await project.run(`ls ${theirs}; echo started`)).toEqual({ code: 0, output: "started\n" });
	});

	it("gets the plain variables of BASH_ENV's file, and not its secret ones", async () => {
		const files = { "~/.bash_env": "export PLAIN=shown SERVICE_TOKEN=canary\n" };
		const project = sandboxed({ files }, ({ places, path }) => ({
			...places,
			// A top-level bash whose input is a socket skips the file.
			env: { ...places.env, SHLVL: "2", BASH_ENV: path("~/.bash_env") },
		}));
		expect(await project.run('echo "$PLAIN $SERVICE_TOKEN"')).toEqual({ code: 0, output: "shown \n" });
	});
});
