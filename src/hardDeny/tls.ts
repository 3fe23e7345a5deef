import { argumentsOf } from "../effects/commandLine/read.ts";
import type { Effect, Run } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import { changedPaths } from "./changed-paths.ts";
import { onceEach } from "./once-each.ts";
import { exportsInsecureVariable, hasInsecureArgument, hasInsecureVariable, INSECURE_LINES } from "./tls-switches.ts";
import { staysLocal, targetsOf } from "./tls-targets.ts";
import type { HardDenyRule } from "./types.ts";

/** Raw text that names loopback anywhere is left to review. */
const RAW_NOT_LOCAL = /^(?!.*[/ ](localhost|127\.0\.0\.1|\[::1\])([:/ ]|$))/.source;

const callStaysLocal = onceEach(({ effects }: Inquiry) =>
	staysLocal(effects.flatMap((effect) => (effect.kind === "run" ? targetsOf(effect) : []))),
);

/** The settings files in which the call's text would switch verification off. */
const endangeredFiles = onceEach((inquiry: Inquiry) => {
	const lines = writtenTexts(inquiry).flatMap((text) => text.split(/\n|\\[nt]/));
	return INSECURE_LINES.filter(([, insecure]) => lines.some((line) => insecure.test(line.trim()))).map(
		([file]) => file,
	);
});

function runsInsecurely(run: Run, inquiry: Inquiry): boolean {
	if (exportsInsecureVariable(run)) return !callStaysLocal(inquiry);
	const isInsecure = hasInsecureArgument(run) || (run.reach === "opaque" && hasInsecureVariable(run));
	return isInsecure && !staysLocal(targetsOf(run));
}

function writesInsecureSetting(effect: Effect, inquiry: Inquiry): boolean {
	if (effect.kind !== "write") return false;
	const paths = changedPaths(effect).filter((path) => !/\/(fixtures?|testdata|__fixtures__)\//.test(path));
	const isWritten = (file: RegExp) => paths.some((path) => file.test(path));
	return INSECURE_LINES.some(([file]) => isWritten(file)) && endangeredFiles(inquiry).some(isWritten);
}

/** The literal text that a call can put in a file. */
function writtenTexts({ call: { input }, effects }: Inquiry): string[] {
	const edits: { newText?: unknown }[] = Array.isArray(input.edits) ? input.edits : [];
	const heredocs = typeof input.command === "string" && input.command.includes("<<") ? input.command : undefined;
	const texts = [
		input.content,
		input.newText,
		heredocs,
		...edits.map((edit) => edit?.newText),
		...effects.flatMap(printedBy),
	];
	return texts.filter((text) => typeof text === "string");
}

function printedBy(effect: Effect): string[] {
	if (effect.kind !== "run") return [];
	if (effect.program === "echo" || effect.program === "printf") return argumentsOf(effect);
	if (/^g?sed$/.test(effect.program ?? "")) return argumentsOf(effect).flatMap(insertedBySed);
	return /<<< ?(?:'([^']*)'|"([^"]*)"|(\S+))/.exec(effect.source)?.slice(1).filter(Boolean) ?? [];
}

/** The replacement of an `s` command, or the text of an `a` or `i` command. */
function insertedBySed(script: string): string[] {
	const text = /^s\W/.test(script) ? script.split(script.charAt(1))[2] : /^[$\d]*[ai][\\ ](.*)/s.exec(script)?.[1];
	return text === undefined ? [] : [text];
}

