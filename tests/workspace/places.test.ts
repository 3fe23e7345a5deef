import { afterAll, describe, expect, it } from "vitest";
import { ancestorsOf, findPlaces, isWithin, shortPath } from "../../src/workspace/places.ts";
import { makeWorkspace } from "../support/workspace.ts";

const { places, remove, path, cwd, home, agentDir } = makeWorkspace({
	files: { "~/notes/a": "", "~/shortcut": { link: "code/app/src" }, "~/agent-link": { link: ".pi/agent" } },
});
afterAll(remove);

describe("findPlaces", () => {
	it("finds the git root above the start folder, through links", () => {
		const found = findPlaces({ cwd: path("~/shortcut"), home, agentDir: path("~/agent-link") });
		expect(found).toMatchObject({ cwd: path("src"), root: cwd, inRepository: true, agentDir });
	});

	it("takes the start folder for the root outside a repository", () => {
		const found = findPlaces({ cwd: path("~/notes"), home, agentDir });
		expect(found).toMatchObject({ root: path("~/notes"), inRepository: false });
	});

	it("follows the links above a folder that is not there yet", () => {
		const found = findPlaces({ cwd, home, agentDir: path("~/agent-link/new") });
		expect(found.stateDir).toBe(path("~/.pi/agent/new/auto-mode"));
	});
});

it("tells a folder's content from a sibling with a longer name", () => {
	expect(["/a", "/a/b", "/ab", "/"].map((one) => isWithin(one, "/a"))).toEqual([true, true, false, false]);
	expect(isWithin("/a", "/")).toBe(true);
});

it("lists ancestors nearest first", () => {
	expect(ancestorsOf("/a/b")).toEqual(["/a/b", "/a", "/"]);
	expect(ancestorsOf("/")).toEqual(["/"]);
});

it("shortens paths as people write them", () => {
	const paths = [cwd, path("src/a"), path("~/notes"), home, "/etc/hosts"];
	expect(paths.map((one) => shortPath(one, places))).toEqual([".", "src/a", "~/notes", "~", "/etc/hosts"]);
	expect(shortPath(path("~/.zshrc"), { ...places, cwd: home })).toBe("~/.zshrc");
});
