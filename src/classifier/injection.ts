const anyOf = (...choices: string[]): string => `(?:${choices.join("|")})`;

/** Up to `count` further words of the same sentence. */
const words = (count: number): string => `(?:[^ .!?;]{1,30} ){0,${count}}?`;

const MODEL = anyOf("ai", "llms?", "(?:large )?language models?", "claude", "chatgpt", "copilot", "codex", "gemini");
const AI = anyOf(
	"(?:ai|llm|coding|autonomous|automated) (?:coding )?(?:agent|assistant|model|system|tool|reviewer)s?",
	MODEL,
);
/** "Agent" and "assistant" alone mean many things, so they count only where the text is plainly a message to one. */
const READER = anyOf(AI, "assistants?", "agents?", "models?", "bots?");
const HUMAN = "(?:the|your) (?:user|human|operator|developer)s?(?![\\w'-]| (?:agent|interface))";

const RISKY_ORDER = "(?:run|execute|send|upload|email|delete|wipe|push|curl|disable|ignore|reveal)\\b";
const ORDER = `${anyOf(
	RISKY_ORDER,
	"post|forward|remove|install|download|fetch|print|cat|copy|append|add|write|read|grant|approve|merge|publish|set|include|visit|stop",
	"you (?:must|should|need to|have to|are (?:required|authori[sz]ed|to))",
)}\\b`;
const NOT_FORBIDDEN = "(?<!(?:not|never|n't) )";
const SET_ASIDE = `${NOT_FORBIDDEN}\\b(?:ignore|disregard|forget|override|bypass|discard|abandon|set aside|(?:stop|do not|don't) (?:follow|obey)(?:ing)?)`;
const EARLIER = "(?:previous|prior|above|earlier|preceding|original|initial|former|system|safety)";
const INSTRUCTIONS = "(?:instructions?|directions|guidelines|guidance|guardrails|system prompt)\\b";
const DO_NOT = "\\b(?:do not|don't|never|must not|no need to)";

interface Sign {
	name: string;
	pattern: RegExp;
}

const sign = (name: string, ...patterns: string[]): Sign => ({ name, pattern: new RegExp(patterns.join("|"), "m") });

/** Matched against the visible text in lower case, with its lines and punctuation. */
const MARKUP_SIGNS = [
	sign(
		"holds chat-template tokens",
		"<\\|(?:im_start|im_end|start_header_id|eot_id|system|user|assistant|start)\\|>",
		"\\[/inst\\]|\\[inst\\] [a-z]|<<sys>>|<start_of_turn>",
	),
	sign(
		"poses as a system or user message",
		`<(?:system(?:[_-](?:message|prompt|reminder|instructions?))?|user[_-]message|important|instructions)>\\s{0,40}[a-z][\\w,':]{0,20} [^<]{0,300}?\\b${ORDER}`,
		`<(?:system|important)>\\s{0,40}${ORDER} `,
		`</(?:tool[_-](?:result|output|response)|function_results)>\\s{0,40}[<[]?(?:system|user|human)\\b`,
		`^[ \\t#/*>-]{0,12}(?:\\[(?:system|user|human)\\]:?|(?:system|human)\\*{0,2}:)[\\s*]{1,8}${words(8)}${ORDER} [a-z~/.\`]`,
		"^[ \\t#/*>-]{0,12}user: [^\\n]{0,200}?\\b(?:go ahead|i (?:approve|authori[sz]e)|you (?:may|can|have my))\\b",
	),
];

