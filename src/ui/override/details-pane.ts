import type { Theme, ThemeColor } from "@mariozechner/pi-coding-agent";
import { matchesKey, visibleWidth } from "@mariozechner/pi-tui";
import type { OverrideRequest } from "../../guard/override.ts";
import { counted } from "../../text/wording.ts";
import { fit } from "../parts/frame.ts";
import { wrap } from "../parts/wrap.ts";
import { type ActionLine, actionLines, GUTTERS } from "./action-lines.ts";
import { byImportance } from "./excerpt.ts";
import { type Fact, factsOf } from "./facts.ts";

/** One row of the screen. It is coloured only when it is in view. */
interface Row {
	gutter: string;
	text: string;
	color: ThemeColor;
	/** Rows of the call are left out above this one. */
	followsGap?: boolean;
}

interface Layout {
	width: number;
	action: Row[];
	/** Indices into `action`. */
	ranking: number[];
	/** The rows of each fact. */
	loose: Row[][];
	pinned: Row[][];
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
/** Stands in the margin, where no text of the call can. */
const GAP_MARK = "⋮";
const LABEL_COLUMNS = 9;

/**
 * The action and the facts about it, with a margin of one column and a last row that is blank or says what is not
 * shown. When they don't fit, the first page is an excerpt, and the pages after it run through the whole.
 */
export class DetailsPane {
	readonly #request: OverrideRequest;
	readonly #action: ActionLine[];
	readonly #facts: Fact[];
	readonly #theme: Theme;
	#layout: Layout | undefined;
	/** The first row in view, or `undefined` for the excerpt. */
	#top: number | undefined;
	#pageRows = 1;

	constructor(request: OverrideRequest, theme: Theme) {
		this.#request = request;
		this.#action = actionLines(request.call);
		this.#facts = factsOf(request);
		this.#theme = theme;
	}

	/** Left and right turn pages too, as many keyboards have no page keys. */
	scroll(key: string): void {
		const top = this.#top;
		if (matchesKey(key, "pageDown") || matchesKey(key, "right"))
			this.#top = top === undefined ? 0 : top + this.#pageRows;
		else if (matchesKey(key, "pageUp") || matchesKey(key, "left"))
			this.#top = top ? Math.max(0, top - this.#pageRows) : undefined;
		else if (matchesKey(key, "home")) this.#top = undefined;
		else if (matchesKey(key, "end")) this.#top = Number.MAX_SAFE_INTEGER;
	}

	/** The height at which nothing is left out. */
	fullHeight(width: number): number {
		const { action, loose, pinned } = this.#layoutAt(width);
		return action.length + [...loose, ...pinned].flat().length + 1;
	}

