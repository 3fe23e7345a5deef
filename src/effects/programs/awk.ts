import { known, startOf } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";

const TOKEN = /[ \t\r]+|\\\n|#[^\n]*|"(?:[^"\\\n]|\\.)*"|\d+(?:\.\d*)?(?:[eE]\d+)?|\w+|\|\||&&|>>|[<>]=|\+\+|--|./sy;
const REGEX = /\/(?:[^/\\\n]|\\.)*\//y;
/** Each of these runs a command, reads a file that the arguments don't name, or can reach one that does. */
const REACHES_OUT = new Set([
	"system",
	"getline",
	"ARGV",
	"ARGC",
	"SYMTAB",
	"FUNCTAB",
	"PROCINFO",
	"|",
	"@",
	"extension",
]);
/** Words after which a `/` starts a regex, though after any other word it divides. */
const BEFORE_REGEX = new Set(["print", "printf", "return", "else", "do", "in", "case", "exit"]);

/** The tokens of an awk program, or `undefined` where awks may disagree on them. */
function tokensOf(code: string): string[] | undefined {
	const tokens: string[] = [];
	const parentheses: string[] = [];
	let closedCondition = false;
	for (let at = 0; at < code.length; ) {
		const previous = tokens.at(-1) ?? "";
		const divides = /^(?:[\w"\])]|\/.)/.test(previous) && !BEFORE_REGEX.has(previous);
		const pattern = code[at] === "/" && !divides ? REGEX : TOKEN;
		pattern.lastIndex = at;
		const token = pattern.exec(code)?.[0];
		if (token === undefined || token === '"') return undefined;
		if (token[0] === "/" && (closedCondition || /^(?:\+\+|--|length|\$|\.|\/.+)$/.test(previous))) return undefined;
		if (pattern === REGEX && endsInBracket(token)) return undefined;
		at += token.length;
		// In `0x1system(…)`, where the number ends depends on the awk.
		if (/^\d/.test(token) && /\w/.test(code[at] ?? "")) return undefined;
		if (/^(?:[ \t\r#]|\\\n)/.test(token)) continue;
		if (token === "(") parentheses.push(previous);
		closedCondition = token === ")" && /^(?:if|while|for)$/.test(parentheses.pop() ?? "");
		tokens.push(token);
	}
	return tokens;
}

/** A `/` in brackets ends a regex for some awks and not for others. */
function endsInBracket(regex: string): boolean {
	const plain = regex.replace(/\\.|\[:\w+:\]/g, "_").replace(/\[\^?\]/g, "[");
	return plain.lastIndexOf("[") > plain.lastIndexOf("]");
}

function readProgram(code: string, call: Invocation): void {
	const tokens = tokensOf(code);
	if (!tokens) call.doubt();
	let printDepth: number | undefined;
	let depth = 0;
	for (const [index, token] of (tokens ?? []).entries()) {
		const literalAt = (offset: number) => /^"([^\\]*)"$/.exec(tokens?.[index + offset] ?? "")?.[1];
		const next = literalAt(token === "system" ? 2 : 1);
		if (REACHES_OUT.has(token)) call.doubt();
		if (token === "ENVIRON") call.trait("shows-environment");
		if (token === "system" && next && tokens?.[index + 3] === ")") call.interpret(known(next));
		if (token === "<" && next && tokens?.slice(Math.max(0, index - 2), index).includes("getline"))
			call.read([known(next)]);

		if (token === "(" || token === "[") depth++;
		else if (token === ")" || token === "]") depth--;
		else if (token === "print" || token === "printf") printDepth = depth;
		else if (token === ";" || token === "}") printDepth = undefined;
		else if (token === "\n" && depth === printDepth && /^[\w"\])]/.test(tokens?.[index - 1] ?? ""))
			printDepth = undefined;
		else if (token === ">>" || (token[0] === ">" && printDepth !== undefined && depth <= printDepth)) {
			// Outside parentheses, `>` in a print statement redirects. What follows a literal name may add to it.
			const isWholeName = /^[;}\n]$/.test(tokens?.[index + 2] ?? ";");
			if (next) call.write([known(next)]);
			if (!next || !isWholeName || next.startsWith("/inet")) call.doubt();
		}
	}
}

function awk(call: Invocation): void {
	for (const program of call.has("-f", "-e") ? call.values("-e") : [call.shift() ?? known("")]) {
		if (!program.known || program.fileName) call.doubt();
		readProgram(program.text, call);
	}
	const files = call.operands.filter((word) => !/^[A-Za-z_]\w*=/.test(startOf(word)));
	const settings = [...call.values("-v"), ...call.operands];
	if (settings.some(({ text }) => /^(?:ARG[CV]|\/inet)/.test(text))) call.doubt();
	call.read(files);
	if (call.values("-i").some(({ text }) => text.startsWith("inplace"))) call.write(files);
}

export const AWK: Program = {
	names: "awk gawk mawk nawk",
	flags: "-F,--field-separator= -v,--assign=",
	unsafeFlags: "-f,--file=read -e,--source= -i,--include= -l,--load=",
	flagsFirst: true,
	operands: awk,
	examples: {
		"awk -F: 'NR>=10 && $2 > 1 { print $1, ($2 > 3), n / 2 }' n=1 a": "read a",
		"awk '/a|b/ { print \"x > y | system\" }' a": "read a",
		"awk '{ print > \"out\" }' a": "write out; read a",
		"awk '{ print > $1 }' a": "opaque awk; read a",
		"awk '{ print | \"sh\" }' a": "opaque awk; read a",
		"awk 'BEGIN { system(\"rm a\") }'": "opaque awk; delete a",
		"awk 'BEGIN { getline x < \".env\" }'": "opaque awk; read .env",
		"awk 'BEGIN { print ENVIRON[\"KEY\"] }'": "shows-environment",
		"gawk -i inplace 1 a": "opaque gawk; read a; write a",
	},
};
