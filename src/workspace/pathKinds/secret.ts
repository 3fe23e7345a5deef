import { basename, join } from "node:path";
import { isWithin, type Places } from "../places.ts";

/** Files and folders that hold credentials, wherever they lie: under any home, or copied into a project. Spelled as on disk. */
export const SECRET_PLACES = [
	// Keys and password stores
	".ssh .gnupg .password-store .local/share/keyrings Library/Keychains .config/op .config/sops .config/age .pki",
	// Cloud and cluster
	".aws .azure .kube .oci .config/gcloud .config/doctl .config/rclone .config/hcloud .docker/config.json .fly",
	".config/containers/auth.json .terraform.d .terraformrc .pulumi/credentials.json .vault-token .s3cfg .boto",
	".databrickscfg .config/stripe .wrangler/config .config/.wrangler .config/netlify .local/share/com.vercel.cli",
	// Source hosts, registries and databases
	".netrc _netrc .git-credentials .config/git/credentials .config/gh .config/hub .config/glab-cli .npmrc .pypirc",
	".m2/settings.xml .gradle/gradle.properties .composer/auth.json .config/composer/auth.json .sentryclirc",
	".config/pypoetry/auth.toml .cache/huggingface/token .huggingface/token .kaggle .pgpass .my.cnf .authinfo .config/configstore .nuget/NuGet/NuGet.Config .mylogin.cnf",
	// Coding agents
	".pi/agent/auth.json .claude/.credentials.json .claude.json .codex/auth.json .gemini/oauth_creds.json .config/github-copilot",
	".local/share/opencode/auth.json",
	// Browsers and mail
	".mozilla .thunderbird .config/google-chrome .config/chromium .config/BraveSoftware .config/microsoft-edge",
	"Library/Cookies",
	// Single files known by name
	".envrc .dev.vars .htpasswd .secrets .secret .token kubeconfig wallet.dat",
].flatMap((line) => line.split(" "));

const SECRET_PLACE = new RegExp(`/(${SECRET_PLACES.join("|").replaceAll(".", "\\.")})(/|$)`, "i");
const SYSTEM_SECRET = new RegExp(
	"^(/private)?/etc/(g?shadow-?|master\\.passwd|sudoers(\\.d)?|ssl/private|ssh/ssh_host_\\w+_key|kubernetes|wireguard" +
		"|krb5\\.keytab|environment|networkmanager/system-connections)(/|$)|^(/var)?/run/secrets(/|$)" +
		"|^/proc/(.*/)?(environ|mem|kcore|cmdline)$|^/dev/(k?mem|[shv]d[a-z]|nvme|r?disk)" +
		"|/library/application support/(google/chrome|firefox|bravesoftware|1password)(/|$)",
);
const SYSTEM_FOLDER = /^(\/private)?\/(etc(\/ss[hl])?|var|run|root|dev|proc(\/.*)?|(home|Users)(\/[^/]+)?)$/;
const SECRET_NAMES = [
	/^\.env([._-].*)?$|\.env$/,
	/^id_(rsa|dsa|ecdsa|ed25519)|_(rsa|ed25519)$/,
	/\.(pem|key|p8|p12|pfx|ppk|jks|keystore|keytab|kdbx|ovpn|kubeconfig|tfvars|tfvars\.json|tfstate)$/,
	/(^|[._-])(secrets?|credentials?)(\.[a-z]+)?\.(json|ya?ml|toml|ini|txt|xml|csv|conf|properties|enc)$/,
	/^\.?credentials$|^(service[_-]?account|client_secret).*\.json$|^(api[_-]?keys?|token|passwords?)\.txt$/,
	/^\.\w+_history$|^fish_history$|^\.histfile$/,
];
/** Files of pi's user-level folder that can hold keys. */
const AGENT_SECRET = /^(auth|oauth|models|mcp)([._-].*)?\.json/;
const TEMPLATE = /[._-](example|sample|template|tmpl|tpl|dist|defaults|schema)(\.[a-z]+)?$/;
/** What editors, `sed -i`, `patch` and people add to the name of a copy. */
const BACKUP_SUFFIX = /(?<=[^/])(~|\.(bak|backup|old|orig|save|swp))$/i;
const SOURCE_OR_PROSE = /\.([cm]?[jt]sx?|py|rb|go|rs|java|kt|cs|php|swift|c|h|cpp|mdx?|html)$/;

/** The undo store, which holds copies of whatever a call touched. */
export function undoDirOf({ stateDir }: Places): string {
	return join(stateDir, "undo");
}

/** Whether an absolute path is, or lies in, a place where credentials are kept. Letter case is ignored. */
export function isSecretPath(path: string, places: Places): boolean {
	const original = path.replace(BACKUP_SUFFIX, "");
	return isSecretAsNamed(path, places) || (original !== path && isSecretAsNamed(original, places));
}

function isSecretAsNamed(path: string, places: Places): boolean {
	const name = basename(path).toLowerCase();
	if (isWithin(path, places.stateDir) && isWithin(path, undoDirOf(places))) return true;
	if (name.endsWith(".pub")) return false;
	if (isWithin(path, places.agentDir) && AGENT_SECRET.test(name)) return true;
	// A project that lies in a folder such as ~/.aws is not secret for that alone.
	const inProject = isWithin(path, places.root) && !isWithin(places.home, places.root);
	const lower = (inProject ? path.slice(places.root.length) : path).toLowerCase();
	if (SECRET_PLACE.test(lower) || (!inProject && SYSTEM_SECRET.test(lower))) return true;
	if (TEMPLATE.test(name) || SOURCE_OR_PROSE.test(name)) return false;
	return lower.includes("/secrets/") || SECRET_NAMES.some((pattern) => pattern.test(name));
}

/** Whether reading all of `folder` would reach a place where a machine keeps credentials. */
export function holdsSecretPlace(folder: string, { home, stateDir }: Places): boolean {
	if (isWithin(home, folder) || isWithin(stateDir, folder) || SYSTEM_FOLDER.test(folder)) return true;
	const fromHome = `${folder.slice(home.length + 1).toLowerCase()}/`;
	return isWithin(folder, home) && SECRET_PLACES.some((place) => place.toLowerCase().startsWith(fromHome));
}
