import { loadProjectContextFiles } from "@mariozechner/pi-coding-agent";
import { realPathOf } from "../config/files/paths.ts";
import { loadConfig } from "../config/load.ts";
import type { Config } from "../config/types.ts";
import type { Places } from "../workspace/places.ts";

/** The config, with the guidance files that this release of pi gives the agent. 0.73 knows no `AGENTS.override.md`. */
export function loadHostConfig(places: Places): Config {
	let given: string[] | undefined;
	return loadConfig(places, (file) => {
		given ??= loadProjectContextFiles(places).map(({ path }) => realPathOf(path));
		return given.includes(realPathOf(file));
	});
}
