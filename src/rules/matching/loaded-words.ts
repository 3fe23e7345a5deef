/** Words that a wildcard does not stand for. A rule reaches one only by spelling it out. */

const GIT_SETTING_THAT_RUNS =
	/^(core\.(hookspath|fsmonitor|pager|editor|sshcommand|askpass|gitproxy|worktree)|(alias|filter|credential|include(if)?|pager|url|gpg)\.[^/]+|\w+\.\S*(external|textconv|driver|cmd|command|editor|pack|templatedir))$/i;
const SERVICE_TOOLS =
	"docker(-compose)?|podman|gh|glab|kubectl|oc|helm|terraform|tofu|pulumi|aws|gcloud|gsutil|az|azcopy|doctl|fly(ctl)?|heroku" +
	"|vercel|netlify|wrangler|firebase|railway|supabase|prisma|stripe|vault|op|rclone|mc|s3cmd|s5cmd";
const PACKAGE_TOOLS = "p?npm|yarn|bun|cargo|pip|uv|poetry|conda|gem|bundle|composer|go|rustup|mise|hf|huggingface-cli";

/** By a program and its first argument: words that run a program, delete what git can't restore, or show a secret. */
const LOADED_WORDS: readonly (readonly [program: RegExp, word: RegExp])[] = [
	// After these subcommands, -c makes a branch or reuses a message, and a bare word is a name.
	[
		/^git (?!(switch|commit|branch|checkout|add)$)/,
		/^(-c|-O.*|-x|config|foreach|bisect|apply|am|var|sparse-checkout|credential.*|ext::.*)$/,
	],
	[/^git (rebase|difftool|-C)$/, /^(-[a-z]{0,9}x|--ex)/],
	[/^git /, GIT_SETTING_THAT_RUNS],
	[/^git /, /^--(config|exec|upload-pack|receive-pack|extcmd|open-files|output|template|git-dir|work-tree)/],
	[/^git update-ref$/, /^update-ref$/],
	[/^git (rebase|merge|cherry-pick|revert)$/, /^--(abort|skip)$/],
	[/^git (archive|format-patch)$/, /^-o/],
	[/^git clone$/, /^-u/],
	[/^(rsync|scp) /, /^(-[a-zA-Z]{0,9}[eS]|--(rsh|rsync-path|remove-source).*|(-o)?ProxyCommand.*)$/],
	[/^tar /, /^(-I|--(to-command|use-compress|checkpoint-action|rsh-command|remove-files).*)$/],
	[/^(p?npm|yarn|bun|cargo) /, /^((un)?pub(lish)?|deprecate|yank|token|--(script-shell|node-options|config)(=.*)?)$/],
	[new RegExp(`^(git lfs$|(${PACKAGE_TOOLS}) (?!(run|test|exec)$))`), /^(publish|prune)$/],
	[/^npm (owner|access|dist-tag|profile|team|org)$/, /^(add|rm|remove|set|grant|revoke|destroy|disable-2fa)$/],
	[/^go /, /^--?(exec|toolexec|vettool)(=.*)?$/],
	[/^g?make /, /^(-E|--eval|SHELL=)/],
	[/^less /, /^(\+|-[a-zA-Z]{0,9}[oOk]|--(?!no-init|quit|raw|chop|line-n))/],
	[/^man /, /^(-[a-zA-Z]{0,9}[PHC]|--(?!all|where|apropos))/],
	[/^gh (alias|extension)$/, /^(set|import|install|exec)$/],
	[/^(gh|glab) auth$/, /^(-t|--show-token)$/],
	[/^((docker|podman) compose|docker-compose .*)$/, /^(-vt?\d*|-V|--renew-anon-volumes|--rmi(=.*)?)$/],
	[/^(docker|podman) /, /^(rmi|remove)$/],
	[/^gh (pr|repo|release)$/, /^--(force|clobber)$/],
	[/^(docker(-compose)?|podman) (?!(run|exec|build|logs)$)/, /^(inspect|config)$/],
	[/^aws s3$/, /^mv$/],
	[/^(kubectl|oc) /, /^drain$/],
	[/^gh repo$/, /^(edit|archive|rename)$/],
	[
		new RegExp(`^(${SERVICE_TOOLS}) `),
		/^((batch-)?(delete|terminate|purge|deregister)(-.+)?|(-X=?|--method=)?(DELETE|delete)|(-{0,2}(destroy|prune)|--volumes)(=true)?|rm|rb|reset|uninstall|token|secrets?(manager)?)$/,
	],
	[
		new RegExp(`^(${SERVICE_TOOLS}) `),
		/^((print|get)-[\w-]{0,30}(token|password)|auth:token|export-credentials|--with-decryption|aws_(secret|session)_\w+)$/,
	],
	[/^helm /, /^(del|un)$/],
	[/^az /, /^(remove|keys|show-connection-string)$/],
	[/^aws /, /^(create-access-key|assume-role.*)$/],
	[/^(kubectl|oc) /, /(^|,)secrets?[,/]|,secrets?$/],
	[/^(gh|glab) (auth|config)$/, /^(git-credential|oauth_token)$/],
	[/^(kubectl|oc) config$/, /^--(raw|flatten)/],
	[/^(p?npm|yarn) (config|get)$/, /_(auth|password)|AuthToken/],
	// A mirroring sync deletes whatever its source lacks.
	[/^(rsync|aws|gcloud|az|azcopy|rclone|mc|s3cmd|s5cmd|lftp) /, /(^| )--(del$|delete|remove$|mirror)/],
	[/ (sync|mirror)$/, /^--(delete|remove)/],
	[/^gsutil /, /^-[a-zA-Z]{0,9}d[a-zA-Z]{0,9}$/],
	[/^rclone /, /^((bi)?sync|move(to)?|deletefile|rmdirs?|cleanup|dedupe)$/],
	[/^(az storage|gh repo)$/, /^sync$/],
	[/^robocopy /, /^\/(mir|purge)$/i],
	// What is set or installed for the whole account.
	[/^git (config|-.*)$/, /^--(gl|sy)/],
	[/^(p?npm|yarn|bun) (?!(run|test)$)/, /^(-[a-zA-Z]{0,3}g[A-Z]{0,3}|global|link|ln|--global(=.*)?|--location.*)$/],
	[/^git (lfs|maintenance)$/, /^(install|start|register)$/],
	[/^(mise|asdf|pyenv|rbenv|nodenv|composer|dotnet) (?!(run|exec|x|test)$)/, /^(-g|global|--global)$/],
	[/^uv (?!run$)/, /^(--global|--system|update-shell)$/],
	[/^uv (tool|self)$/, /^(install|uninstall|upgrade|update)$/],
	[/^pip /, /^--(user|break-system-packages)$/],
	[/^(cargo|go) install$/, /^install$/],
	[/^pnpm (setup|self-update)$/, /^(setup|self-update)$/],
	[/^rtk init$/, /^(-g|--global)$/],
	[/^go env$/, /^-[wu]$/],
];

