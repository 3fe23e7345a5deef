/** What a sed script does besides editing the stream. */
export interface SedScript {
	reads: string[];
	writes: string[];
	/** It runs nothing, and every command in it reads the same to GNU and BSD sed. */
	understood: boolean;
}

const PLAIN_COMMANDS = "{}=dDgGhHnNpPxzF";
const BLANKS = /[ \t]*/y;
const LINE_ADDRESS = /\$|[+~]?\d+(?:~\d+)?/y;
const REST_OF_LINE = /[^\n]*/y;

export function readSedScript(text: string): SedScript {
	return new SedReader(text).read();
}

class SedReader {
	readonly #text: string;
	readonly #script: SedScript = { reads: [], writes: [], understood: true };
	#at = 0;

	constructor(text: string) {
		this.#text = text;
	}

	read(): SedScript {
		for (this.#take(/[\s;]*/y); this.#at < this.#text.length; this.#take(/[\s;]*/y)) {
			if (this.#addresses() && this.#command()) continue;
			return { ...this.#script, understood: false };
		}
		return this.#script;
	}

	#addresses(): boolean {
		if (!this.#address()) return false;
		if (this.#take(/[ \t]*,[ \t]*/y) && !this.#address()) return false;
		this.#take(/[ \t!]*/y);
		return true;
	}

	#address(): boolean {
		const opening = this.#take(/\/|\\[^\n\\]/y);
		if (opening && !this.#delimited(opening.slice(-1), true)) return false;
		this.#take(opening ? /[IM]*/y : LINE_ADDRESS);
		return true;
	}

	#command(): boolean {
		const command = this.#text[this.#at++] ?? "?";
		if (command === "s" || command === "y") return this.#substitution(command);
		if ("rRwW".includes(command)) this.#file(command.toLowerCase() === "r" ? "reads" : "writes");
		else if ("aic".includes(command)) this.#insertedText();
		else if (command === "#") this.#take(REST_OF_LINE);
		// A label ends at a `;` for GNU sed and at the end of the line for BSD sed, which then sees fewer commands.
		else if (":btT".includes(command)) this.#take(/[ \t]*[\w.-]*/y);
		else if ("qQl".includes(command)) this.#take(/[ \t]*\d*/y);
		else if (!PLAIN_COMMANDS.includes(command)) return false;
		return command === "{" || this.#endsHere();
	}

	#substitution(command: string): boolean {
		const delimiter = this.#take(/[^\n\\[\]]/y);
		if (!delimiter || !this.#delimited(delimiter, command === "s") || !this.#delimited(delimiter, false)) return false;
		this.#take(/[gpiImM\d]*/y);
		if (this.#take(/w/y)) this.#file("writes");
		return this.#endsHere();
	}

	/** Moves past the closing delimiter. */
	#delimited(delimiter: string, isRegex: boolean): boolean {
		while (this.#at < this.#text.length) {
			const character = this.#text[this.#at++];
			if (character === delimiter) return true;
			if (character === "\n") return false;
			if (character === "\\") this.#at++;
			else if (character === "[" && isRegex && !this.#bracket()) return false;
		}
		return false;
	}

	/** In a bracket expression, neither a delimiter nor a backslash is special. */
	#bracket(): boolean {
		this.#take(/\^?\]?/y);
		while (this.#take(/[^[\]\n]+|\[:[a-z]+:\]|\[(?![:.=])/y));
		return this.#take(/\]/y) !== "";
	}

	#file(use: "reads" | "writes"): void {
		this.#take(BLANKS);
		this.#script[use].push(this.#take(REST_OF_LINE));
	}

	/** The text runs to the first line end that no backslash hides. */
	#insertedText(): void {
		while (this.#take(/[^\\\n]+|\\.?/sy));
	}

	#endsHere(): boolean {
		this.#take(BLANKS);
		return /^[;\n}]?$/.test(this.#text[this.#at] ?? "");
	}

	#take(pattern: RegExp): string {
		pattern.lastIndex = this.#at;
		const match = pattern.exec(this.#text)?.[0] ?? "";
		this.#at += match.length;
		return match;
	}
}
