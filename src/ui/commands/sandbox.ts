import { saveChange } from "../../config/save.ts";
import type { GuardedSession } from "../../host/guarded-session.ts";
import { engineFor, sandboxHealth } from "../../host/sandbox/state.ts";
import type { Access } from "../../sandbox/boundary/boundary.ts";
import { WaysOut } from "../../sandbox/way-out.ts";
import type { ExaminedCall } from "../../session/calls.ts";
import { drawFor, whyReviewed } from "../../session/sandbox.ts";
import { changing, undoOf } from "../../session/undo.ts";
import { clipList } from "../../text/clip.ts";
import { printableLine } from "../../text/printable.ts";
import { aligned } from "../../text/table.ts";
import { messageOf } from "../../text/wording.ts";
import { isWithin, shortPath } from "../../workspace/places.ts";
import { requireRealUser, SAVE, type Subcommand, takeFlag } from "./subcommand.ts";

const MAX_NAMED = 12;
const LINE_CHARS = 600;

export const sandbox: Subcommand = {
	name: "sandbox",
	usage: `[on | off] [${SAVE}]`,
	summary: "contain tests, builds and scripts",
	details: ["Inside, they need no review. They have no network and no secrets, and what they change can be undone."],
	completions: () => ["on", "off", `on ${SAVE}`, `off ${SAVE}`],
	async run({ args, guarded }) {
		const { isSet: saves, rest } = takeFlag(args, SAVE);
		if (args && !/^(on|off)$/i.test(rest)) throw new Error(`sandbox takes on or off, as in: sandbox off ${SAVE}`);
		const enabled = rest.toLowerCase() === "on";
		if (args) {
			requireRealUser(guarded);
			guarded.session.commit({ type: "sandbox", enabled });
			guarded.refresh();
		}
		const saved = saves ? [await save(enabled, guarded)] : [];
		return [...aligned(await sandboxRows(guarded), ""), ...saved].join("\n");
	},
};

/** Whether it is on, else why not, and the commands that go straight to review. */
export async function sandboxRows(guarded: GuardedSession): Promise<string[][]> {
	const { text, remedy } = await sandboxHealth(guarded);
	const outside = new WaysOut(guarded.session.places).list();
	const rows = [
		["Sandbox", text],
		...(remedy ? [["", remedy]] : []),
		...outside.map((command, index) => [index === 0 ? "Runs outside" : "", command]),
		...(outside.length > 0
			? [["", "These are reviewed here. /auto-mode forget <command> sends one back inside."]]
			: []),
	];
	return rows.map((row) => row.map((cell) => printableLine(cell, LINE_CHARS)));
}

/** For `check`: whether a call that the rules leave to review would run inside and with what closed, or why not. */
export async function sandboxOutlook(
	examined: ExaminedCall,
	guarded: GuardedSession,
): Promise<{ isInside: boolean; rows: string[][] }> {
	const { session } = guarded;
	const { places } = session;
	const outside = (why: string) => ({ isInside: false, rows: [["Sandbox", `not used: ${why}`]] });
	if (!session.sandboxEnabled || examined.ruling.verdict !== "review" || examined.call.tool !== "bash") {
		return { isInside: false, rows: [] };
	}
	const why = whyReviewed(examined, session);
	if (why) return outside(why);
	const engine = await engineFor(guarded);
	if (!("script" in engine)) return outside(`${engine.cause}. ${engine.remedy}`);
	try {
		const outlook = await undoOf(session).forecast(changing(examined, session), { looksAgain: true });
		const { boundary } = drawFor(examined, outlook, session);
		const layers = boundary
			.layers()
			.sort((a, b) => Number(isWithin(b.path, places.root)) - Number(isWithin(a.path, places.root)));
		const listed = (names: readonly string[]): string => clipList(names, MAX_NAMED).join(", ") || "none";
		const pathsWith = (wanted: Access): string =>
			listed(layers.flatMap(({ path, access }) => (access === wanted ? shortPath(path, places) : [])));
		const rows = [
			["Writable", pathsWith("write")],
			["Read-only", `all else, and ${pathsWith("read")}`],
			["Hidden", pathsWith("hidden")],
			["Variables", `hidden: ${listed(boundary.hiddenVariables)}`],
			["Network", "none, nor the host's sockets and processes"],
		];
		return { isInside: true, rows };
	} catch (error) {
		return outside(messageOf(error));
	}
}

async function save(value: boolean, guarded: GuardedSession): Promise<string> {
	const { session } = guarded;
	const { path } = await saveChange(session.places, "user", { set: "sandbox.enabled", value }).catch((error) => {
		throw new Error(`${messageOf(error)} The sandbox is ${value ? "on" : "off"} for this session only.`);
	});
	guarded.reloadConfig();
	const overruled =
		session.config.sandbox.enabled === value ? "" : " In later sessions here, this project's config overrules it.";
	return `Saved to ${shortPath(path, session.places)}.${overruled}`;
}