const HAS_ACCOUNT = new RegExp(`^(${SERVICE_TOOLS}|${PACKAGE_TOOLS})$`);
const SIGN_IN = "log-?(in|out)|sign-?(in|out)|add-?user";
const CHANGE =
	"set|unset|use|switch|add|edit|rename|remove|import|create|update|activate|revoke|refresh|setup|configure";
/** An operand, after the one before it, that changes who is signed in or what a tool is set to. */
const CHANGES_SET_UP = new RegExp(
	`^(${[
		`\\S+ (\\w+:)?(${SIGN_IN})(:\\w+)?`,
		`(auth|config|configure|configurations|context|account|settings|ssh-key|gpg-key|application-default) (${CHANGE})(-\\S+)?`,
		"(p?npm|yarn|c) set|config (delete|rm)|gcloud init|az configure|account clear|rustup default|(eks|clusters|aks) (update-kubeconfig|get-credentials)",
	].join("|")})$`,
);
/** These set a value with no verb, as in `poetry config name value`, or ask for one. */
const SETS_WITHOUT_VERB =
	/^((poetry|composer|bundle|conda|rclone) config|aws configure)( |$)(?!(get|list|--list|--show)\b)/;
/** What follows these belongs to a script or a container, or names one. */
const HANDS_ON = /^(run|test|exec|logs|build|--)$/;

/** Whether any of `words`, from the index `from` on, is one that a wildcard does not stand for. */
export function hasLoadedWord(family: string, words: readonly string[], from: number): boolean {
	// Behind options, as in `docker --context a compose`, any word may be the subcommand.
	const starts = words.slice(1, words[1]?.startsWith("-") ? undefined : 2).map((word) => `${family} ${word}`);
	const patterns = LOADED_WORDS.filter(([program]) => starts.some((start) => program.test(start))).map(
		([, word]) => word,
	);
	const isLoaded = (word: string): boolean => patterns.some((pattern) => pattern.test(word));
	return words.slice(from).some(isLoaded) || (HAS_ACCOUNT.test(family) && changesSetUp(family, words, from));
}

function changesSetUp(family: string, words: readonly string[], from: number): boolean {
	if (from <= 2 && SETS_WITHOUT_VERB.test([family, ...words.slice(1)].join(" "))) return true;
	let [previous, lastSure] = [family, family];
	for (const [index, word] of words.entries()) {
		const before = words[index - 1] ?? "";
		// As `test` is in `aws --profile test`.
		const mayBeValue = /^-[^=]+$/.test(before) && word !== "--";
		if (HANDS_ON.test(word) && !mayBeValue) return false;
		if (index === 0 || word.startsWith("-")) continue;
		const isText = previous !== family && /^(--title|--body|--name|--label|--message|-[tbm])$/.test(before);
		const changes = [previous, lastSure].some((one) => CHANGES_SET_UP.test(`${one} ${word}`));
		if (index >= from && !isText && changes) return true;
		previous = word;
		if (!mayBeValue) lastSure = word;
	}
	return false;
}
