import { basename, dirname, sep } from "node:path";
import { placesAt } from "../checkouts.ts";
import { isWithin, type Places } from "../places.ts";
import type { Territory } from "../territory.ts";
import { workspaceOf } from "../territory.ts";
import { isGuardFile } from "./guard-own.ts";
import { PROFILE_NAMES } from "./start-up.ts";

const FOLDERS = [
	// Version control, hooks and CI
	".git .hg .jj .config/git .husky .githooks .git-hooks .hooks .lefthook .github/workflows .github/actions .gitlab",
	".gitea .forgejo .circleci .buildkite .woodpecker",
	// Editors, containers and toolchains
	".vscode .idea .zed .devcontainer .cargo .yarn .mvn .direnv .mise .config/mise",
	// Installed code, which git does not show
	"node_modules .venv site-packages",
	// Agents
	".pi .claude .agents .codex .cursor .gemini .windsurf .opencode .clinerules .continue .roo .kiro",
	".github/instructions .github/prompts .github/agents .github/hooks .github/skills",
];

const NAMES = [
	// Version control, hooks and CI. A folder with a HEAD can pass for a repository, with settings of its own.
	".gitconfig .gitmodules .gitattributes codeowners .pre-commit-config.yaml .huskyrc* .lintstagedrc* lint-staged.config.*",
	"lefthook*.yml lefthook*.yaml .lefthook* .gitlab-ci.yml .travis.yml .drone.yml .woodpecker.yml jenkinsfile",
	".github azure-pipelines.yml bitbucket-pipelines.yml cloudbuild.yaml",
	// Package managers and task runners
	"package.json package.yaml deno.json deno.jsonc .npmrc .yarnrc* .pnp.* .pnpmfile.cjs pnpm-workspace.yaml *bunfig.toml",
	"makefile gnumakefile justfile .justfile taskfile.yml taskfile.yaml rakefile mise.toml .mise.toml mise.local.toml",
	"setup.py pyproject.toml tox.ini sitecustomize.py *.pth composer.json gradlew mvnw *-wrapper.properties",
	".tool-versions .bazelrc .bazelversion .bazeliskrc",
	// Shells and editors
	".envrc .ripgreprc .curlrc .wgetrc .exrc .nvim.lua .dir-locals.el *.code-workspace .devcontainer.json pyrightconfig.json",
	// Agents
	"agents.md agents.*.md claude.md claude.*.md gemini.md copilot-instructions.md .cursorrules .windsurfrules",
	"auto-mode.json .mcp.json .claude.json opencode.json .aider.conf.yml",
	...PROFILE_NAMES,
];

function alternatives(lines: readonly string[]): string {
	return lines.join(" ").replaceAll(".", "\\.").replaceAll("*", ".*").replaceAll(" ", "|");
}

const PROTECTED_FOLDER = new RegExp(`/(${alternatives(FOLDERS)})(/|$)`, "i");
const PROTECTED_NAME = new RegExp(`^(${alternatives(NAMES)})$`, "i");

/**
 * Whether a change to `path` could make something run later, or steer an agent. `namedFolder` is the one that a rule of
 * the user's spells out: where it lies inside a protected folder, only what is below it counts.
 */
export function isProtectedPath(path: string, territory: Territory, namedFolder?: string): boolean {
	const { agentDir, cwd, tempDirs } = territory.places;
	const isOpened =
		namedFolder !== undefined &&
		isWithin(path, namedFolder) &&
		![agentDir, cwd].some((folder) => isWithin(folder, namedFolder)) &&
		isInProtectedFolder(dirname(namedFolder), territory);
	const name = basename(path);
	return (
		(isOpened ? PROTECTED_FOLDER.test(path.slice(namedFolder.length)) : isInProtectedFolder(path, territory)) ||
		PROTECTED_NAME.test(name) ||
		name === "HEAD" ||
		tempDirs.some((folder) => isWithin(path, `${folder}${sep}jiti`)) ||
		territory.profileFiles.includes(path) ||
		territory.linkedPlaces.some((place) => isWithin(path, place)) ||
		isGuardFile(path, territory)
	);
}

/** Whether its last name alone makes a path protected. */
export function hasProtectedName(path: string): boolean {
	const name = basename(path);
	return PROTECTED_NAME.test(name) || PROTECTED_FOLDER.test(`/${name}`);
}

/** Whether a protected folder's name has several parts, as `.config/git` has, and `path` ends in the first. */
export function startsProtectedFolder(path: string): boolean {
	return FOLDERS.some((line) => ` ${line}`.includes(` ${basename(path).toLowerCase()}/`));
}

function isInProtectedFolder(path: string, territory: Territory): boolean {
	const { places } = territory;
	const ownPart = workspaceOf(path, territory) === places.root ? path.slice(projectOf(path, places).length) : path;
	return PROTECTED_FOLDER.test(ownPart.replaceAll(sep, "/")) || isWithin(path, places.agentDir);
}

/** A worktree under `.claude/worktrees/` is a project like any other. A checkout that is a skill or an action is not. */
function projectOf(path: string, places: Places): string {
	if (!path.includes("/worktrees/", places.root.length)) return places.root;
	const { root } = placesAt(dirname(path), places);
	return /^\/\.\w+\/worktrees\//.test(root.slice(places.root.length)) ? root : places.root;
}
