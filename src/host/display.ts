import type { Level } from "../config/levels.ts";

export interface Status {
	state: "on" | "off" | "paused" | "checking";
	level: Level;
	failOpen: boolean;
	sandbox?: "on" | "off" | "unavailable";
	consecutive: number;
	total: number;
	maxConsecutive: number;
	maxTotal: number;
}

export interface Denial {
	action: string;
	reason: string;
}

/** Where a session shows its state. `ui` provides it. */
export interface Display {
	showStatus(status: Status): void;
	showDenials(denials: readonly Denial[]): void;
	dispose(): void;
}
