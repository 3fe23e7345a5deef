/** Rows as lines, with each column padded to one width. */
export function aligned(rows: readonly (readonly string[])[], indent = "  "): string[] {
	const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
	return rows.map(
		(row) =>
			indent +
			row
				.map((cell, column) => cell.padEnd(widths[column] ?? 0))
				.join("  ")
				.trimEnd(),
	);
}
