const MASK = "[masked]";

/** Credentials that their shape gives away. Counted repeats have an upper bound, or a huge word overflows the stack. */
const TOKEN_SHAPES = [
	/gh[pousr]_[A-Za-z0-9]{20,8192}/,
	/github_pat_\w{20,8192}/,
	/gl(?:pat|rt|dt)-[\w-]{20,8192}/,
	/sk-(?=[\w-]{0,40}[A-Z0-9])[\w-]{20,8192}/,
	/(?:[sr]k_(?:live|test)|whsec)_[A-Za-z0-9]{16,8192}/,
	/(?:xox[abeprs]|xapp)-[A-Za-z0-9-]{10,8192}/,
	/(?:AKIA|ASIA)[A-Z0-9]{16}\b/,
	/AIza[\w-]{30,8192}/,
	/(?:ya29\.|GOCSPX-|hvs\.|dckr_pat_|pypi-AgE)[\w-]{20,8192}/,
	/(?:(?:npm|hf|gsk|shpat|dop_v1)_|xai-)[A-Za-z0-9]{30,8192}/,
	/SG\.[\w-]{16,8192}\.[\w-]{16,8192}/,
	/AGE-SECRET-KEY-1[A-Z0-9]{20,8192}/,
	/eyJ[\w-]{8,8192}\.[\w-]{8,8192}\.[\w-]*/,
];
export const TOKEN = new RegExp(`(?<![\\w-])(?:${TOKEN_SHAPES.map((shape) => shape.source).join("|")})`, "g");

/** Only lines of base64 count as the key, so that a pair of markers cannot hide the commands between them. */
const KEY_BREAK = String.raw`(?:\s|\\[rn]){1,40}`;
const KEY_LINE = String.raw`(?:[A-Za-z0-9+/=]{16,8192}|(?:Proc-Type|DEK-Info): [\w,-]+)`;
const KEY_END = `(?:${KEY_BREAK}[A-Za-z0-9+/=]{1,15}){0,2}${KEY_BREAK}-----END [A-Z ]{1,40}-----`;
export const PRIVATE_KEY = new RegExp(
	`-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----(?:(?:${KEY_BREAK}${KEY_LINE}){1,1000}(?:${KEY_END})?|${KEY_END})`,
	"g",
);

