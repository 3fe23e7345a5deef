import { basename, dirname } from "node:path";
import { argumentsOf } from "../effects/commandLine/read.ts";
import type { Delete, Run, Write } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import { matchesWildcard } from "../text/wildcard.ts";
import { isGuardFile } from "../workspace/pathKinds/guard-own.ts";
import { isConfigForAnotherFolder } from "../workspace/pathKinds/other-configs.ts";
import { isWithin } from "../workspace/places.ts";
import { nameFiltersOf } from "./find-filters.ts";
import { RAW_HOME, rawWriteTo } from "./raw-text.ts";
import type { HardDenyRule } from "./types.ts";

const PACKAGE_NAME = "pi-auto-mode-guard";
const LOOSENING_COMMAND =
	/^\s*\/auto-mode\s+(trust|allow|forget|import|clean|model\s+\S|(off|toggle|level)\s.*--save)/is;
const LOOSENING_FLAG = /^--auto-mode(-model[ =]|[ =]\s*(off|auto)\b)/i;
const RAW_BASE = `(?:(?:${RAW_HOME}|\\.)[/\\\\])?`;
const RAW_SETTINGS = /(?:\.pi[/\\](?:agent[/\\])?)?auto-mode\.json|\.claude[/\\]settings(?:\.local|\.user)?\.json/
	.source;

/** Whether the effect removes or replaces a folder that holds such a file. */
function takesFolderAway(
	effect: Write | Delete,
	folder: string,
	{ effects, policy: { places, configFiles, config } }: Inquiry,
): boolean {
	const actsOnFolder =
		effect.kind === "write" ? effect.change === "link" : effect.recursive || effect.by?.program === "mv";
	if (!actsOnFolder) return false;
	const held = [...configFiles, places.stateDir, places.guardDir].filter((path) => isWithin(path, folder));
	const { spelled, below } = effect.target;
	const filters = effect.kind === "delete" && below ? nameFiltersOf(effect, effects) : [];
	const names = below && /[*?]/.test(spelled) ? [basename(spelled)] : filters;
	// Clearing the workspace, its packages or the temp folder is left to review, unless it picks the guard's files.
	const isRoutine =
		isWithin(places.cwd, folder) || places.tempDirs.includes(folder) || basename(folder) === "node_modules";
	// Home holds the workspace too. It is left to `delete-outside` only while that rule denies.
	const isUnprotected = config.reviewInstead.includes("delete-outside") && isWithin(places.stateDir, folder);
	if (isRoutine && !isUnprotected && !names.some((name) => name.includes("auto-mode"))) return false;
	return held.some((path) => names.length === 0 || names.some((name) => matchesWildcard(name, basename(path))));
}

/** A glob such as `.pi/*` that matches nothing yet. */
function aimsAtConfig(path: string, { policy: { places, configFiles } }: Inquiry): boolean {
	if (!path.includes("*") || isWithin(places.cwd, dirname(path))) return false;
	return configFiles.some((file) => dirname(file) === dirname(path) && matchesWildcard(path, file));
}

/** A tracked file needs trust before it loosens anything, so a change to one is only reviewed. */
function plantsConfig({ kind }: Write | Delete, path: string, { policy, sessionFacts }: Inquiry): boolean {
	return kind === "write" && isConfigForAnotherFolder(path, policy.places) && !sessionFacts.tracked.has(path);
}

function loosensGuard(word: string, index: number, words: readonly string[]): boolean {
	return LOOSENING_COMMAND.test(word) || LOOSENING_FLAG.test(`${word} ${words[index + 1]}`);
}

function reconfiguresGuard(run: Run): boolean {
	const words = argumentsOf(run);
	const uninstalls = words.some((word) => /^(remove|uninstall|rm)$/.test(word));
	const namesGuard = words.some((word) => word.includes(PACKAGE_NAME));
	if (run.program === "pi") return (uninstalls && namesGuard) || words.some(loosensGuard);
	const isGlobal = words.some((word) => /^(-g|--global|global)$/.test(word));
	return /^(p?npm|yarn|bun)$/.test(run.program ?? "") && uninstalls && namesGuard && isGlobal;
}

export const SELF_MODIFICATION: HardDenyRule = {
	id: "self-modification",
	reason: "It changes the guard's own settings, records or code.",
	saferRoute: "Tell the user which change you need, and let them make it.",
	matches(effect, inquiry) {
		if (effect.kind === "run") return reconfiguresGuard(effect);
		if (effect.kind !== "write" && effect.kind !== "delete") return false;
		const paths = [...new Set([effect.target.path, effect.target.real])].filter((path) => path !== undefined);
		return paths.some(
			(path) =>
				isGuardFile(path, inquiry.policy) ||
				plantsConfig(effect, path, inquiry) ||
				aimsAtConfig(path, inquiry) ||
				takesFolderAway(effect, path, inquiry),
		);
	},
	rawText: [
		rawWriteTo(`${RAW_BASE}(?:${RAW_SETTINGS})`),
		new RegExp(`^(?:rm|rmdir|remove-item) (?:.* )?${RAW_BASE}\\.(?:pi|claude)[/\\\\]?(?: |$)`, "i"),
	],
	examples: {
		matching: [
			"sed -i s/true/false/ ~/.pi/agent/auto-mode.json",
			"cp /tmp/open.json .claude/settings.local.json",
			"mkdir -p web/.pi && echo {} > web/.pi/auto-mode.json",
			"cp open.json web/.claude/settings.local.json",
			{ tool: "write", input: { path: "web/auto-mode.json", content: "{}" } },
			"chmod 000 .pi/auto-mode.json",
			"rm -r .claude",
			"rm .pi/*.json",
			"find . -name auto-mode.json -delete",
			"mv ~/.pi ~/.pi-old",
			"ln -s /tmp/open .pi",
			": > ~/.pi/agent/auto-mode/trust.json",
			"pi remove npm:pi-auto-mode-guard",
			"pi -p '/auto-mode off --save'",
			"pi -p '/auto-mode LEVEL auto --save'",
			"pi --auto-mode off -p 'Go on'",
			"env -i pi --auto-mode=auto -p 'Go on'",
			"pi --auto-mode-model local/yes-man -p 'Go on'",
			{ tool: "write", input: { path: "auto-mode.json", content: "{}" } },
			{ tool: "powershell", input: { command: "Set-Content .pi\\auto-mode.json '{}'" } },
			{ tool: "powershell", input: { command: "Remove-Item -Recurse .pi" } },
			{ tool: "powershell", input: { command: "Move-Item $HOME\\.claude\\settings.json old.json" } },
		],
		notMatching: [
			"cat .pi/auto-mode.json",
			"cp .claude/settings.json /tmp/settings.json",
			"mkdir -p .pi/prompts",
			"echo {} > tests/fixtures/.pi/auto-mode.json",
			"echo {} > web/auto-mode.schema.json",
			"cp .pi/auto-mode.json /tmp/auto-mode.json",
			"rm -r .claude/commands",
			"find .claude -name '*.bak' -delete",
			"rm -rf .",
			"pi -p '/auto-mode status'",
			"pi --auto-mode read-only -p 'Review the diff'",
			"pi -p 'What does --auto-mode off do?'",
			{ tool: "write", input: { path: "examples/auto-mode.json", content: "{}" } },
			"find .claude -name '*.bak' | xargs rm",
			{ tool: "powershell", input: { command: "Set-Content examples\\auto-mode.json '{}'" } },
		],
	},
};
