import type { Redirect, Redirection } from "unbash";
import { concatenate, known, type Stream, unknown, type Word } from "../word.ts";
import { expandHeredoc, expandSingle, expandWord } from "./expand.ts";
import { merge, type Scope } from "./state.ts";
import { assign } from "./variables.ts";

const NETWORK_PATH = /^\/dev\/(?:tcp|udp)\//;

/** What a command's redirections do to it. */
export interface Redirected {
	stdin: Stream | undefined;
	/** A heredoc or here-string on standard input, even one that holds unknown values. */
	inputText?: Word;
	/** The file on standard input. */
	inputFile?: Word;
	/** Its standard output is exactly what it prints. */
	keepsOutput: boolean;
	/** A file may fail to open, and then the command does not run. */
	mayFail: boolean;
}

export function applyRedirects(redirects: readonly Redirection[], scope: Scope): Redirected {
	const result: Redirected = { stdin: scope.context.stdin, keepsOutput: true, mayFail: false };
	const before = scope.state;
	for (const redirect of redirects) {
		const { descriptor } = redirect;
		if (descriptor?.type === "FileDescriptorVariable") assign(descriptor.name, [unknown(descriptor.name)], scope);
		const standard = redirect.operator.startsWith("<") ? 0 : 1;
		const number = descriptor ? (descriptor.type === "FileDescriptor" ? descriptor.value : Infinity) : standard;
		if (number === 0) Object.assign(result, { stdin: undefined, inputText: undefined, inputFile: undefined });
		if (number === 1) result.keepsOutput = false;

		if (redirect.type === "Redirect") {
			applyFileRedirect(redirect, number, result, scope);
			continue;
		}
		const text =
			redirect.type === "HereDoc"
				? expandHeredoc(redirect, scope)
				: concatenate([redirect.target ? expandSingle(redirect.target, scope) : known(""), known("\n")]);
		if (number === 0)
			Object.assign(result, { inputText: text, stdin: text.known ? { text: text.text } : { unseen: true } });
	}
	// For a program they are expanded in its own process, so what they assign may be lost.
	scope.state = merge(before, scope.state);
	return result;
}

function applyFileRedirect({ operator, target }: Redirect, number: number, result: Redirected, scope: Scope): void {
	const { analysis } = scope.context;
	const origin = { cwd: scope.state.cwd };
	for (const word of target ? expandWord(target, scope) : []) {
		if (operator.endsWith("&") && word.known && /^(?:\d+-?|-)$/.test(word.text)) {
			if (!/^[12-]$/.test(word.text)) noteOddDescriptor(number, scope);
			if (number !== 1) result.keepsOutput = false;
			result.mayFail ||= !/^[12]$/.test(word.text);
			continue;
		}
		if (NETWORK_PATH.test(word.text)) analysis.unknown("a redirection opens a network connection");
		result.mayFail ||= word.text !== "/dev/null";
		if (operator.startsWith("<")) {
			analysis.read(word, origin);
			noteOddDescriptor(number, scope);
			// A search of `/dev/stdin` would go through all of such a folder.
			const { real } = analysis.target(word, origin.cwd);
			if (real !== undefined && analysis.disk.kindOf(real) === "folder")
				analysis.unknown("a folder is opened as input");
			if (number === 0) result.inputFile = word;
		}
		if (operator.includes(">")) analysis.write(word, origin, { keepsRest: operator.endsWith(">>") });
	}
}

/** A file that is open for reading can be written through `/dev/stdout` and its like, which count as harmless. */
function noteOddDescriptor(number: number, { context }: Scope): void {
	if (number === 1 || number === 2 || number > 9) context.analysis.unknown("an output is tied to another descriptor");
}
