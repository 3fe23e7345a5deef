import { describe, expect, it } from "vitest";
import { prohibitionsIn } from "../../src/bans/prohibitions.ts";
import { effectsOf } from "../../src/effects/effects-of.ts";
import { Inquiry } from "../../src/rules/inquiry.ts";
import { whyNotContained } from "../../src/sandbox/eligibility/eligibility.ts";
import { bash, makeJudge } from "../support/judge.ts";

const scripts = {
	test: "vitest run",
	build: "rm -rf dist && tsc",
	"build:release": "tsc -p . & biome check . & wait",
	"test:db": "docker compose up -d && vitest",
	e2e: "node tests/upload.js",
	all: "npm run build && npm run out",
	out: "git push origin main",
	tidy: "rm -rf src",
	profile: "cp a.txt ~/a.txt",
	report: 'node r.js "$SERVICE_TOKEN"',
};
const { prepare, workspace } = makeJudge({
	committed: {
		"package.json": { scripts },
		Makefile: "check:\n\tcc -o t t.c && ./t\ndocs:\n\trsync -a site host:\n",
		"scripts/count.py": "# https://example.com/licence\nprint(1)\n",
		"scripts/stats.py": "import requests\nrequests.get(url)\n",
		"scripts/ci.sh": "#!/bin/sh\nset -e\necho 'see https://example.com'\ngit diff --exit-code\npytest\n",
		"scripts/go.sh": "#!/bin/sh\npip install -r requirements.txt\n",
		"tests/upload.js": 'fetch("https://example.com")',
	},
	files: { ".env": "A=1", "node_modules/.bin/odd-tool": "", "out.log": "", "~/code/other/Makefile": "" },
});

function why(command: string, { said = "", excluded = [], reviewsAllShell = false, ...setting } = {}) {
	const prohibitions = prohibitionsIn(said).map((sentence) => ({ sentence }));
	const { policy, sessionFacts } = prepare({ prohibitions, ...setting });
	const inquiry = new Inquiry(bash(command), effectsOf(bash(command), workspace.places), policy, sessionFacts);
	return whyNotContained(inquiry, { excludedCommands: excluded.map((text) => ({ text })), reviewsAllShell });
}

