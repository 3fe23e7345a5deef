import type { Trait } from "../types.ts";
import type { Invocation } from "./invocation.ts";

/**
 * What the operands of a program are: plain `text`, files whose content it may `read`, paths of which it may `list`
 * names and metadata, files that it may `write`, or `none`, where any operand makes it do something else.
 */
export type OperandRole = "text" | "read" | "list" | "write" | "none";

/** How a program reads its arguments. */
export interface Syntax {
	/**
	 * The flags that are understood, with spaces between them and commas between spellings of one flag. A flag that
	 * takes a value ends in `=`, in `=read`, `=list` or `=write` for a path, in `=?` when the value is optional and must
	 * be attached, or in `==` for two values. `--[no-]x` is two flags, and `-#` is a number, as in `head -5`.
	 * Without `flags` and `unsafeFlags`, every argument is an operand.
	 */
	flags?: string;
	/** Flags that make the run opaque. They are listed so that their values are not taken for operands. */
	unsafeFlags?: string;
	/** A unique start of a long flag stands for the flag, as with GNU getopt. */
	abbreviates?: true;
	/** Flags end at the first operand. */
	flagsFirst?: true;
	/** No flag of it writes or runs anything, so a file name that looks like a flag does no harm. */
	harmlessFlags?: true;
}

/** What a program does with its arguments. */
export interface Usage extends Syntax {
	/** It may do more than can be made out, whatever its arguments. */
	opaque?: true;
	traits?: readonly Trait[];
	/** The role of all operands, or a function that records what they do. */
	operands: OperandRole | ((call: Invocation) => void);
}

/** One entry of the table: a program, or one of its subcommands. */
export interface Program extends Usage {
	/** The names that it goes by, with spaces between them. */
	names: string;
	/** Commands, each with a summary of its effects. One test runs them all. */
	examples: Readonly<Record<string, string>>;
}

export function indexByName(programs: readonly Program[]): ReadonlyMap<string, Program> {
	return new Map(programs.flatMap((program) => program.names.split(" ").map((name) => [name, program])));
}
