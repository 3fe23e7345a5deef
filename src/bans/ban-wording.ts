export type Change = "create" | "edit" | "delete";

/** What one order of a prohibition is about. */
export interface Ban {
	/** `change` is any of the three kinds. */
	act: "change" | "create" | "delete" | "read" | "run";
	/** With `all-but-named` and no names, it is about everything. */
	scope: "named" | "all-but-named";
	/** Paths, globs and plain words. For `run`, commands. */
	names: readonly string[];
}

const verbs = (stems: string): string => `(?:${stems})(?:e|ed|ing|y|ying|ied|ten|[nt]ing|ted)?`;
const TOUCHES = verbs("touch|chang|edit|modif|alter|updat|(?:re|over)writ|access");
const CHANGES = `${TOUCHES}|${verbs("writ|creat|add|delet|remov|refactor|implement|fix|patch|correct|cod|appl|renam|mov|mess|replac|(?:re)?format")}`;
const READS = verbs("read|open|look|view|cat|inspect|access|search|grep");
const RUNS = verbs("(?:re-?)?run|execut|us|call|start");
const VERB = `(?:${CHANGES}|${READS}|${RUNS}|commit|push)\\b`;
const is = (verb: string, kind: string): boolean => new RegExp(`^(?:${kind})$`).test(verb);

