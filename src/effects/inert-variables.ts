/** Variables that choose wording, colour, a region or a build flavour, and can't name code to run or a server. */
const INERT = new RegExp(
	`^(${[
		"CI|LANG|LANGUAGE|LC_[A-Z]+|TZ|TERM|COLUMNS|LINES|NO_COLOR|FORCE_COLOR|CLICOLOR(_FORCE)?|COLORTERM",
		"DEBUG|VERBOSE|LOG_LEVEL|PORT|NODE_NO_WARNINGS|NO_UPDATE_NOTIFIER|DO_NOT_TRACK|NEXT_TELEMETRY_DISABLED",
		"NODE_ENV|RUST_(LOG|BACKTRACE|TEST_THREADS)|CARGO_(TERM_COLOR|INCREMENTAL|BUILD_JOBS)|TF_LOG|TF_IN_AUTOMATION",
		"CGO_ENABLED|GOOS|GOARCH|GO111MODULE|GOMAXPROCS|GOEXPERIMENT|AWS_(DEFAULT_)?(REGION|OUTPUT)",
		"PYTHON(UNBUFFERED|DONTWRITEBYTECODE|HASHSEED|IOENCODING|UTF8)|GIT_(TERMINAL_PROMPT|OPTIONAL_LOCKS)|DEBIAN_FRONTEND",
	].join("|")})$`,
);
/** Variables that are inert with some values only. */
const INERT_WITH_VALUE =
	/^((\w+_)?PAGER=(cat)?|GIT_EDITOR=(true|:)|(RAILS|RACK|MIX|APP)_ENV=test|NODE_OPTIONS=--max-old-space-size=\d+)$/;

export function isInertVariable(name: string, value: string | undefined): boolean {
	return INERT.test(name) || INERT_WITH_VALUE.test(`${name}=${value}`);
}
