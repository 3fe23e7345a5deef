import { configOfChild } from "../../config/child-config.ts";
import { type Level, stricter } from "../../config/levels.ts";
import type { Config } from "../../config/types.ts";
import type { Delegation, Session } from "../../session/session.ts";
import { viewOf } from "../../session/view.ts";
import { findPlaces, type Places } from "../../workspace/places.ts";
import { repositoryNow } from "../../workspace/repository.ts";
import { TrackedFiles } from "../../workspace/tracked-files.ts";
import { loadHostConfig } from "../load-config.ts";

/** A child's state is its parent's: words, switch, counts, history. Its own are the task, the batch and the folder. */
export function childSession(parent: Session, cwd: string, child: Delegation): Session {
	const { agentDir, sessionFile } = parent.places;
	const places = findPlaces({ cwd, agentDir, sessionFile });
	const placed = places.cwd === parent.places.cwd ? parent : inFolder(parent, places);
	return viewOf(placed, { child, batch: new Map() });
}

function inFolder(parent: Session, places: Places): Session {
	// By the parent's, so that a reload or a new rule reaches a child at work.
	const configs = new WeakMap<Config, Config>();
	const config = (): Config => {
		const known = configs.get(parent.config) ?? configOfChild(parent, { places, config: loadHostConfig(places) });
		configs.set(parent.config, known);
		return known;
	};
	const level = (): Level => {
		const own = config().settings.level;
		return own === parent.config.settings.level ? parent.level : stricter(own, parent.level);
	};
	const isOtherProject = places.root !== parent.places.root;
	return viewOf(parent, {
		places,
		tracked: isOtherProject ? new TrackedFiles(places) : parent.tracked,
		...(isOtherProject && { repository: places.inRepository ? repositoryNow(places) : undefined }),
		get config() {
			return config();
		},
		get level() {
			return level();
		},
		get asksModels() {
			return parent.asksModels && level() === "auto";
		},
	});
}
