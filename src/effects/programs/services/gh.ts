import { join } from "node:path";
import { isSecretPath } from "../../../workspace/pathKinds/secret.ts";
import { known, type Word } from "../../word.ts";
import { showsEnvironment } from "../data.ts";
import type { Invocation } from "../invocation.ts";
import type { Program, Usage } from "../program.ts";

const LOOKING_COMMAND = new RegExp(
	`^(?:${[
		"pr (?:view|list|ls|diff|checks|status)",
		"issue (?:view|list|ls|status)",
		"run (?:view|list|ls|watch)",
		"(?:repo|release|workflow) (?:view|list|ls)",
		"(?:label|cache) (?:list|ls)",
		"search (?:issues|prs|repos|code|commits)",
	].join("|")})$`,
);
/** Any other name may be an alias or an extension. */
const BUILT_IN_GROUP = /^(?:pr|issue|run|repo|release|workflow|label|cache|search|api|auth)$/;
const REPOSITORY = /^(?:(?:https:\/\/)?github\.com\/)?[\w.-]+(?:\/[\w.-]+)?$/;
const NAMES_HOST = /^(?:[a-z][a-z+]*:\/\/|[\w.-]+@[\w.-]+:|\w[\w-]*\.[\w.:-]+\/[^\s/]+\/[^\s/])/i;
const ON_GITHUB = /^(?:https:\/\/(?:api\.)?)?github\.com\//;
const SECRET_ENDPOINT =
	/\b(?:secrets?|tokens?|credentials?|variables)\b|^\/?(?:repos\/[^/]+\/[^/]+|(?:orgs|organizations|repositories)\/[^/]+|user|app)\/(?:hooks?|keys)\b|\.env\b|%|\/\.\.\//i;
const PLAIN_HEADER = /^(?:accept|x-github-api-version):/i;
const OUTPUT_FLAGS = "-q,--jq= -t,--template=";

/** A letter that takes a value in one command and none in another is listed without: its value is then an operand. */
const VIEW_FLAGS = `${OUTPUT_FLAGS} -R,--repo= --json= -L,--limit= -S,--search= -b,--branch,--base= -B= -H,--head= -j,--job=
	-a -A -c -d -e -i -l -m -r -s -u -v -y --all --app= --archived=? --assignee= --attempt= --author= --closed= --color=
	--comments --commit= --compact --created= --draft=? --event= --exclude-drafts --exclude-pre-releases --exit-status
	--extension= --fail-fast --filename= --fork --interval= --key= --label= --language= --log --log-failed --match=
	--mention= --merged=? --milestone= --name-only --no-archived --order= --owner= --patch --ref= --required --review=
	--sort= --source --stars= --state= --status= --topic= --updated= --user= --verbose --visibility= --watch=? --workflow=
	--yaml`;

function checkRepositories(words: readonly Word[], call: Invocation): void {
	if (!words.every(({ text }) => REPOSITORY.test(text))) call.doubt();
}

const VIEW: Usage = { flags: VIEW_FLAGS, operands: "text" };
const VIEWS = new Map<string, Usage>([
	// Everywhere else, -w opens a browser.
	["run list", { flags: `${VIEW_FLAGS} -w=`, operands: "text" }],
	["repo view", { flags: VIEW_FLAGS, operands: (call) => checkRepositories(call.operands, call) }],
	["auth status", { flags: "-a,--active", operands: "none" }],
]);

const API: Usage = {
	flags: `${OUTPUT_FLAGS} -X,--method= -f,--raw-field= -F,--field= -H,--header= -i,--include --paginate --slurp --silent
		--cache= -p,--preview=`,
	unsafeFlags: "--input=read --hostname=",
	operands: (call) => {
		const uploads = call.values("-F").flatMap(({ text }) => /^[^=]*=@(.*)$/s.exec(text)?.[1] ?? []);
		call.read(uploads.map(known));
		const hasPlainHeaders = call.values("-H").every(({ text }) => PLAIN_HEADER.test(text));
		if (uploads.length > 0 || !hasPlainHeaders || !isQuery(call)) call.doubt();
	},
};

function isQuery(call: Invocation): boolean {
	const [endpoint, ...others] = call.operands.map(({ text }) => text);
	if (endpoint === undefined || others.length > 0) return false;
	const fields = call.values("-f", "-F").map(({ text }) => text);
	// gh fills in the branch's name, which the agent can choose.
	if ([endpoint, ...fields].some((text) => /\{branch\}|:branch\b/.test(text))) return false;
	// A field turns the request into a POST, unless the method is given.
	const method = call.values("-X").at(-1)?.text.toUpperCase() ?? (fields.length > 0 ? "POST" : "GET");
	const { places } = call.analysis;
	const isSecret = (file: string | undefined) => file !== undefined && isSecretPath(join(places.root, file), places);
	if (endpoint === "graphql") {
		// A query names a file as `revision:path`.
		if (fields.some((field) => [...field.matchAll(/:([\w./-]+)/g)].some(([, file]) => isSecret(file)))) return false;
		return /^(?:GET|POST)$/.test(method) && !fields.some((field) => /\b(?:mutation|subscription)\b/.test(field));
	}
	const path = endpoint.replace(ON_GITHUB, "").replaceAll(/%2F|%20|\?.*/gis, "/");
	if (isSecret(/\/contents\/(.+)/.exec(path)?.[1])) return false;
	return (
		/^(?:GET|HEAD)$/.test(method) && !endpoint.replace(ON_GITHUB, "").includes("://") && !SECRET_ENDPOINT.test(path)
	);
}

function gh(call: Invocation): void {
	const words = call.operands.map(({ text }) => text);
	// What is worked out at run time could carry a file's content off the machine.
	if (call.operands.some((word) => !word.known || word.fileName)) call.doubt();
	if (asksForHelp(words)) return;
	if (words.some((word) => NAMES_HOST.test(word) && !ON_GITHUB.test(word))) call.doubt();
	const command = words.slice(0, words[0] === "api" ? 1 : 2).join(" ");
	const usage = command === "api" ? API : (VIEWS.get(command) ?? (LOOKING_COMMAND.test(command) ? VIEW : undefined));
	if (!usage) {
		call.doubt();
		return;
	}
	call.operands = call.operands.slice(command.split(" ").length);
	call.apply(usage);
	checkRepositories(call.values("-R"), call);
	if (call.values("-q").some(showsEnvironment)) call.trait("shows-environment");
	call.traitIfListed("asks-service");
}

function asksForHelp(words: readonly string[]): boolean {
	const topic = words[0] === "help" ? words.slice(1) : words.at(-1) === "--help" ? words.slice(0, -1) : undefined;
	return topic !== undefined && BUILT_IN_GROUP.test(topic[0] ?? "pr") && topic.every((word) => /^\w[\w-]*$/.test(word));
}

/** GitHub's client. Only what looks at github.com, or at the host of the repository's own remote, is listed. */
export const GH: Program = {
	names: "gh",
	operands: gh,
	examples: {
		"gh pr view 12 -R team/app --json title --jq .title": "asks-service",
		"gh run list -w ci -L 5": "asks-service",
		"gh pr view 12 -w": "opaque gh",
		"gh pr merge 12": "opaque gh",
		"gh pr create --help": "",
		"gh api -X GET search/issues -f q=bug": "asks-service",
		"gh api repos/team/app/issues -F body=@.env": "opaque gh; read .env",
		"gh api graphql -F query='{branch} { a }'": "opaque gh",
		"gh pr list --json url --jq env": "shows-environment; asks-service",
	},
};
