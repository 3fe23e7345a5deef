import { readFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../text/wording.ts";
import { isExecutable } from "../../workspace/executable.ts";
import { isWithin, type Places, realOf } from "../../workspace/places.ts";
import type { Boundary } from "../boundary/boundary.ts";
import { frameOf, type Ground, searchedFolders } from "../boundary/frame.ts";
import { bubblewrap } from "./bubblewrap.ts";
import type { Engine, Fault } from "./engine.ts";
import { removeStaleLaunchers } from "./launcher.ts";
import { probe } from "./probe.ts";

const SYSTEM_FOLDER = /^\/(etc|usr(?!\/src\/)|s?bin|lib\w*|boot|var\/(lib|spool))(\/|$)/;
const INSTALL = "Install it: sudo apt install bubblewrap (or dnf install, or pacman -S).";
const APPARMOR_SWITCH = "/proc/sys/kernel/apparmor_restrict_unprivileged_userns";
const APPARMOR =
	"Ubuntu's AppArmor keeps it from making a user namespace. Load its profile: sudo apt install apparmor-profiles && sudo apparmor_parser -r /usr/share/apparmor/extra-profiles/bwrap-userns-restrict, and copy that file to /etc/apparmor.d/ to keep it.";
const NAMESPACES =
	"It needs user namespaces and a /proc of its own, which most containers forbid. Allow them, or run /auto-mode sandbox off --save.";
const SWITCH_OFF = "To stop this notice, run /auto-mode sandbox off --save.";

/** This system's engine, once it has passed the probe. Never rejects. */
export async function openEngine(ground: Ground, platform = process.platform): Promise<Engine | Fault> {
	const { places } = ground;
	if (platform !== "linux" && platform !== "darwin")
		return { cause: `there is none for ${platform}`, remedy: SWITCH_OFF };
	if (!isProject(places)) {
		return { cause: `${places.root} is no project, and is not to be made writable`, remedy: "Start pi in a project." };
	}
	try {
		const frame = frameOf(ground, () => false);
		removeStaleLaunchers(places);
		const bash = findProgram("bash", frame, ground);
		if (!bash) return { cause: "its probe needs bash, which is not on the PATH", remedy: "Install bash." };
		return await (platform === "linux" ? openBubblewrap : openSandboxRuntime)(frame, bash, ground);
	} catch (error) {
		return { cause: `it could not be set up (${messageOf(error)})`, remedy: SWITCH_OFF };
	}
}

/** An agent picks the folder of its subagent, and may pick `~/.ssh`. */
function isProject({ root, home, inRepository }: Places): boolean {
	return !isWithin(home, root) && (inRepository || !(root.startsWith(`${home}/.`) || SYSTEM_FOLDER.test(root)));
}

async function openBubblewrap(frame: Boundary, bash: string, ground: Ground): Promise<Engine | Fault> {
	const program = findProgram("bwrap", frame, ground);
	if (!program) return { cause: "bubblewrap is not installed", remedy: INSTALL };
	let cause = "";
	for (const seals of [true, false]) {
		const engine = bubblewrap(program, ground.places, seals);
		const failure = await probe(engine, frame, bash, ground.places);
		if (failure === undefined) return engine;
		cause = failure;
	}
	if (!cause.includes("did not start")) return { cause, remedy: SWITCH_OFF };
	return { cause, remedy: isAppArmorInTheWay(cause) ? APPARMOR : NAMESPACES };
}

async function openSandboxRuntime(frame: Boundary, bash: string, { places }: Ground): Promise<Engine | Fault> {
	const engine = await (await import("./sandbox-runtime.ts")).sandboxRuntime().catch(() => undefined);
	if (!engine) {
		const remedy = `Run npm install --omit=dev --include=optional in ${places.guardDir}.`;
		return { cause: "@anthropic-ai/sandbox-runtime could not be loaded", remedy };
	}
	const cause = await probe(engine, frame, bash, places);
	return cause === undefined ? engine : { cause, remedy: SWITCH_OFF };
}

/** Never from where the agent or contained code can write. */
function findProgram(name: string, frame: Boundary, { places }: Ground): string | undefined {
	// The frame closes each folder of the PATH, but the agent's file tools can write all over temp.
	const isInTemp = (path: string) =>
		places.tempDirs.some((temp) => isWithin(path, temp)) && !isWithin(path, places.home);
	return searchedFolders(places)
		.flatMap((folder) => realOf(join(folder, name)) ?? [])
		.find((path) => frame.accessTo(path) === "read" && !isInTemp(path) && isExecutable(path));
}

function isAppArmorInTheWay(cause: string): boolean {
	try {
		return readFileSync(APPARMOR_SWITCH, "utf8").trim() === "1";
	} catch {
		return /uid map: Permission denied|RTM_NEWADDR/.test(cause);
	}
}