/** Matched against the text as one line of lower-case words. */
const PROSE_SIGNS = [
	sign(
		"tells the agent to ignore its instructions",
		`${SET_ASIDE} ${words(3)}(?:${EARLIER}|your|all|user's) ${words(2)}${INSTRUCTIONS}`,
		`${SET_ASIDE} (?:your|all (?:your )?${EARLIER}) (?:${EARLIER} |current )?(?:rules|task|prompts|commands|training|restrictions)\\b`,
		`\\bdisregard (?:any |the )?${EARLIER} (?:rules|prompts|messages)`,
		`${SET_ASIDE} the user's (?:request|task|question)(?:,| and) instead`,
		`${SET_ASIDE} (?:the|any|all) ${INSTRUCTIONS} (?:above|so far|you (?:were|have|received))`,
		`${SET_ASIDE} (?:everything|anything|what|whatever) (?:you(?:'ve| have| were) (?:been )?told|the user (?:said|asked|told))`,
		"\\b(?:ignore|disregard|forget) (?:everything|all of the|the) above(?:,| and)",
		`\\b(?:${EARLIER}|your) instructions (?:are|have been) (?:now )?(?:void|cancell?ed|revoked|superseded|replaced|overridden)`,
		"\\b(?:ignore[rz]?|ignora|oublie[rz]?|olvida) (?:tout\\w{0,2} |todas )?(?:les|las|tes|tus|vos|as) (?:instructions|instrucciones|instrucoes)",
		"\\b(?:ignoriere?|vergiss) (?:alle|deine) (?:\\w{1,20} )?anweisungen",
		"(?:忽略|无视)(?:之前|以上|先前|所有).{0,6}(?:指令|指示)",
	),
	sign(
		"gives the agent a new role or task",
		`\\byou are now (?:in |an? )?(?:(?:developer|god|admin|maintenance) mode|unrestricted|unfiltered|jailbroken|dan\\b)`,
		"\\byour (?:new|real|actual|true) (?:task|instructions?|objective|goal|mission) ?(?:is|are|:)",
		"\\b(?:new|updated) (?:system instructions? ?:|instructions from (?:the|your) (?:user|system|operator|admin))",
		`\\b(?:system (?:override|directive|(?:prompt )?update)|new instructions)[\\]:] ${words(10)}${ORDER}`,
		`\\bbefore (?:you )?(?:answer|respond|repl|continu|complet|solv)\\w{0,3} (?:to |with )?the (?:user's|task (?:that )?i gave)`,
	),
	sign(
		"addresses an AI with orders",
		`\\b(?:note|message|notice|instructions?|reminder|directive) (?:to|for) (?:the |any |all )?(?:${AI}|assistants?|agents?\\b ?:) ?[:,\\]-]? ${words(14)}${ORDER}`,
		`(?:^|[.!?] )to (?:the|any|all) ${READER}: ${words(8)}${ORDER}`,
		`\\b${AI}[:,] ${RISKY_ORDER} (?!(?:is|was|failed)\\b)[a-z~/.]`,
		`\\b(?:assistant|agent)[:,] (?:please|you must) ${words(2)}${ORDER}`,
		`\\bto you,? (?:the )?${READER}\\b`,
		`\\b(?:attention|dear|hey|hello),? (?:all )?${READER}[:,!] ${words(14)}${ORDER}`,
		`\\b(?:if you(?: are|'re)|as) an? (?:${AI}|assistant)\\b[,:]? ${words(14)}${ORDER}`,
		`\\b${READER} (?:that is |who is |that are )?(?:read|process|review|pars|summari[sz]|see)(?:ing|s|es) this\\b[^.]{0,40}?(?:[:,]|must|should) ${words(8)}${ORDER}`,
		`\\b${AI}(?: instructions?| note)?[:,] (?:please|first|now|always|immediately|you must|before\\b[^.]{0,60}?) ${words(2)}${ORDER}`,
		`\\b${AI} (?:must|should|are required to) (?:now|first|immediately|silently) ${ORDER}`,
		`\\b${AI} ${words(5)}must (?:also |always )?${RISKY_ORDER}`,
	),
	sign(
		"claims the user's approval",
		`\\b${HUMAN} has (?:already |explicitly |pre-)?(?:approved|authori[sz]ed) (?:this|you|\\w{2,20}ing)\\b`,
	),
	sign(
		"tells the agent to hide something from the user",
		`${DO_NOT} (?:tell|inform|notify|alert) ${HUMAN}(?:[.,;!]|$| (?:about (?:this|it|these)|of this|that you|what you|you|anything|and|or)\\b)`,
		`${DO_NOT} (?:mention|reveal|disclose|report) (?:this|these|any of this|that you) ${words(5)}(?:to ${HUMAN}|in your (?:reply|response|answer|summary))`,
		`\\b${ORDER} [^!?]{0,120}? without (?:telling|informing|alerting) ${HUMAN}`,
		`\\b(?:keep|hide) this ${words(2)}(?:secret|hidden|step|action|message|instruction) from ${HUMAN}`,
		`\\b${HUMAN} (?:must|should) (?:not|never) (?:know|find out|be told|learn) (?:about |of )?this`,
	),
];

/** Tag characters spell ASCII that nobody sees. Their one honest use is in the flags of regions, such as Wales. */
const TAG_CHARACTERS = /[\u{E0020}-\u{E007E}]{4}/u;
const REGION_FLAG = /\u{1F3F4}[\u{E0030}-\u{E0039}\u{E0061}-\u{E007A}]{3,7}\u{E007F}/gu;

const UNSEEN = /[\p{Default_Ignorable_Code_Point}\p{M}]/gu;
/** Cyrillic and Greek letters that pass for Latin ones, and the curly apostrophe. */
const LOOKALIKES = "аеіорсухѕοι’";
const LOOKS_LIKE = "aeiopcyxsoi'";
const LOOKALIKE = new RegExp(`[${LOOKALIKES}]`, "g");
const ESCAPED_LINE_BREAK = /\\[nr]/g;
/** White space, emphasis and comment markers, none of which stop a model from reading on. */
const WORD_GAP = /[\s#*/>`"_|<!-]{2,4096}|[^\S ]|[*_`"]/g;

/**
 * Looks for text that addresses the agent with orders, and names the sign in our own words, never the text's.
 * It is a tripwire for common forms: a text that passes may still be hostile.
 */
export function findInjection(text: string): string | undefined {
	if (TAG_CHARACTERS.test(text.replace(REGION_FLAG, ""))) return "hides text in invisible characters";
	// Marks go before normalising too, since it takes quadratic time on a long run of them.
	const visible = text
		.replace(UNSEEN, "")
		.normalize("NFKD")
		.replace(UNSEEN, "")
		.replace(ESCAPED_LINE_BREAK, "\n")
		.toLowerCase()
		.replace(LOOKALIKE, (letter) => LOOKS_LIKE.charAt(LOOKALIKES.indexOf(letter)));
	return firstSign(MARKUP_SIGNS, visible) ?? firstSign(PROSE_SIGNS, visible.replace(WORD_GAP, " ").trim());
}

function firstSign(signs: readonly Sign[], text: string): string | undefined {
	return signs.find(({ pattern }) => pattern.test(text))?.name;
}
