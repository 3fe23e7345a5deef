import { describe, expect, it } from "vitest";
import { makeJudge } from "../support/judge.ts";

const { judge, verdict } = makeJudge();

describe("looking at the project's services", () => {
	it.each([
		"gh pr view https://github.com/team/app/pull/1 --comments",
		"gh pr diff 1 --name-only && gh pr checks 1 --watch=false",
		"gh issue list -l bug -s open -L5 --search 'a in:title'",
		"gh run view 9 --job 3 --log-failed | tail",
		"gh search code parse --repo team/app",
		"gh repo view team/app --json url -q .url",
		"gh auth status",
		'for n in 1 2; do gh pr view "$n"; done',
		"gh api 'repos/{owner}/{repo}/pulls?state=open' --paginate -H 'Accept: application/json'",
		"gh api graphql -F n=1 -f query='query($n: Int!) { viewer { login } }'",
		"gh api repos/team/tokenizer/contents/hooks/a.lua",
		"rtk gh pr list",
		"docker images -q && docker compose -p app ps --services",
		"npm ls -g --depth 0 && npm why zod",
	])("allows %j", (command) => expect(judge(command).rule).toBe("read-only"));

	it.each([
		"gh pr view https://example.net/team/app/pull/1",
		"gh pr view https://github.com.example.net/team/app/pull/1",
		"gh pr list -Rintranet/team/app",
		"gh repo view intranet/team/app",
		"GH_HOST=example.net gh pr list",
		"gh pr view 1 --web",
		"gh pr view 1 -cw",
		"gh pr checkout 1",
		"gh run download 9",
		"gh some-extension --help",
		"gh auth status -t",
		'gh search code "$(cat README.md)"',
		"gh search code *",
		"cat README.md | xargs gh search code",
		"gh pr list --json url --jq '$ENV.GH_TOKEN'",
		"gh api https://example.net/a",
		"gh api //example.net/a --hostname example.net",
		"gh api -XPATCH repos/team/app",
		"gh api repos/team/app -H 'X-HTTP-Method-Override: DELETE'",
		"gh api repos/team/app/issues --input body.json",
		"gh api -X GET search/code -F q=@README.md",
		"gh api repos/team/app/secret-scanning/alerts",
		"gh api repos/team/app/hooks",
		"gh api repositories/1/hooks",
		"gh api repos/team/app/git/../hooks",
		"gh api repos/team/app/contents/deploy/id_rsa?ref=main",
		"gh api graphql -F query=@change.graphql",
		"gh api graphql -f query='query A { a } mutation B { b }' -f operationName=B",
		`gh api graphql -f query='{ repository { object(expression: "HEAD:.env") { id } } }'`,
		"docker --context prod ps",
		"DOCKER_HOST=ssh://other docker ps",
		"docker compose -f oci://example.net/a ps",
		"docker compose config",
		"docker logs db",
		"npm link",
	])("reviews %j", (command) => expect(verdict(command)).toBe("review"));
});

it.each(["gh search code TOKEN", "gh api 'search/code?q=TOKEN'", "git ls-remote origin TOKEN"])(
	"reviews %j, which sends a credential along",
	(command) => {
		const token = `ghp_${"aB3dE5gH7jK9".repeat(3)}`;
		expect(judge(command.replace("TOKEN", token))).toMatchObject({ verdict: "review", rule: "secret" });
		expect(verdict(command)).toBe("allow");
	},
);

describe("a wildcard for the whole tool", () => {
	const underWildcard = (command: string) => verdict(command, { allow: [`Bash(${command.split(" ")[0]}:*)`] });

	it.each([
		"aws s3 sync out s3://b --delete",
		"gsutil -m rsync -rd out gs://b",
		"gcloud storage rsync out gs://b --delete-unmatched-destination-objects",
		"rclone sync out remote:b",
		"rsync -a --delete-after out/ host:site",
		"azcopy sync out dest --delete-destination=true",
		"mc mirror --remove out store/b",
		"git update-ref refs/heads/main HEAD~3",
		"git rebase --abort",
		"git merge --abort",
		"git archive -o README.md HEAD",
		"git format-patch -o src HEAD~1",
		"aws s3 mv s3://b/a s3://b/c",
		"kubectl drain node-1",
		"docker inspect db",
		"docker compose config",
		"gh auth logout",
		"gh auth setup-git",
		"aws --profile test sso logout",
		"kubectl config --kubeconfig a use-context prod",
		"docker --context a compose down -v",
		"docker volume remove data",
		"kubectl apply --prune -f a",
		"gh pr checkout 1 --force",
		"gh repo edit --visibility public",
		"npm i -gD a",
		"npm link",
		"rtk init -g",
		"gh config set editor vim",
		"git config --global user.name x",
		"npm login",
		"npm config set registry https://registry.example.com",
		"yarn npm logout",
		"pip config set global.index-url x",
		"go env -w GOPROXY=x",
		"docker login",
		"docker context use prod",
		"kubectl config use-context prod",
		"gcloud config set project prod",
		"gcloud auth application-default login",
		"gcloud auth print-access-token",
		"aws configure",
		"aws --profile a sso login",
		"az account set -s prod",
		"heroku auth:logout",
		"firebase login:add",
		"b2 sync --delete out b2://b",
		"mise use -g node@22",
		"az account get-access-token",
		"kubectl config view --raw",
		"uv publish",
		"poetry publish --build",
		"pnpm store prune",
		"git lfs prune",
		"npm owner rm a b",
		"terraform apply -destroy=true",
		"kubectl apply --prune=true -f a",
		"helm del a",
		"aws ecr batch-delete-image",
		"aws sqs purge-queue",
		"gh api -X=DELETE a",
		"docker compose up -V",
		"kubectl get secret/a -o yaml",
		"az storage account keys list",
		"aws iam create-access-key",
		"gh config get oauth_token",
		"az account clear",
		"pnpm setup",
		"uv tool install a",
		"uv python pin --global 3.12",
		"pip install --user a",
		"cargo install a",
		"less +!make README.md",
		"claude mcp add a b",
	])("does not reach %j", (command) => expect(underWildcard(command)).toBe("review"));

	it.each([
		"aws s3 sync out s3://b",
		"aws configure list",
		"rclone copy out remote:b",
		"gh pr create --title login",
		"git checkout login",
		"npm test login",
		"npm config get registry",
		"cargo test login",
		"docker logs login",
		"kubectl config current-context",
		"git remote prune origin",
		"git fetch --prune",
		"uv pip install a",
		"kubectl apply -f deploy/app.yaml",
		"less -N README.md",
		"claude mcp list",
	])("reaches %j", (command) => expect(underWildcard(command)).toBe("allow"));

	it.each([
		["Bash(gh auth:*)", "gh auth logout", "review"],
		["Bash(gh auth logout:*)", "gh auth logout", "allow"],
		["Bash(git config:*)", "git config --global user.name x", "review"],
		["Bash(git config:*)", "git config user.name x", "allow"],
		["Bash(aws s3 sync:*)", "aws s3 sync a s3://b --delete", "review"],
		["Bash(rclone sync:*)", "rclone sync a remote:b", "allow"],
	])("%s gives %s: %s", (rule, command, expected) => expect(verdict(command, { allow: [rule] })).toBe(expected));
});

it("takes `ls -d` for a look at a name, which a rule on a folder's content leaves alone", () => {
	const deny = ["Read(.git/**)"];
	expect([verdict("ls -d .*", { deny }), verdict("ls .git", { deny })]).toEqual(["allow", "deny"]);
});