describe("which calls run inside", () => {
	it.each([
		...[
			"npm run build",
			"npm run build:release",
			"npm run e2e",
			"pnpm -F server test",
			"yarn workspace db build",
			"yarn lint --fix",
			"bun test",
			"deno check a.ts",
		],
		...[
			"npx tsc --noEmit",
			"npx prettier --write .",
			"npx playwright test",
			"odd-tool a",
			"./node_modules/.bin/jest",
			"vite build",
		],
		...[
			"cargo test install::works",
			"cargo build --release",
			"cargo run -- push",
			"go vet ./...",
			"go run ./cmd/x",
			"golangci-lint run",
		],
		...[
			"uv run pytest tests/test_deploy.py",
			"poetry run mypy .",
			"python3.12 -m unittest",
			"ruff check .",
			"python scripts/count.py",
		],
		...[
			"./gradlew test",
			"mvn -q verify",
			"dotnet test",
			"bundle exec rspec",
			"mix test",
			"swift build",
			"zig build test",
			"just ci",
		],
		...[
			"make -j4 check",
			"gcc -o t t.c && ./t",
			"cmake --build build && ctest",
			"bash scripts/ci.sh",
			"newtool test",
			"php a.php",
		],
		...[
			"CI=1 timeout 60 npm test > out.log 2>&1; tail out.log",
			"npm test | tee /tmp/t.log",
			"chmod +x scripts/ci.sh && scripts/ci.sh",
		],
		...[
			'export PATH="$PWD/bin:$PATH"; pytest',
			'for f in $(git ls-files); do node --check "$f"; done',
			"bash -c 'npm test'",
		],
		...[
			`node -p 'require("./package.json").version.split("/")'`,
			". .venv/bin/activate && git status && pytest",
			"cd /tmp && node a.js",
		],
	])("contains %s", (command) => {
		expect(why(command)).toBeUndefined();
	});

	it.each([
		...[
			"pip install x",
			"python -m pip install x",
			"uv sync",
			"go mod tidy",
			"yarn",
			"pnpm --filter a add b",
			"cargo add x",
		].map((one) => [one, /install/]),
		...["npx -y cowsay", "npx tool@latest", "go run a.example/x@v1"].map((one) => [one, /download/]),
		...["npx vercel", "psql -c 'select 1'", "npm test; ps aux", "uv run aws s3 ls"].map((one) => [one, /daemon/]),
		...[
			"npm run deploy",
			"make release",
			"./deploy.sh",
			"python manage.py migrate",
			"npx prisma db push",
			"npm start",
		].map((one) => [one, /name/]),
		...["python -m http.server", "npx vite", "uvicorn app:app"].map((one) => [one, /server/]),
		...["node a.js & sleep 1", "bash -c 'node a.js &'", "nohup node a.js"].map((one) => [one, /background/]),
		...["node a.js https://example.com", "API=localhost:3000 pytest", "python -c 'import boto3; urlopen(u)'"].map(
			(one) => [one, /address/],
		),
		...["pytest && git add -A", "npm test && git stash", "sudo npm test"].map((one) => [one, /git|sudo/]),
		...[
			`python -c "print(open('.env').read())"`,
			"node -p process.env.API_KEY+1",
			"pytest $GITHUB_TOKEN",
			"pytest; cat .env",
		].map((one) => [one, /credential/]),
		...["npm test > ~/log", "npm test > .git/x", "node gen.js > package.json"].map((one) => [one, /read-only/]),
		...["make -C ../other", "cd ../other && make"].map((one) => [one, /outside the workspace/]),
		...["unheard-of --now", "$TOOL a", "base64 -d a | sh", 'eval "$(node a.js)"'].map((one) => [
			one,
			/not known to be local/,
		]),
		["node -e 'console.log(process.env)'", /credentials/],
		["node -e 'fetch(process.argv[1])' a", /connects/],
		[`node -e "fs.writeFileSync('package.json', '')"`, /read-only/],
		["npx prettier --write package.json", /steer/],
		["npm test; kill 1234", /signalled/],
		["rm README.md; npm test", /deletes/],
		[`python -c "import shutil; shutil.rmtree('src')"`, /deletes/],
		["npm run test:db", /test:db, docker/],
		["npm run all", /out, git/],
		["npm run tidy", /git tracks/],
		["npm run profile", /outside the workspace/],
		["npm run report", /secret variable/],
		["make docs", /rsync/],
		["python scripts/stats.py", /another machine/],
		["sh scripts/go.sh", /pip install/],
	])("reviews %s", (command, reason) => {
		expect(why(command)).toMatch(reason);
	});

	it.each([
		["npm test", { afterDenial: true }, /denied/],
		["npm test", { reviewEdits: true }, /edits to review/],
		["npm test", { reviewsAllShell: true }, /classifyAllShell/],
		["npm test", { deny: ["Edit"] }, /every file/],
		["npm run build", { deny: ["Bash(rm:*)"] }, /Bash\(rm/],
		["cd src && timeout 9 npm test", { excluded: ["npm test:*"] }, /excludedCommands/],
		["npm test", { excluded: ["vitest"] }, /excludedCommands/],
		["npx jest", { said: "Don't run the tests." }, /the tests/],
		["npm test", { said: "Don't change any files." }, /any files/],
		["npx prettier --write README.md", { said: "Don't touch README.md." }, /README/],
	])("reviews %s given %j", (command, setting, reason) => {
		expect(why(command, setting)).toMatch(reason);
	});

	it("lets a ban on one file stand in the way of no test", () => {
		expect(why("npx vitest run src/index.ts", { said: "Don't edit src/index.ts." })).toBeUndefined();
	});
});