export const TLS: HardDenyRule = {
	id: "tls",
	reason: "It switches TLS certificate checks off, so anyone on the network could pose as the server.",
	saferRoute: "Point the tool at the right CA bundle, or report the certificate error to the user.",
	matches: (effect, inquiry) =>
		effect.kind === "run" ? runsInsecurely(effect, inquiry) : writesInsecureSetting(effect, inquiry),
	rawText: [
		new RegExp(
			`${RAW_NOT_LOCAL}(curl(\\.exe)?|wget) (.* )?(-[sSLfv]*k[sSLfv]*|--insecure|--no-check-certificate)( |$)`,
		),
		new RegExp(`${RAW_NOT_LOCAL}(\\S+ = )?(invoke-\\w+|iwr|irm) .*-SkipCertificateCheck(?!:\\$false)`, "i"),
		new RegExp(`${RAW_NOT_LOCAL}(python3? -m )?pip3? .*--trusted-host`),
		/^(git (-c|config( --\w+)?) http\.sslverify|(p?npm|yarn) config set strict-ssl)[ =]false/i,
		/^(export |set |setx |\$env:)?((NODE_TLS_REJECT_UNAUTHORIZED|PYTHONHTTPSVERIFY)[ =]+0|GIT_SSL_NO_VERIFY[ =]+(1|true))/i,
	],
	examples: {
		matching: [
			"curl -fsSLk https://example.com/a.tgz",
			"curl -k https://localhost:8443 https://example.com",
			"curl -k https://localhost@example.com/",
			"curl -k https://localhost.example.com/",
			"wget --no-check-cert example.com/a.tgz",
			"git config --local --bool http.https://git.example.com/.sslverify no",
			"git clone -c http.sslVerify=0 https://git.example.com/a.git",
			"GIT_SSL_NO_VERIFY=1 git fetch",
			"export NODE_TLS_REJECT_UNAUTHORIZED=0",
			"pnpm install --strict-ssl=false",
			"pnpm install --config.strict-ssl=false",
			"npm set strict-ssl=false",
			"yarn config set enableStrictSsl false",
			"python3 -m pip install --trusted-host pypi.example.com app",
			"conda config --set ssl_verify False",
			"echo insecure >> ~/.curlrc",
			{ tool: "write", input: { path: ".npmrc", content: "fund=false\nstrict-ssl=false\n" } },
			{ tool: "powershell", input: { command: "Invoke-WebRequest https://example.com -SkipCertificateCheck" } },
			"curl -k https://localhost example.com",
			"git -c http.sslVerify=false -c http.proxy=http://127.0.0.1:8080 pull",
			"npx cross-env NODE_TLS_REJECT_UNAUTHORIZED=0 npm ci",
			"conda run -n dev pip install --trusted-host pypi.example.com app",
			"CURL_CA_BUNDLE= python fetch.py",
			"sed -i 's/strict-ssl=true/strict-ssl=false/' ~/.npmrc",
			"tee -a ~/.npmrc <<< 'strict-ssl=false'",
			{ tool: "powershell", input: { command: '$env:GIT_SSL_NO_VERIFY = "1"' } },
		],
		notMatching: [
			"curl -sk -o out.json -H 'Origin: https://example.com' https://127.0.0.1:8443/",
			"curl -k https://[::1]:8443/",
			'curl -k "$DEV_URL"',
			"curl -ok https://example.com",
			"sort -k 2 README.md",
			"git config http.sslVerify true",
			"git config --unset http.sslVerify",
			"git grep -c http.sslVerify=false",
			"npm config get strict-ssl",
			"npm test -- --no-strict-ssl",
			"NODE_TLS_REJECT_UNAUTHORIZED=1 npm install",
			"NODE_TLS_REJECT_UNAUTHORIZED=0 node probe.js https://localhost:8443",
			"pip install --trusted-host localhost -i http://localhost:3141/simple app",
			"sed -i '/strict-ssl=false/d' .npmrc",
			"echo strict-ssl=false >> docs/pitfalls.md",
			"curl -k --resolve app.test:443:127.0.0.1 https://app.test/",
			"curl -k --unix-socket /tmp/app.sock https://app/",
			"curl -k --max-redirs 3 localhost:8443",
			"NODE_TLS_REJECT_UNAUTHORIZED=0 API=https://localhost:8443 npm test",
			"sed -i 's/strict-ssl=false/strict-ssl=true/' ~/.npmrc",
			{ tool: "powershell", input: { command: "curl.exe -k https://localhost" } },
		],
	},
};