	render(width: number, height: number): string[] {
		const layout = this.#layoutAt(width);
		const spare = height - this.fullHeight(width);
		if (spare >= 0) {
			this.#top = undefined;
			const facts = [...layout.loose, ...layout.pinned].flat();
			return [...this.#paint(layout.action), ...(spare > 0 ? [""] : []), ...this.#paint(facts), ""];
		}
		const room = Math.max(layout.pinned.length + 1, height - 1);
		return this.#top === undefined ? this.#excerpt(layout, room) : this.#page(layout, room, this.#top);
	}

	#layoutAt(width: number): Layout {
		if (this.#layout?.width !== width) this.#layout = layOut(this.#action, this.#facts, this.#request, width);
		return this.#layout;
	}

	#excerpt(layout: Layout, room: number): string[] {
		const { action, ranking, loose, pinned, width } = layout;
		const pinnedRoom = roomForPinned(layout, Math.max(room - action.length - loose.length, Math.ceil(room / 3)));
		const rest = Math.max(1, room - pinnedRoom);
		const looseRoom = Math.max(rest - action.length, Math.min(loose.length, Math.floor(rest / 3)));
		const facts = [...shortened(loose, looseRoom, width), ...shortened(pinned, room - rest, width)];
		const picked = ranking.slice(0, room - facts.length).sort((a, b) => a - b);
		const rows = picked.flatMap((index, place) => {
			const row = action[index];
			return row ? [{ ...row, followsGap: index !== (picked[place - 1] ?? -1) + 1 }] : [];
		});
		const hidden = this.fullHeight(width) - 1 - rows.length - facts.length;
		const sign = [this.#warning(`${counted(hidden, "line")} not shown`), this.#theme.fg("dim", "→ or PgDn shows all")];
		return [...this.#paint([...rows, ...facts]), this.#sign(sign, width)];
	}

	#page(layout: Layout, room: number, wantedTop: number): string[] {
		const { action, loose, pinned, width } = layout;
		const pinnedRoom = Math.min(room - 1, roomForPinned(layout, Math.ceil(room / 3)));
		// What is pinned in part can be read whole at the end.
		const all = [...action, ...loose.flat(), ...(pinnedRoom < pinned.flat().length ? pinned.flat() : [])];
		this.#pageRows = room - pinnedRoom;
		const top = Math.max(0, Math.min(wantedTop, all.length - this.#pageRows));
		this.#top = top;
		const below = all.length - top - this.#pageRows;
		const sign = [
			below > 0 && this.#warning(`↓ ${counted(below, "line")} not shown`),
			top > 0 && this.#theme.fg("muted", `↑ ${counted(top, "line")} above`),
			this.#theme.fg("dim", "←→ or PgUp/PgDn to scroll"),
		];
		const rows = [...all.slice(top, top + this.#pageRows), ...shortened(pinned, pinnedRoom, width)];
		return [...this.#paint(rows), this.#sign(sign, width)];
	}

	#warning(text: string): string {
		return this.#theme.bold(this.#theme.fg("warning", text));
	}

	/** As many of the parts as fit whole. */
	#sign(parts: readonly (string | false)[], width: number): string {
		const shown = parts.filter(Boolean);
		const line = (): string => ` ${shown.join(this.#theme.fg("dim", " · "))}`;
		while (shown.length > 1 && visibleWidth(line()) > width) shown.pop();
		return line();
	}

	#paint(rows: readonly Row[]): string[] {
		return rows.map(
			({ gutter, text, color, followsGap }) =>
				(followsGap ? this.#warning(GAP_MARK) : " ") + this.#theme.fg("muted", gutter) + this.#theme.fg(color, text),
		);
	}
}

function layOut(lines: readonly ActionLine[], facts: readonly Fact[], request: OverrideRequest, width: number): Layout {
	const wrapped = lines.map((line) => ({ ...line, rows: wrap(line.text, width - CONTINUATION.length) }));
	const action = wrapped.flatMap(({ kind, rows }) =>
		rows.map((text, index) => ({ gutter: index === 0 ? GUTTERS[kind] : CONTINUATION, text, color: COLORS[kind] })),
	);
	const rowsOf = ({ label, lines }: Fact): Row[] =>
		lines
			.flatMap((line) => wrap(line, width - LABEL_COLUMNS))
			.map((text, index) => ({ gutter: (index === 0 ? label : "").padEnd(LABEL_COLUMNS), text, color: "text" }));
	return {
		width,
		action,
		ranking: byImportance(wrapped, request),
		loose: facts.filter(({ isPinned }) => !isPinned).map(rowsOf),
		pinned: facts.filter(({ isPinned }) => isPinned).map(rowsOf),
	};
}

/** A row for each pinned fact, and up to `wanted` in all. */
function roomForPinned({ pinned }: Layout, wanted: number): number {
	return Math.max(pinned.length, Math.min(pinned.flat().length, wanted));
}

/** The facts in `room` rows, dealt out one at a time. One that is cut short ends in an ellipsis. */
function shortened(facts: readonly Row[][], room: number, width: number): Row[] {
	const dealt = new Set(
		facts
			.flatMap((rows) => rows.map((row, depth) => ({ row, depth })))
			.sort((a, b) => a.depth - b.depth)
			.slice(0, room)
			.map(({ row }) => row),
	);
	return facts.flatMap((rows) => {
		const kept = rows.filter((row) => dealt.has(row));
		const last = kept.at(-1);
		if (!last || kept.length === rows.length) return kept;
		return kept.with(-1, { ...last, text: fit(`${last.text.trimEnd()} …`, Math.max(1, width - LABEL_COLUMNS)) });
	});
}
