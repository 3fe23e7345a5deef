import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { maskSecrets } from "../../src/text/mask-secrets.ts";

// Tokens are put together here so that no scanner takes them for real.
const filler = (length) => "aB3dE5gH7j".repeat(10).slice(0, length);
const keyMarker = (edge) => `-----${edge} RSA ${"PRIVATE"} KEY-----`;

const TOKENS = [
	["gh", "p_", filler(36)],
	["github", "_pat_", filler(60)],
	["gl", "pat-", filler(20)],
	["sk", "-ant-api03-", filler(80)],
	["sk", "_live_", filler(24)],
	["xo", "xb-1234-", filler(24)],
	["AK", "IA", filler(16).toUpperCase()],
	["AI", "za", filler(35)],
	["np", "m_", filler(36)],
	["ey", `J${filler(20)}.`, `${filler(30)}.${filler(40)}`],
].map((parts) => parts.join(""));

/** `§` stands where the secret is. */
const LABELLED = [
	"psql postgres://app:§@db.example.com/app",
	"redis://:§@cache.example.com",
	'curl -H "Authorization: Bearer §" https://example.com',
	"curl -H 'authorization: Basic §' https://example.com",
	"curl -H 'Authorization: §' https://example.com",
	'{"Authorization": "Bearer §"}',
	"curl -H 'X-Api-Key: §' https://example.com",
	"curl -H 'Cookie: sid=§; csrf=§' https://example.com",
	"curl --cookie sid=§ https://example.com",
	"deploy --password § --verbose",
	"deploy --token=§ --verbose",
	"deploy --client-secret '§'",
	"curl -s -u admin:§ https://example.com",
	'curl \\\n  --user "admin:§" https://example.com',
	"mysql -u root -p§ app",
	"docker login -u ci -p § registry.example.com",
	"sshpass -p § ssh example.com",
	"API_KEY=§ npm start",
	'export STRIPE_KEY="§"',
	"PGPASSWORD=§ psql",
	"aws_secret_access_key = §",
	"//registry.example.com/:_authToken=§",
	'{"secret": "§", "name": "app"}',
	'curl -d "{\\"password\\":\\"§\\"}" https://example.com',
	"db:\n  password: §\n  port: 5432",
	"const apiKey = '§';",
	"https://example.com/a?access_token=§&page=2",
	"https://example.com/a?page=2&sig=§",
];

const FOLLOWED_BY_SYNTAX = [
	"TOKEN=§; rm -r build",
	"TOKEN=§|sh",
	"TOKEN=§&&make",
	"TOKEN=§>out.txt",
	"TOKEN=§$(make)",
	"TOKEN=§`make`",
	'TOKEN="§$(make)"',
	"(TOKEN=§)",
	"curl https://ci:§&make&x@example.com",
	"TOKEN=§\nmake",
	"curl -H Cookie:a=§; make deploy",
	'echo "TOKEN="§;make;echo "done"',
];

const ORDINARY = [
	"git show 3f786850e387550fdab836ed7e6dc881de23001b",
	"git commit -m 'fix token: handle expiry'",
	"git checkout sk-rework-the-settings-screen",
	"mkdir -p src/token && ssh -p 2222 example.com",
	"docker run -u 1000:1000 -p 8080:80 app",
	"docker login --password-stdin registry.example.com",
	"mysql -u root -p app",
	"psql --no-password app",
	"git clone ssh://git@example.com:22/team/app.git",
	"curl http://localhost:3000/@scope/name",
	'curl -H "Authorization: Bearer $TOKEN" -u "ci:$PASSWORD" https://ci:${PASSWORD}@example.com',
	'TOKEN=$(gh auth token) API_KEY="$KEY" SECRET= make',
	"token: ${{ secrets.GITHUB_TOKEN }}",
	"MAX_TOKENS=4096 TOKEN_FILE=token.txt PRIVATE_KEY=~/.ssh/deploy run",
	'grep "TOKEN=" .env.example; echo "done"',
	"interface Login {\n\ttoken: string;\n}\nconst token = readToken();\nif (token === other) {}",
	`echo ${keyMarker("BEGIN")}\nmake deploy\necho ${keyMarker("END")}`,
];

describe("maskSecrets", () => {
	it.each(TOKENS)("knows token %# by its shape", (token) => {
		expect(maskSecrets(`echo ${token} | login`)).toBe("echo [masked] | login");
	});

	it.each([...LABELLED, ...FOLLOWED_BY_SYNTAX])("masks the value and nothing else in %j", (template) => {
		const masked = template.replaceAll("§", "[masked]");
		expect(maskSecrets(template.replaceAll("§", "hunter2"))).toBe(masked);
		expect(maskSecrets(masked)).toBe(masked);
	});

	it.each(["\n", "\r\n", "\\n"])("masks a private key whose lines end in %j", (lineEnd) => {
		const key = [keyMarker("BEGIN"), filler(64), filler(64), "aB==", keyMarker("END")].join(lineEnd);
		expect(maskSecrets(`echo '${key}' > id`)).toBe("echo '[masked]' > id");
	});

	it("masks a private key that was cut short", () => {
		expect(maskSecrets(`${keyMarker("BEGIN")}\n${filler(64)}\n${filler(30)}`)).toBe("[masked]");
	});

	it("masks a quoted password whole, spaces and punctuation included", () => {
		expect(maskSecrets("PASSWORD='two words;&more' make")).toBe("PASSWORD='[masked]' make");
	});

	it("masks a URL password that holds an at sign", () => {
		expect(maskSecrets("https://ci:p@ss@example.com/a")).toBe("https://ci:[masked]@example.com/a");
	});

	it.each(ORDINARY)("leaves %j alone", (text) => {
		expect(maskSecrets(text)).toBe(text);
	});

	it("survives a word of ten million characters", () => {
		expect(maskSecrets(TOKENS[0] + "a".repeat(10_000_000)).slice(0, 8)).toBe("[masked]");
	});

	it("changes nothing the second time", () => {
		const part = fc.constantFrom(...LABELLED, ...FOLLOWED_BY_SYNTAX, ...ORDINARY, ...TOKENS);
		const text = fc.array(part).map((parts) => parts.join("\n").replaceAll("§", "hunter2"));
		fc.assert(
			fc.property(text, (input) => maskSecrets(maskSecrets(input)) === maskSecrets(input)),
			{ seed: 1, numRuns: 500 },
		);
	});

	it.each(["token=", "curl ", "://a:", "eyJ", 'secret:"', "cookie:a=", "-", " ", keyMarker("BEGIN")])(
		"still finds a secret after a long run of %j",
		(unit) => {
			expect(maskSecrets(`${unit.repeat(20_000)}\nAPI_KEY=hunter2`)).toMatch(/\nAPI_KEY=\[masked\]$/);
		},
	);
});
