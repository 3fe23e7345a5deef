import type { Boundary } from "../boundary/boundary.ts";

export interface Engine {
	name: string;
	/** Shell code that replaces its shell with one that runs `command` inside the boundary. */
	script(command: string, boundary: Boundary): Promise<string>;
}

/** Why no command runs in the sandbox. */
export interface Fault {
	/** A clause. */
	cause: string;
	/** Whole sentences. */
	remedy: string;
}
