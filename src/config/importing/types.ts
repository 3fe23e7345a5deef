import type { Node } from "jsonc-parser";
import type { RuleList } from "../../rules/types.ts";
import type { Places } from "../../workspace/places.ts";
import type { Addition, ConfigScope } from "../types.ts";
import type { Sheet } from "./guards/sheet.ts";

export const ANYTHING = "*";

/** One rule of another guard's. Of those that match a call there, the last wins, unless one `holds`. */
export interface Entry {
	action: RuleList;
	/** A tool's name, or `mcp`, `skill`, or a check across tools: `path…` and `external_directory…`. */
	surface: string;
	/** `ANYTHING` for a catch-all. */
	pattern: string;
	/** Without one, `*` is any text, slashes included, and `?` is one character. */
	syntax?: "any-case" | "glob" | "regex";
	/** A restriction that no allow lifts, or none of a project's. */
	holds?: "always" | "over-project";
	/** It counts only where no other entry matches. */
	isFallback?: boolean;
	/** Why no rule of ours can stand for it, where the reader knows. */
	unfit?: string;
	reason?: string;
	/** For people. */
	label: string;
}

export interface GuardFile {
	path: string;
	scope: ConfigScope;
}

export interface OtherGuard {
	name: string;
	/** Weakest first. */
	files(places: Places): GuardFile[];
	read(root: Node, sheet: Sheet): void;
	/** Files whose rules hold for one named agent only. */
	agentFiles?(places: Places): string[];
	/** A pattern that a stronger file repeats keeps its first place in the order. */
	mergesByPattern?: boolean;
	/** It asks about wrappers and about paths outside the start folder, whatever allows the tool. */
	hasGates?: boolean;
}

export interface PlacedEntry extends Entry {
	file: GuardFile;
}

/** What becomes of an entry. With additions, `remark` says how they differ from it. Without, it says why not. */
export interface Outcome {
	additions: readonly Addition[];
	remark?: string;
	isCatchAll?: boolean;
}

export function leftOut(why: string): Outcome {
	return { additions: [], remark: why };
}
