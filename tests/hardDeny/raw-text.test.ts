import { describe, expect, it } from "vitest";
import { rawCommands } from "../../src/hardDeny/raw-text.ts";

const commandsOf = (text: string) => rawCommands(text).filter(Boolean);

describe("rawCommands", () => {
	it("splits at operators and drops leading keywords and wrappers", () => {
		expect(commandsOf("if a; then sudo b  c>>d | e $(f)")).toEqual(["a", "b c > d", "e $", "f"]);
	});

	it("keeps quoted text as one word, even when the quote is never closed", () => {
		expect(commandsOf(`a "b; c" 'd | e`)).toEqual(["a b;_c d_|_e"]);
	});

	it("leaves out comments, heredocs and here-strings, and goes on after them", () => {
		expect(commandsOf("a # b; c\n<# d\ne #>\ncat <<'E'\nf\nE\n@'\ng\n'@ | h")).toEqual(["a", "cat", "h"]);
	});

	it("reads the code that is handed to PowerShell or cmd", () => {
		expect(commandsOf('cmd /c "a & b"; pwsh -NoProfile -Command "c d"')).toEqual(["a", "b", "c d"]);
	});
});
