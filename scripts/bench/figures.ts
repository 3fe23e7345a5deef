import { execFileSync } from "node:child_process";
import { type Host, versionOf } from "../support/hosts.ts";

export function labelOf(host: Host): string {
	const node = execFileSync(host.node, ["--print", "process.versions.node"], { encoding: "utf8" }).trim();
	return `pi ${versionOf(host)}, Node ${node}`;
}

export function median(values: readonly number[]): number {
	const middle = values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
	if (middle === undefined) throw new Error("Nothing was measured");
	return middle;
}

/** With three digits at most after the point, and fewer as the value grows. */
export function milliseconds(value: number): string {
	const wholeDigits = Math.abs(value) < 1 ? 0 : String(Math.trunc(Math.abs(value))).length;
	return `${value.toFixed(Math.max(0, 3 - wholeDigits))} ms`;
}

export const count = (value: number): string => Math.round(value).toLocaleString("en-US");

/** Prints Markdown that also lines up on a terminal. The first row is the header. */
export function printTable(title: string, rows: readonly (readonly string[])[]): void {
	const [header = [], ...body] = rows;
	const widths = header.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
	const line = (cells: readonly string[]) =>
		`| ${widths.map((width, column) => (cells[column] ?? "").padEnd(width)).join(" | ")} |`;
	const rule = widths.map((width) => "-".repeat(width));
	console.log(["", `## ${title}`, "", ...[header, rule, ...body].map(line)].join("\n"));
}
