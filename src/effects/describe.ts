import { type Places, shortPath } from "../workspace/places.ts";
import type { Effect, Run, Target, Trait, Write } from "./types.ts";

const MAX_COMMAND_LENGTH = 80;

const WRITE_VERBS: Record<Write["change"], string> = {
	content: "writes",
	create: "creates",
	permissions: "changes the permissions of",
	link: "makes a link at",
};

const TRAIT_NOTES: Record<Trait, string> = {
	irreversible: "can't be undone",
	stages: "changes git's index",
	"writes-refs": "adds to git's history or refs",
	"asks-service": "asks a service",
	"shows-environment": "shows the environment",
	elevates: "as another user",
	"starts-agent": "starts an agent",
};

/** One short line for people. It holds the call's own text, which the caller must make safe for where it is shown. */
export function describeEffect(effect: Effect, places: Places): string {
	if (effect.kind === "run") return describeRun(effect, places);
	if (effect.kind === "variable") return `reads the variable ${effect.name}`;
	if (effect.kind === "unknown") return `unknown: ${effect.why}`;
	const what = describeTarget(effect.target, effect.recursive, places);
	if (effect.kind === "read") return `${effect.content ? "reads" : "lists"} ${what}`;
	return `${effect.kind === "write" ? WRITE_VERBS[effect.change] : "deletes"} ${what}`;
}

function describeRun({ argv, traits }: Run, { home }: Places): string {
	const shorten = (text: string) => (text.startsWith(`${home}/`) ? `~${text.slice(home.length)}` : text);
	const line = argv.map(({ text, known }) => (known && /^$|\s/.test(text) ? `'${text}'` : shorten(text))).join(" ");
	const oneLine = line.replace(/\s+/g, " ");
	const command = oneLine.length > MAX_COMMAND_LENGTH ? `${oneLine.slice(0, MAX_COMMAND_LENGTH - 1)}…` : oneLine;
	const notes = traits.map((trait) => TRAIT_NOTES[trait]).join(", ");
	return notes ? `runs ${command} (${notes})` : `runs ${command}`;
}

function describeTarget({ spelled, path, real, below }: Target, recursive: boolean, places: Places): string {
	const reach = recursive ? " and all below it" : "";
	if (path === undefined || real === undefined) return `${spelled}${reach} (a path known only at run time)`;
	const link = real === path ? "" : ` (through ${shortPath(path, places)})`;
	return below ? `entries below ${shortPath(real, places)}${link}` : `${shortPath(real, places)}${reach}${link}`;
}
