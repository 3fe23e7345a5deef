import { LEVELS, type Level, levelNamed } from "../../config/levels.ts";
import { saveChange } from "../../config/save.ts";
import type { GuardedSession } from "../../host/guarded-session.ts";
import { aligned } from "../../text/table.ts";
import { messageOf } from "../../text/wording.ts";
import { shortPath } from "../../workspace/places.ts";
import { configNotices } from "../greeting.ts";
import { LEVEL_SHORTCUT } from "../shortcut.ts";
import { requireRealUser, SAVE, type Subcommand, takeFlag, unquoted } from "./subcommand.ts";

export const LEVEL_MEANINGS: Readonly<Record<Level, string>> = {
	auto: "the classifier judges what no rule settles",
	manual: "no model is asked, and you judge what no rule settles",
	"read-only": "only what is proved to read runs",
};

const LISTING = [
	...aligned(LEVELS.map((name) => [name, LEVEL_MEANINGS[name]])),
	`${LEVEL_SHORTCUT} goes to the next level.`,
];

export const level: Subcommand = {
	name: "level",
	usage: `[<name>] [${SAVE}]`,
	summary: "choose auto, manual or read-only",
	details: LISTING,
	completions: () => [...LEVELS, ...LEVELS.map((name) => `${name} ${SAVE}`)],
	async run({ args, guarded }) {
		const { session } = guarded;
		const offNote = session.enabled ? "" : ", but auto mode is off";
		if (!args) return [`The level is ${session.level}${offNote}.`, ...LISTING].join("\n");
		const { isSet: saves, rest } = takeFlag(args, SAVE);
		const chosen = rest ? levelNamed(unquoted(rest)) : session.level;
		if (!chosen) throw new Error(`there is no level "${rest}". The levels are ${LEVELS.join(", ")}.`);
		const said = setLevel(chosen, guarded);
		return saves ? `${said}\n${await saveLevel(chosen, guarded)}` : said;
	},
};

/** While the guard is off, the first step brings it back at the level that it had. */
export function cycleLevel(guarded: GuardedSession): string {
	const { enabled, level: current } = guarded.session;
	return setLevel(enabled ? (LEVELS[LEVELS.indexOf(current) + 1] ?? LEVELS[0]) : current, guarded);
}

function setLevel(chosen: Level, guarded: GuardedSession): string {
	requireRealUser(guarded);
	const { session } = guarded;
	const notices = session.enabled ? [] : ["Auto mode is on again.", ...configNotices(session)];
	if (!session.enabled) session.commit({ type: "mode", enabled: true });
	session.commit({ type: "level", level: chosen });
	guarded.refresh();
	return [`The level is ${chosen}: ${LEVEL_MEANINGS[chosen]}.`, ...notices].join("\n");
}

async function saveLevel(chosen: Level, guarded: GuardedSession): Promise<string> {
	const { session } = guarded;
	const { path } = await saveChange(session.places, "user", { set: "level", value: chosen }).catch((error) => {
		throw new Error(`${messageOf(error)} The level is ${chosen} for this session only.`);
	});
	guarded.reloadConfig();
	const { level: atStart, enabled } = session.config.settings;
	return [
		`Saved to ${shortPath(path, session.places)}.`,
		...(atStart === chosen ? [] : [`In later sessions here, this project's config tightens it to ${atStart}.`]),
		...(enabled ? [] : [`Later sessions start with auto mode off, unless you run /auto-mode on ${SAVE}.`]),
	].join(" ");
}
