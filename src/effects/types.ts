/** A tool call as pi hands it over. */
export interface ToolCall {
	tool: string;
	input: Readonly<Record<string, unknown>>;
}

/** A path that a call touches. It need not exist. */
export interface Target {
	/** As the call spells it, with `~` and known variables expanded. */
	spelled: string;
	/** Absolute and normalised, before symlinks. Absent when it is only known at run time. */
	path?: string;
	/** What the operation reaches: `path` through symlinks, dangling ones too. Present whenever `path` is. */
	real?: string;
	/** Set when it stands for entries below `real` that can't be listed now: an open glob, the output of `find`. */
	below?: true;
}

/** One word of a command line, after quotes and expansions. */
export interface Argument {
	/** Its value, or its source text when it is not `known`. */
	text: string;
	known: boolean;
}

interface PathEffect {
	target: Target;
	/** Reaches everything below the target too. */
	recursive: boolean;
	/** The program that does it. Absent for a redirection and for a file tool. */
	by?: Run;
}

export interface Read extends PathEffect {
	kind: "read";
	/** False when only names and metadata are seen, as by `ls`, `stat` and `find`. */
	content: boolean;
}

export interface Write extends PathEffect {
	kind: "write";
	/** `content` changes bytes, `create` never harms what exists (`mkdir`, `touch`), the others say what they set. */
	change: "content" | "create" | "permissions" | "link";
	/** It edits or appends. Any other change of content replaces all that the file held. */
	keepsRest?: true;
}

export interface Delete extends PathEffect {
	kind: "delete";
}

/** One program or builtin that the shell starts. A wrapper and the command that it wraps are one `Run` each. */
export interface Run {
	kind: "run";
	/** The name without its folder: `rm` for `/bin/rm` and `\rm`. Absent when it is only known at run time. */
	program?: string;
	/** The whole command line, name first, without assignments and redirections. */
	argv: readonly Argument[];
	/** The simple command as written, for exact rules and for people. */
	source: string;
	/** Variables that the call sets for it, by prefix, `env` or `export`. A value known only at run time is `undefined`. */
	env: Readonly<Record<string, string | undefined>>;
	/** Absent when it is only known at run time. */
	cwd?: string;
	/**
	 * `listed`: proved to do nothing but the path effects, and the runs, that name it in `by`.
	 * `opaque`: may do anything; effects that name it are only those that could be made out.
	 */
	reach: "listed" | "opaque";
	/** The wrapper, shell, `xargs` or `find` that starts it. */
	by?: Run;
	/** It is part of a job that was started with `&`. */
	inBackground?: true;
	/** The local file that it executes or interprets, as in `./x.sh`, `node x.js` and `source x`. */
	script?: Target;
	traits: readonly Trait[];
}

/**
 * - `irreversible`: loses what git can't restore, as a force push, `git reset --hard` and `git clean` do.
 * - `stages`: changes git's index and nothing else, as `git add` does.
 * - `writes-refs`: adds to git's history or refs and loses nothing, as a commit, a new branch and a fetch do.
 * - `asks-service`: needs the network or a daemon, and changes nothing there.
 * - `shows-environment`: prints environment variables that may hold secrets.
 * - `elevates`: runs as another user.
 * - `starts-agent`: starts pi or another coding agent.
 */
export type Trait =
	"irreversible" | "stages" | "writes-refs" | "asks-service" | "shows-environment" | "elevates" | "starts-agent";

/** The shell expands a variable that the call did not set itself, other than `HOME` and `PWD`. */
export interface VariableRead {
	kind: "variable";
	name: string;
}

/** Something that can't be made out. It is never allowed unseen, and never hard-denied for its own sake. */
export interface Unknown {
	kind: "unknown";
	/** A phrase for people, such as "the command has a syntax error". */
	why: string;
	/** Command text for which no tree is to be had, for the raw-text rules. */
	rawText?: string;
	/** Set when a stated limit was passed, so that the rest of the call was not looked at. */
	overLimit?: true;
}

export type Effect = Read | Write | Delete | Run | VariableRead | Unknown;
