import type { Theme, ThemeColor } from "@mariozechner/pi-coding-agent";
import { matchesKey } from "@mariozechner/pi-tui";
import type { OverrideRequest } from "../../guard/override.ts";
import { fit } from "../parts/frame.ts";
import { wrap } from "../parts/wrap.ts";
import { type ActionLine, actionLines, GUTTERS } from "./action-lines.ts";
import { type Fact, factsOf } from "./facts.ts";

/** One row of the screen. It is coloured only when it is in view. */
interface Row {
	gutter: string;
	text: string;
	color: ThemeColor;
}

interface Layout {
	width: number;
	action: Row[];
	facts: Row[][];
	/** The action, then the facts. */
	all: Row[];
}

const COLORS: Readonly<Record<ActionLine["kind"], ThemeColor>> = {
	heading: "accent",
	command: "text",
	text: "text",
	unchanged: "toolDiffContext",
	removed: "toolDiffRemoved",
	added: "toolDiffAdded",
};
/** Tells a wrapped line from a new one, which in a shell is a new command. */
const CONTINUATION = "↳ ";
const LABEL_COLUMNS = 9;

/**
 * The action and the facts about it. When they don't fit, the first page has the start of each,
 * and the pages after it run through the rest.
 */
export class DetailsPane {
	readonly #action: ActionLine[];
	readonly #facts: Fact[];
	readonly #theme: Theme;
	#layout: Layout | undefined;
	#top = 0;
	/** How far a page down and a page up move, as last drawn. */
	#page = { down: 0, up: 0 };

	constructor(request: OverrideRequest, theme: Theme) {
		this.#action = actionLines(request.call);
		this.#facts = factsOf(request);
		this.#theme = theme;
	}

	/** Left and right turn pages too, as many keyboards have no page keys. */
	scroll(key: string): void {
		if (matchesKey(key, "pageDown") || matchesKey(key, "right")) this.#top += this.#page.down;
		else if (matchesKey(key, "pageUp") || matchesKey(key, "left")) this.#top = Math.max(0, this.#top - this.#page.up);
		else if (matchesKey(key, "home")) this.#top = 0;
		else if (matchesKey(key, "end")) this.#top = this.#layout?.all.length ?? 0;
	}

	render(width: number, height: number): string[] {
		if (this.#layout?.width !== width) this.#layout = layOut(this.#action, this.#facts, width);
		const { action, all } = this.#layout;
		if (all.length <= height) {
			this.#top = 0;
			const gap = all.length < height ? [""] : [];
			return [...this.#paint(action), ...gap, ...this.#paint(all.slice(action.length))];
		}
		const room = Math.max(1, height - 1);
		this.#top = Math.min(this.#top, all.length - room);
		return this.#top === 0 ? this.#firstPage(this.#layout, room) : this.#laterPage(this.#layout, room);
	}

	#firstPage({ action, facts, all, width }: Layout, room: number): string[] {
		const factRoom = Math.max(room - action.length, Math.floor(room / 2));
		const shares = shareOut(factRoom, facts);
		const factRows = facts.flatMap((rows, index) => shorten(rows, shares[index] ?? 0, width));
		const actionRows = action.slice(0, room - factRows.length);
		this.#page = { down: actionRows.length, up: room };
		if (actionRows.length === action.length) {
			return [...this.#paint([...action, ...factRows]), this.#signOfMore(0, all.length - room)];
		}
		const sign = this.#signOfMore(0, action.length - actionRows.length);
		return [...this.#paint(actionRows), sign, ...this.#paint(factRows)];
	}

	#laterPage({ all }: Layout, room: number): string[] {
		this.#page = { down: room, up: room };
		const end = this.#top + room;
		return [...this.#paint(all.slice(this.#top, end)), this.#signOfMore(this.#top, all.length - end)];
	}

	#signOfMore(above: number, below: number): string {
		const theme = this.#theme;
		const parts = [
			below > 0 && theme.bold(theme.fg("warning", `↓ ${countOfLines(below)} not shown`)),
			above > 0 && theme.fg("muted", `↑ ${countOfLines(above)} above`),
			theme.fg("dim", "←→ or PgUp/PgDn to scroll"),
		];
		return parts.filter(Boolean).join(theme.fg("dim", " · "));
	}

	#paint(rows: readonly Row[]): string[] {
		return rows.map(({ gutter, text, color }) => this.#theme.fg("muted", gutter) + this.#theme.fg(color, text));
	}
}

function layOut(actionLines: readonly ActionLine[], factList: readonly Fact[], width: number): Layout {
	const action = actionLines.flatMap(({ kind, text }) =>
		wrap(text, width - CONTINUATION.length).map((row, index) => ({
			gutter: index === 0 ? GUTTERS[kind] : CONTINUATION,
			text: row,
			color: COLORS[kind],
		})),
	);
	const facts = factList.map(({ label, lines }) =>
		lines
			.flatMap((line) => wrap(line, width - LABEL_COLUMNS))
			.map((text, index): Row => ({ gutter: (index === 0 ? label : "").padEnd(LABEL_COLUMNS), text, color: "text" })),
	);
	return { width, action, facts, all: [...action, ...facts.flat()] };
}

/** Deals `room` rows out one at a time, from the last fact, the reason, to the first. */
function shareOut(room: number, facts: readonly Row[][]): number[] {
	const shares = facts.map(() => 0);
	let left = room;
	for (let share = 1; share <= room; share++) {
		for (let index = facts.length - 1; index >= 0 && left > 0; index--) {
			if ((facts[index]?.length ?? 0) < share) continue;
			shares[index] = share;
			left--;
		}
	}
	return shares;
}

/** The first `count` rows, the last of them saying how many more there are. */
function shorten(rows: readonly Row[], count: number, width: number): Row[] {
	const kept = rows.slice(0, count);
	const last = kept.at(-1);
	if (!last || count >= rows.length) return kept;
	const more = ` (+${countOfLines(rows.length - count)})`;
	const text = fit(last.text.trimEnd(), Math.max(1, width - LABEL_COLUMNS - more.length)) + more;
	return kept.with(-1, { ...last, text });
}

function countOfLines(count: number): string {
	return count === 1 ? "1 line" : `${count} lines`;
}