export const URL_PASSWORD = /(:\/\/[^\s:/"'`]{0,200}:)((?:[^\s/"'`;|&<>$]|\$(?!\()){1,500})(?=@|&[^\s/@]{0,100}@)/g;
export const WEBHOOK_PATH = /(hooks\.slack\.com\/services\/|discord\.com\/api\/webhooks\/)([\w/-]{20,8192})/g;
const QUERY_VALUE = /([?&](?:key|sig|signature|auth|jwt|x-(?:amz|goog)-(?:signature|credential))=)([\w%+/=.~-]+)/gi;
const COOKIES = /(?:\bcookie["']?: ?["']?|--cookie[ =]["']?)(?:[\w.-]+=[^\s"'`;|&<>()]*(?:; ?)?){1,100}/gi;
const COOKIE_VALUE = /((?<!--cookie)=)([\w%+/=.:~-]+)/g;

export const SECRET_NAME =
	"(?:secret|token|passw(?:or)?d|passphrase|(?<=[_.-])(?:pass|pwd|auth)|(?:api|access|secret|private|account|" +
	"signing|encryption|master|license)[_-]?key(?:[_-]base)?)";
const AUTH_SCHEME = "(?:bearer|basic|token|digest|negotiate|apikey|bot)";

/** An option that carries a password for these programs only: `-p` is a port or a flag to most others. */
function optionOf(programs: string, option: string): RegExp {
	return new RegExp(String.raw`\b(?:${programs})(?= )(?:[^\n;|&]|(?<=\\)\n){0,300}? (?:${option})`, "g");
}

/** Each ends where a credential starts. */
const LABELS = [
	new RegExp(String.raw`authorization\\?["']?[:=] ?\\?["']?${AUTH_SCHEME} +`, "gi"),
	/\bBearer (?=[\w.~+/-]{0,40}\d)(?=[\w.~+/-]{12})/g,
	new RegExp(`${SECRET_NAME}=(?![=>~])`, "gi"),
	/(?<!PUBLIC|CACHE|SORT|PRIMARY)_(?:KEY|PAT)=/g,
	new RegExp(`(?<![\\w-])--(?:[a-z]{1,20}-){0,3}(?<!-no-|-with-|-ask-)${SECRET_NAME} +(?!-)`, "g"),
	/(?:aws_secret_access_key|aws_session_token|:_authToken) +(?![=:])/g,
	optionOf("curl", String.raw`(?:-[a-zA-Z]{0,5}[uU] ?|--(?:proxy-)?user[ =])["']?[^\s:"';|&]{0,100}:`),
	optionOf("mysql|mysqldump|mysqladmin|mariadb", "-p"),
	optionOf("(?:docker|podman) login|mongosh|mongodump", "-p +"),
	optionOf("redis-cli", "-a +"),
	/\bsshpass -p ?/g,
];

/** `name: value` and `name = value`, which prose and source code are full of too. */
const FIELD_LABEL = new RegExp(
	String.raw`(?:${SECRET_NAME}|authorization)\\?["']?(?: ?:(?!:)=?| {1,20}=(?![=>~])) {0,20}(?! |\\?["']?${AUTH_SCHEME} )`,
	"gi",
);

const BARE_VALUE = /(?:[^\s"'`;|&<>()$\\]|\$(?![({])){0,4096}/y;
const QUOTED_VALUE = /(\\?["'])((?:(?!\1)(?:[^\n`$\\]|\$(?!\()|\\.)){0,4096})/y;
const SHELL_QUOTING = /\\.|'[^']*'|"[^"]*"/gs;
const SHELL_OPERATOR = /[;|&<>]/;
const SEVERAL_WORDS = /\s|\$\{?IFS|\\(?:t|x20|040)/;
const REFERENCE =
	/^(?:\\?\$(?:\{|[A-Za-z_]\w*(?![\w$])|\d$)|%\w+%$|\{\{|<|\[masked\]|~?\.{0,2}\/[\w.-]+\/|process\.env)/;
const NOT_A_VALUE = /^(?:true|false|null|none|undefined|string|str|number|boolean|read|write|[01]|[\W_]*)$/i;

interface Value {
	start: number;
	text: string;
	quoted: boolean;
}

/**
 * Replaces credentials with `[masked]`. References such as `$TOKEN` stay, and so does shell syntax after a value: the
 * masked text still shows what a command runs. A secret with neither a known shape nor a telling name is not found.
 */
export function maskSecrets(text: string): string {
	return mask(text, () => true);
}

/** For code under review. A value of several words stays, since `TOKEN="some command"; $TOKEN` runs it. */
export function maskSecretsInCode(code: string): string {
	return mask(code, (value) => !SEVERAL_WORDS.test(value.text));
}

function mask(text: string, mayHide: (value: Value) => boolean): string {
	let masked = text
		.replace(PRIVATE_KEY, MASK)
		.replace(TOKEN, MASK)
		.replace(URL_PASSWORD, maskSecondGroup)
		.replace(WEBHOOK_PATH, maskSecondGroup)
		.replace(QUERY_VALUE, maskSecondGroup)
		.replace(COOKIES, (cookies) => cookies.replace(COOKIE_VALUE, maskSecondGroup));
	for (const label of LABELS)
		masked = maskValuesAfter(label, masked, (value) => mayHide(value) && isLiteral(value.text));
	return maskValuesAfter(FIELD_LABEL, masked, (value, following) => mayHide(value) && isFieldSecret(value, following));
}

function maskSecondGroup(match: string, label: string, value: string): string {
	return isLiteral(value) ? label + MASK : match;
}

function isLiteral(value: string): boolean {
	return !REFERENCE.test(value) && !NOT_A_VALUE.test(value);
}

/** An unquoted word is taken for a secret when it looks like one, or ends its line as in YAML and headers. */
function isFieldSecret(value: Value, following: string): boolean {
	if (!isLiteral(value.text)) return false;
	if (value.quoted) return true;
	if (following === "(" || /^[[{]/.test(value.text)) return false;
	const looksRandom = value.text.length >= 6 && /\d/.test(value.text);
	return looksRandom || (/^[\r\n"']?$/.test(following) && !/[,.]/.test(value.text));
}

function maskValuesAfter(label: RegExp, text: string, isSecret: (value: Value, following: string) => boolean): string {
	let result = "";
	let copiedTo = 0;
	let quoteStarts: Set<number> | undefined;
	const opensQuote = (index: number) => {
		quoteStarts ??= new Set(Array.from(text.matchAll(SHELL_QUOTING), (quoting) => quoting.index));
		return quoteStarts.has(index);
	};
	label.lastIndex = 0;
	while (label.test(text)) {
		const value = readValue(text, label.lastIndex, opensQuote);
		const end = value.start + value.text.length;
		label.lastIndex = end;
		if (!isSecret(value, text.charAt(end))) continue;
		result += text.slice(copiedTo, value.start) + MASK;
		copiedTo = end;
	}
	return result + text.slice(copiedTo);
}

function readValue(text: string, start: number, opensQuote: (index: number) => boolean): Value {
	QUOTED_VALUE.lastIndex = start;
	const [, quote, content] = QUOTED_VALUE.exec(text) ?? [];
	if (quote === undefined || content === undefined) {
		BARE_VALUE.lastIndex = start;
		return { start, text: BARE_VALUE.exec(text)?.[0] ?? "", quoted: false };
	}
	// In `grep "TOKEN=" a; rm "b"` the quote closes a string, and what follows it is not a value.
	const operator = content.search(SHELL_OPERATOR);
	const inside = operator >= 0 && !opensQuote(start) ? content.slice(0, operator) : content;
	return { start: start + quote.length, text: /^\s/.test(inside) ? "" : inside, quoted: true };
}
