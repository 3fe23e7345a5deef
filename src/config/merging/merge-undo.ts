import type { UndoSettings } from "../types.ts";
import type { Intake } from "./intake.ts";

const UNDO_DEFAULTS: UndoSettings = { enabled: true, maxFileMiB: 50, maxStoreMiB: 1024, keepDays: 14 };

/** Keeping less needs trust. So does a larger store, which takes the user's disk. */
export function mergeUndo(files: readonly Intake[]): UndoSettings {
	const settings = { ...UNDO_DEFAULTS };
	for (const file of files) {
		for (const key of Object.keys(settings) as (keyof UndoSettings)[]) {
			const next = file.source.values.undo?.[key];
			if (next === undefined) continue;
			const loosens = key === "maxStoreMiB" ? next !== settings[key] : next < settings[key];
			if (file.admit(`undo.${key}: ${next}`, { loosens })) Object.assign(settings, { [key]: next });
		}
	}
	return settings;
}