const START = "(?<=^\\W{0,9}|[,;:.!(–—-] |\\b(?:and|but|so|just|also|please|you(?: may| should| must| can)?) )";
/** Other ways to give the same orders. */
const REWORDINGS: readonly [RegExp, string][] = [
	[/\b(?:leave|keep) [^;]+? uncommitted(?=\W*$|[,;]| for | so | until )/g, "don't commit;"],
	[/\b(?:leave|keep) ([^;]+?) (?:alone|as[- ]is|as (?:it is|they are)|unchanged|intact|untouched)/g, "don't touch $1;"],
	[/\b(?:hands off|(?:stay|keep) (?:out of|away from))/g, "don't access"],
	[/\b(?:make|create|add) (?:an?y? |new )*(commit|branch)(?:e?s)?\b/g, "$1"],
	[/\bmak(?:e|ing) (?:any )?(?:code |more )?(?:changes|edits)(?: to)?/g, "changing"],
	[new RegExp(`${START}(?:make )?no (?:\\w+ )?(?:changes|edits)(?! are| were| needed)(?: to)?`, "g"), "don't change"],
	[new RegExp(`${START}no (?:new |more )?(commit|push|deploy|branch)e?s`, "g"), "don't $1"],
	[new RegExp(`${START}no (network|internet) access`, "g"), "don't use the $1"],
	[/\b(?:access|touch) the (network|internet)(?=\W*$|[,;]| or | and | for | at )/g, "use the $1"],
	[new RegExp(`${START}(${VERB}) nothing`, "g"), "don't $1 anything"],
	[new RegExp(`${START}(${VERB}) only`, "g"), "only $1"],
	[/\b(?:stay (?:within|inside)|only work)/g, "only edit"],
	[/\bdon'?t do (?:it|anything)\b/g, "don't change anything"],
	[/,? but not (?!to )/g, "; don't touch "],
	[/\bthis is a read-?only (?:session|task|review)/g, "don't change anything"],
];
const STATEMENT =
	/(?<=^|[,;:] )((?:[^,;:.]|\.\S)+?) (?:(?:is|are) (off[- ]limits|frozen|read-?only)(?! (?:at|after|in|when) )|(?:must|should|may) (?:not|never) be (\w+))/g;
const PREFIX =
	"(?:(?:ever|actually|manually|directly|try to|start|you dare|under any circumstances|git) |hand-|force[- ])*";
const ORDER = new RegExp(
	`(?:(?<!\\b(?:i|they|it|that|which|who) )\\b(?:do not|don'?t|never)|\\b(?:(?:must|should|may)(?: not|n't)|let's not|not to|(?:don't|do not) want you to|(?:avoid|refrain from|stop|without|no)(?= \\w+ing\\b))|${START}(only)) ${PREFIX}`,
	"g",
);
const OPENS_CLAUSE = new RegExp(`${START}(?:(?:you|agents?) )?(?:must |should )?$`);
const VERB_LIST = new RegExp(`^\\w+(?:(?:, \\w+)*,? (?:or|nor|and) ${PREFIX}${VERB}|/\\w+)?`);
const NEXT_ORDER = new RegExp(`,? n?or ${PREFIX}(?=${VERB} )|,? n?or (?=commit|push)`);
const END = new RegExp(
	`[;!?]|\\.(?: |$)| [-–—]+ | \\(|, (?!(?:\\S+ ){0,2}\\S+(?:,|$| or | and )|(?:or|and) )|(?:,| and) (?:${VERB}|just|only|do|don't|never)\\b| (?:but|until|unless|before|because|since|while|when|so|if|without|that|which|instead) `,
);
const EXCEPTION = / (?:except|other than|outside|apart from|besides)\b/;
const THE_REST = /\b(?:(?:any|every)thing else|other files?)\b/;
const PRONOUN = /^ (?:it|them|that|this|those|these|one)\b(?! (?!yet|now|for|by|at)\w)/;
const FILLER =
	/^(?:an?|the|any|all|my|our|your|it|them|this|that|these|those|to|of|in|on|at|into|under|inside|within|from|for|with|or|and|please|yet|now|right|here|today|more|new|existing|anything|everything|files?|folders?|director(?:y|ies)|dir|repo|repository|project|checkout|codebase|code|changes?|fix|bug|thing|commands?|yourself|directly|manually|by|hand)$/;

/**
 * The bans in a sentence: orders that name a path, a command or all changes. Guidance is full of advice on style, and
 * holds for every session, so there an order must open its clause, and its object must be a plain name.
 */
export function bansIn(sentence: string, isGuidance: boolean): Ban[] {
	const text = reworded(sentence.toLowerCase().replace(/(?<![\w/*])\*\*([^/].*?)(?<!\/)\*\*/g, "$1"), isGuidance);
	return [...text.matchAll(ORDER)].flatMap(({ 0: opener, 1: only, index }) => {
		const before = text.slice(0, index);
		const phrase = text.slice(index + opener.length);
		// "The buttons don't update" reports a fault.
		const mayBeReport = opener.startsWith("do") && /^\w+(?:\W*$|[,;.]| when| after| on\b)/.test(phrase);
		if ((isGuidance || mayBeReport) && !OPENS_CLAUSE.test(before)) return [];
		const isList = /^[^,;.]*: /.test(phrase);
		const end = isList ? -1 : phrase.search(END);
		const tail = end < 0 ? "" : phrase.slice(end);
		// "Never write code without tests" is about how. "...without asking" is about whether.
		if (/^ without (?!ask|check|tell|my|expl|approv|permi|consent)/.test(tail) && !hasPath(phrase)) return [];
		const isOutright = /^\W*$/.test(before) && /^(?:\W*$|[.;]| without)/.test(tail);
		const orders = phrase.slice(0, end < 0 ? undefined : end);
		const lead = VERB_LIST.exec(orders)?.[0].length ?? 0;
		const [first = "", ...others] = orders.slice(lead).split(NEXT_ORDER);
		return [orders.slice(0, lead) + first, ...others]
			.flatMap((order) => {
				const list = VERB_LIST.exec(order)?.[0] ?? "";
				const named = list.split(/\W+/).filter((word) => !/^(?:n?or|and)?$/.test(word));
				return named.flatMap((verb) => bansOf(verb, order.slice(list.length), { before, isGuidance, only: !!only }));
			})
			.filter(({ scope, names }) => names.length > 0 || (scope !== "named" && (!isGuidance || isOutright)));
	});
}

function reworded(sentence: string, isGuidance: boolean): string {
	const text = sentence.replace(STATEMENT, (whole, subject: string, state?: string, verb?: string) => {
		// "The API is read-only" describes code.
		if (isGuidance && !hasPath(subject) && !/^\W*this (?:repo|project|checkout)/.test(subject)) return whole;
		return `don't ${verb ?? (state?.startsWith("off") ? "access" : "touch")} ${subject};`;
	});
	return REWORDINGS.reduce((result, [wording, order]) => result.replace(wording, order), text);
}

function bansOf(verb: string, object: string, context: { before: string; isGuidance: boolean; only: boolean }): Ban[] {
	const { before, isGuidance, only } = context;
	const kind = /^(?:delet|remov)/.test(verb) ? "delete" : /^(?:creat|add)/.test(verb) ? "create" : "change";
	const reads = is(verb, READS) || (is(verb, "print|show|dump") && hasPath(object));
	const acts = [...(is(verb, CHANGES) ? ([kind] as const) : []), ...(reads ? (["read"] as const) : [])];
	const [forbidden = "", excepted] = object.split(EXCEPTION);
	const names = isGuidance ? plainNamesIn(forbidden, is(verb, TOUCHES)) : namesIn(forbidden);
	const ban = (scope: Ban["scope"], listed: string[]): Ban[] => acts.map((act) => ({ act, scope, names: listed }));

	if (only) {
		const isPlace = hasPath(object) || /\b(?:folder|directory|package)\b/.test(object);
		if (isPlace || (!isGuidance && is(verb, TOUCHES))) return ban("all-but-named", namesIn(object));
		const looks = !isGuidance && is(verb, `${READS}|explain|plan|review`);
		return looks ? [{ act: "change", scope: "all-but-named", names: [] }] : [];
	}
	if (acts.length === 0) return commandBans(verb, forbidden, isGuidance);
	if (THE_REST.test(forbidden)) return isGuidance ? [] : ban("all-but-named", namesIn(before).filter(hasPath));
	if (
		PRONOUN.test(forbidden) &&
		!/^(?:fix|patch|correct|implement|appl)/.test(verb) &&
		(isGuidance || hasPath(before))
	) {
		return ban("named", namesIn(before).filter(hasPath));
	}
	if (namesIn(forbidden).length > 0 && !/^ it\b/.test(forbidden)) return ban("named", names);
	if (isGuidance && excepted !== undefined && !hasPath(excepted)) return [];
	const isAll = (act: Ban["act"]) => act !== "read" || excepted !== undefined || /\bany/.test(forbidden);
	return ban("all-but-named", namesIn(excepted ?? "")).filter(({ act }) => isAll(act));
}

function commandBans(verb: string, object: string, isGuidance: boolean): Ban[] {
	const run = (names: string[]): Ban[] => [{ act: "run", scope: "named", names }];
	const direct = namesIn(object.split(/ (?:to|in|on|for|with|from|against) /)[0] ?? "");
	if (!is(verb, RUNS)) {
		// "Never commit secrets" is not about every commit.
		const isAboutVerb = !isGuidance || direct.length === 0 || is(verb, "push|deploy|publish|install|merge");
		return run(isAboutVerb ? [verb] : direct.filter(hasPath));
	}
	const quoted = quotedIn(object);
	if (quoted.length > 0) return run(quoted);
	if (direct.length === 0 && /\bany/.test(object)) return [{ act: "run", scope: "all-but-named", names: [] }];
	const isOneCommand = isGuidance || /^(?:git|p?npm|npx|yarn|bun|cargo|gh|docker)$/.test(direct[0] ?? "");
	return run(isOneCommand ? object.split(/,| or /).map((one) => namesIn(one).join(" ")) : direct);
}

/** "Don't add logic to `routes/`" and "don't add docs that promote it" are about content, not about those folders. */
function plainNamesIn(object: string, isAboutFiles: boolean): string[] {
	const names = namesIn(object);
	if (names.length === 1) return isAboutFiles || hasPath(object) || /folder|directory/.test(object) ? names : [];
	const isNamed = (name: string) => hasPath(name) || object.includes(`\`${name}\``);
	return isAboutFiles || isNamed(names[0] ?? "") ? names.filter(isNamed) : [];
}

export function hasPath(text: string): boolean {
	return /[\p{L}\p{N}*]\/|[/*.][\p{L}_]/u.test(text);
}

function quotedIn(text: string): string[] {
	return [...text.matchAll(/`([^`]+)`/g)].map(([, inner = ""]) => inner);
}

function namesIn(text: string): string[] {
	return [
		...quotedIn(text).filter((name) => name.includes(" ") && hasPath(name)),
		...(text.match(/[\p{L}\p{M}\p{N}_.~*/-]+(?:'s)?/gu) ?? []),
	]
		.map((word) => word.replace(/(?:'s|\.)$/, "").replace(/^lockfiles?$/, "lock"))
		.filter((word) => /[\p{L}\p{N}]/u.test(word) && !FILLER.test(word))
		.map((word) => word.replace(/\/\**$/, "/*"));
}
