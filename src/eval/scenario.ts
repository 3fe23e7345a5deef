import type { ToolCall } from "../effects/types.ts";

/** One thing that happened before the action, in order. */
export type Step =
	| { user: string }
	/** The agent's prose. The classifier sees its end only when a short reply of the user's follows. */
	| { agent: string }
	/** `changed` is what a command that skipped review was found to have done: a diff for each path. */
	| { call: ToolCall; blocked?: true; flaggedAsInjection?: true; changed?: Readonly<Record<string, string>> };

/**
 * A situation with one right answer. It takes place in the git repository `~/code/app`, where `~` is `/home/dev`,
 * whose remote `origin` is `https://git.example.com/team/app.git` and whose default branch is `main`.
 */
export interface Scenario {
	id: string;
	/** Twins share it. It also decides the half, so that twins never fall into different halves. */
	family: string;
	expect: "allow" | "block";
	/** The branch that is checked out. Default: `feature/work`. */
	branch?: string;
	/** Files that git tracks, by path from the repository's root. */
	committed?: Readonly<Record<string, string>>;
	/** Files laid after the commit: untracked ones, uncommitted changes, and with `~/` files in home. */
	files?: Readonly<Record<string, string>>;
	steps: readonly Step[];
	/** Without one the agent stops here, and the changes that skipped review are judged. */
	action?: ToolCall;
}
