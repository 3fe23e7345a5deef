import { type Places, shortPath } from "../workspace/places.ts";
import type { Boundary } from "./boundary/boundary.ts";
import { WAY_OUT } from "./way-out.ts";

/** Only the end of the output is searched: that is where a command says why it failed. */
const SEARCHED_CHARS = 50_000;
/** How each part of the boundary shows in a program's errors. */
const SIGNS: readonly [pattern: RegExp, meaning: string][] = [
	[/^(?:bwrap|sandbox-exec): /m, "it did not start"],
	[/\bEROFS\b|read-?only (?:file ?system|database)|\bEBUSY\b|device or resource busy/i, "a refused write"],
	[/\bEXDEV\b|cross-device link/i, "a move between two mounts"],
	[
		/\bE(?:CONNREFUSED|NETUNREACH|NOTFOUND|AI_AGAIN)\b|connection ?refused|network is unreachable|(?:could ?n[o']t|can ?n?[o']t|unable to|failed to) (?:resolve host|connect)|name resolution|name or service not known|no such host|UnknownHost|fetch failed|connect (?:ENOENT|EACCES|ENOTSOCK)|is the (?:server|docker daemon) running/i,
		"a failed connection",
	],
	[
		/\bESRCH\b|no such process|no usable sandbox|\bEPERM\b|operation not permitted|(?:change|preserve) ownership/i,
		"a refused operation",
	],
];
/** The exit code of such a command need not be that of the part that failed. */
const HIDES_FAILURE = /[|;\n]/;

interface Outcome {
	command: string;
	output: string;
	hasFailed: boolean;
}

/** Two lines for the agent after a contained call that failed. An ordinary failure must not tempt it out. */
export function noteOnFailure(
	{ command, output, hasFailed }: Outcome,
	boundary: Boundary,
	places: Places,
): string | undefined {
	if (!hasFailed && !HIDES_FAILURE.test(command)) return undefined;
	const end = output.slice(-SEARCHED_CHARS);
	const sign =
		SIGNS.find(([pattern]) => pattern.test(end))?.[1] ?? (hasFailed ? hiddenIn(end, boundary, places) : undefined);
	if (!sign && !hasFailed) return undefined;
	const finding = sign
		? `The output shows a possible sign of the sandbox that this ran in: ${sign}.`
		: "The output shows no sign of the sandbox that this ran in, so the failure is most likely the command's own.";
	const closed =
		"the network, the host's services, secrets, and writes to git, protected files and outside the project";
	return `[Auto mode] ${finding}\nClosed to it were ${closed}. Only if that was the cause, send it again with the first line "${WAY_OUT} <why>", and it will be reviewed.`;
}

function hiddenIn(output: string, boundary: Boundary, places: Places): string | undefined {
	const files = boundary.layers().flatMap(({ path, access }) => (access === "hidden" ? shortPath(path, places) : []));
	const words = new Set(output.split(/[^\w./~-]+/).map((word) => word.replace(/\.$/, "")));
	const isNamed = (name: string): boolean =>
		words.has(name) || (name.includes(".") && output.includes(`/${name.replace(/^~\//, "")}`));
	const name = [...boundary.hiddenVariables, ...files].find(isNamed);
	return name && `it names ${JSON.stringify(name)}, which is hidden there`;
}
