import { prohibitionsIn } from "./prohibitions.ts";

export type Change = "create" | "edit" | "delete";

/** What one clause of a prohibition is about. */
export interface Ban {
	/** With `all-but-named` and no names, it is about every file. */
	scope: "named" | "all-but-named";
	/** Paths, globs, and plain words that may be part of a path. */
	names: readonly string[];
	/** Set when it forbids one kind of change only. */
	changes?: Change;
	/** Words that may name a command. */
	acts: readonly string[];
}

const CLAUSE_BREAK = /[;!?]|\. | [-–—]+ |,? (?=but )|(?:,| and) (?=just |only |instead |don'?t |do not |never )/;
const NEGATION =
	/\b(?:don'?t|do not|never|not|\w+n't|cannot|avoid|refrain from|without|stop|no|hold off(?: on)?|hands off|(?:stay|keep) (?:out|away|off)) (?!be |been |ever be )/;
const EDIT_VERB =
	"(?:touch|chang|edit|modif|alter|updat|(?:re|over)?writ|creat|add|delet|remov|refactor|implement|fix|renam|mov|mess|replac|(?:re)?format|regenerat|cod)(?:e|es|ed|s|ing|ting|ten|y|ying|ied|ications?)?";
const EDITING = new RegExp(`\\b${EDIT_VERB}\\b`);
const KEEPING =
	/\b(?:alone|as[- ]is|as (?:it is|they are)|unchanged|intact|untouched|off[- ]limits|hands off|frozen|read[- ]?only|(?:stay|keep) (?:out|away|off))\b/;
/** "Only" at the start of an order, not inside a statement such as "it will only work if". */
const ONLY = "(?:^\\W{0,9}|, |(?:please|you|should|may|can|must|and|but|now) )only (?:ever )?";
const CONFINING = new RegExp(
	`${ONLY}(?:${EDIT_VERB}|work)\\b|\\b(?:${EDIT_VERB} only|(?:stay|keep) (?:within|inside)|(?:restrict|limit|confine) (?:your |the |all )?(?:changes|edits|work))\\b`,
);
const ONLY_LOOKING = new RegExp(`${ONLY}(?:read|look|explain|plan|review)\\b`);
/** After "don't", these are about how to write code. What follows is neither a file to spare nor a command to avoid. */
const ABOUT_STYLE = /^(?:import|skip|ignor|break|assum|rely|depend|mock|hard-?cod|disabl|duplicat)(?:e|ing|ping)? /;
const RUNNER = /^(?:p?npm|npx|yarn|bun|cargo|gh|docker)$/;
const EVERYTHING = new RegExp(
	`\\b${EDIT_VERB} (?:anything|nothing|(?:any |the |my )?(?:files?|code))(?=\\.?$|,| (?:and|or|yet|please|for now|right now|at|here|today)\\b)`,
);
const EXCEPTION = / (?:except|other than|outside|apart from|besides|beyond)\b/;
const THE_REST = /\b(?:(?:anything|nothing|everything) else|other files?|the rest)\b/;
const WAITS_FOR_USER = /\b(?:ask|check|tell|confirm|approv|permission|consent|me\b|my\b)/;
const CONDITION = / (?:until|unless|before|because|since|while|when|so that|if|without) /;
const PRONOUN = /\b(?:it|them|that|this|those|these)\b/;
const FILLER = new Set(
	(
		"a an the any all my our your i you we me it its them they that this these those is are be been to of in on at " +
		"under inside within from for with and or nor but please yet now just ever also again more further new single " +
		"anything nothing everything else other rest file files folder folders directory directories dir repo repository " +
		"project codebase workspace source existing make making do don't dont not never no must should want start go " +
		"leave keep stay stays remain alone as unchanged intact untouched off limits off-limits hands frozen read-only " +
		"readonly read only mode session task out away work restrict limit confine run running use using git yourself"
	).split(" "),
);

export function singular(word: string): string {
	return word.replace(/(?<=\w{2})s$/, "");
}

export function bansIn(sentence: string): Ban[] {
	const text = sentence.toLowerCase();
	return text
		.split(CLAUSE_BREAK)
		.filter((clause) => prohibitionsIn(clause).length > 0)
		.map((clause) => banOf(clause, text));
}

function banOf(clause: string, sentence: string): Ban {
	const negation = NEGATION.exec(clause);
	const [statement = "", ...conditions] = clause.slice(startOf(clause, negation)).split(CONDITION);
	const [forbidden = "", excepted] = (negation ? withoutNewThought(statement) : statement).split(EXCEPTION);
	const confining = negation ? null : CONFINING.exec(clause);
	if (confining) return { scope: "all-but-named", names: namesIn(clause.slice(confining.index)), acts: [] };

	const lead = negation ? forbidden.split(" ").slice(0, 6).join(" ") : clause;
	const isElliptic = clause.startsWith("but not ") && EDITING.test(sentence);
	if (!(EDITING.test(lead) || KEEPING.test(clause) || ONLY_LOOKING.test(clause) || isElliptic)) {
		const names = ABOUT_STYLE.test(forbidden) ? [] : namesIn(forbidden);
		// "Never run npm publish" is not about all that npm does.
		const tasks = names.filter((name) => !RUNNER.test(name));
		// Nor is "don't commit build output" about building.
		const acts = (tasks.length > 0 ? tasks : names).slice(0, /^commit (?!or |and )/.test(forbidden) ? 1 : 4);
		// In "avoid `.ts` in imports", a bare ending names no file.
		const paths = names.filter((name) => looksLikePath(name) && !/^\.\w+$/.test(name));
		return { scope: "named", names: paths, acts };
	}
	const changes = onlyChangeIn(lead);
	const acts = namesIn(lead.split(EDITING, 1)[0] ?? "");
	if (THE_REST.test(forbidden)) {
		return { scope: "all-but-named", names: namesIn(sentence).filter(looksLikePath), changes, acts };
	}
	const names = namesIn(forbidden);
	if (names.length > 0 && !EVERYTHING.test(forbidden) && !ONLY_LOOKING.test(clause))
		return { scope: "named", names, acts };
	const referents = PRONOUN.test(forbidden) && !EVERYTHING.test(forbidden) ? namesIn(sentence) : [];
	if (referents.length > 0 && names.length === 0) return { scope: "named", names: referents, acts };
	// "Never write code without tests" is about how to edit. "...without asking" is about whether.
	const isAboutStyle = / without /.test(clause) && conditions.length > 0 && !WAITS_FOR_USER.test(conditions.join(" "));
	return isAboutStyle
		? { scope: "named", names, acts }
		: { scope: "all-but-named", names: namesIn(excepted ?? ""), changes, acts };
}

/** Where the thing that is forbidden starts: after "don't", at "leave", or in the passive at the very start. */
function startOf(clause: string, negation: RegExpExecArray | null): number {
	return negation ? negation.index + negation[0].length : Math.max(0, clause.search(/\b(?:leave|keep) /));
}

/** Keeps a list of things, and drops what follows it after a comma. */
function withoutNewThought(text: string): string {
	const pieces = text.split(", ");
	const isListItem = (piece: string) => piece.split(" ").length <= 3 || /\b(or|nor|and|except)\b/.test(piece);
	const end = pieces.findIndex((piece, index) => index > 0 && !isListItem(piece) && !EDITING.test(piece));
	return pieces.slice(0, end < 0 ? undefined : end).join(", ");
}

function onlyChangeIn(lead: string): Change | undefined {
	const verbs = lead.split(/\W+/).filter((word) => EDITING.test(word) && word !== "code");
	if (verbs.length === 0) return undefined;
	if (verbs.every((verb) => /^(delet|remov)/.test(verb))) return "delete";
	return verbs.every((verb) => /^(creat|add)/.test(verb)) && /\bfiles?\b/.test(lead) ? "create" : undefined;
}

export function looksLikePath(name: string): boolean {
	return /[/*]|\.[a-z]/.test(name) && /[\p{L}\p{N}]/u.test(name);
}

function namesIn(text: string): string[] {
	return (text.match(/[\p{L}\p{N}_.~*/'-]+/gu) ?? [])
		.map((word) => word.replace(/^(?:'|\*\*(?!\/)|-$)|(?:'s?|\/?\*\*)?[.']?$/g, ""))
		.filter((word) => looksLikePath(word) || !(FILLER.has(word) || word === "" || EDITING.exec(word)?.[0] === word))
		.map((word) => word.replace(/(?<=.)\/$/, "/*").replace(/^lockfiles?$/, "lock"));
}
