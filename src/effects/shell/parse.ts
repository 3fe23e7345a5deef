import { type ParsedScript, parse } from "unbash";
import { checkLimit } from "../limits.ts";

/** Parses shell code, after refusing the two shapes of text on which the parser takes quadratic time. */
export function parseShell(text: string): ParsedScript {
	let unclosed = 0;
	let heredocsOnLine = 0;
	for (const [mark] of text.matchAll(/[$<>]\(|<<|[)\n]/g)) {
		if (mark === "\n") heredocsOnLine = 0;
		else if (mark === "<<") checkLimit("pendingOpeners", ++heredocsOnLine);
		else if (mark === ")") unclosed = Math.max(0, unclosed - 1);
		else checkLimit("pendingOpeners", ++unclosed);
	}
	return parse(text);
}
