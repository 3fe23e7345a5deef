import { readFileSync } from "node:fs";
import { known, unknown, type Word } from "../word.ts";
import { type Piece, valuePiece } from "./pieces.ts";
import type { Scope } from "./state.ts";
import { lookUp } from "./variables.ts";

/** Bash also expands a tilde after the `=` of an argument that looks like an assignment, as in `dd of=~/x`. */
const TILDE_PREFIX = /^([A-Za-z_]\w*=)?~([^/:]*)/;
const VARIABLE_OF: ReadonlyMap<string, string> = new Map([
	["", "HOME"],
	["+", "PWD"],
	["-", "OLDPWD"],
]);

export function expandTilde(pieces: readonly Piece[], scope: Scope): readonly Piece[] {
	const [first] = pieces;
	const match = first?.kind === "bare" ? TILDE_PREFIX.exec(first.text) : null;
	if (!first || !match) return pieces;
	const [prefix, lead = "", user = ""] = match;
	const rest = first.text.slice(prefix.length);
	if (rest === "" && pieces.length > 1) return pieces;
	return [
		{ kind: "quoted", text: lead },
		valuePiece(homeOf(user, scope), true),
		{ kind: "bare", text: rest },
		...pieces.slice(1),
	];
}

function homeOf(user: string, scope: Scope): Word {
	const variable = VARIABLE_OF.get(user);
	if (variable) return lookUp(variable, scope)?.[0] ?? unknown(`~${user}`);
	const { places, budget } = scope.context.analysis;
	if (user === places.env.USER) return known(places.home);
	budget.spend(20);
	const home = accounts().find(([name]) => name === user)?.[5];
	return home ? known(home) : unknown(`~${user}`);
}

function accounts(): string[][] {
	try {
		const lines = readFileSync("/etc/passwd", "utf8").split("\n");
		return lines.map((line) => line.split(":"));
	} catch {
		return [];
	}
}
