import { saveChange } from "../../config/save.ts";
import type { GuardedSession } from "../../host/guarded-session.ts";
import { counted, messageOf } from "../../text/wording.ts";
import { shortPath } from "../../workspace/places.ts";
import { configNotices } from "../greeting.ts";
import { type Invocation, requireRealUser, SAVE, type Subcommand, takeFlag } from "./subcommand.ts";

export const on = switchCommand("on", "guard this session, or every session", () => true);
export const off = switchCommand("off", "stop guarding this session, or every one", () => false);
export const toggle = switchCommand("toggle", "switch between on and off", (enabled) => !enabled);

export const reset: Subcommand = {
	name: "reset",
	summary: "zero the denial counts and end a pause",
	run({ guarded }) {
		requireRealUser(guarded);
		guarded.session.commit({ type: "reset" });
		guarded.outages.clear();
		guarded.refresh();
		return "Auto mode's denial counts are reset.";
	},
};

export const reload: Subcommand = {
	name: "reload",
	summary: "read the config files again",
	run({ guarded }) {
		guarded.reloadConfig();
		const { sources, policy } = guarded.session.config;
		const summary = `Reloaded ${counted(sources.length, "file")} with ${counted(policy.rules.length, "rule")}.`;
		const state = guarded.session.enabled ? [] : [`${stateOf(false)}.`];
		return [summary, ...state, ...configNotices(guarded.session)].join("\n");
	},
};

function switchCommand(name: string, summary: string, next: (enabled: boolean) => boolean): Subcommand {
	return {
		name,
		usage: `[${SAVE}]`,
		summary,
		completions: () => [SAVE],
		run: (invocation) => setEnabled(next(invocation.guarded.session.enabled), invocation),
	};
}

async function setEnabled(enabled: boolean, { args, guarded }: Invocation): Promise<string> {
	requireRealUser(guarded);
	const { isSet: saves, rest } = takeFlag(args, SAVE);
	if (rest) throw new Error(`"${rest}" is not understood. The only option is ${SAVE}.`);
	const { session } = guarded;
	const notices = enabled && !session.enabled ? configNotices(session) : [];
	session.commit({ type: "mode", enabled });
	guarded.refresh();
	const outcome = saves ? await saveEnabled(enabled, guarded) : `${stateOf(enabled)} for this session.`;
	const hint = !saves && session.config.settings.enabled !== enabled ? ` ${SAVE} makes it last.` : "";
	return [outcome + hint, ...notices].join("\n");
}

async function saveEnabled(enabled: boolean, guarded: GuardedSession): Promise<string> {
	const { session } = guarded;
	const { path } = await saveChange(session.places, "user", { set: "enabled", value: enabled }).catch((error) => {
		throw new Error(`${messageOf(error)} ${stateOf(enabled)} for this session only.`);
	});
	guarded.reloadConfig();
	const isOverruled = session.config.settings.enabled !== enabled;
	const caveat = isOverruled ? " In later sessions here, another file overrules that: see /auto-mode status." : "";
	return `${stateOf(enabled)}. Saved to ${shortPath(path, session.places)}.${caveat}`;
}

function stateOf(enabled: boolean): string {
	return `Auto mode is ${enabled ? "on" : "off"}`;
}
