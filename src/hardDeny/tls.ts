import type { Effect, Run } from "../effects/types.ts";
import { changedPaths } from "./changed-paths.ts";
import { argumentsOf } from "./command-line.ts";
import {
	exportsInsecureVariable,
	hasInsecureArgument,
	hasInsecureVariable,
	INSECURE_LINES,
	targetsOf,
} from "./tls-switches.ts";
import type { HardDenyRule, Scene } from "./types.ts";

const LOOPBACK = /^(([\w-]+\.)*localhost\.?|127(\.\d{1,3}){1,3}|0\.0\.0\.0|\[::1?\])(:.*)?$/i;
const KNOWN_AT_RUN_TIME = /^["']?[$`]/;

function hostOf(target: string): string {
	const authority = target.replace(/^["']?(\w+:\/\/)?/, "").split(/[/?#\\]/, 1)[0] ?? "";
	return authority.slice(authority.lastIndexOf("@") + 1);
}

/** A host that is only known at run time may be loopback, so it too is left to review. */
function staysLocal(targets: readonly string[]): boolean {
	return targets.length > 0 && targets.map(hostOf).every((host) => LOOPBACK.test(host) || KNOWN_AT_RUN_TIME.test(host));
}

/** Remembers a fact about a whole call, which each of its many effects may ask for. */
function oncePerCall<Fact>(find: (scene: Scene) => Fact): (scene: Scene) => Fact {
	const known = new WeakMap<Scene, Fact>();
	return (scene) => {
		const fact = known.get(scene) ?? find(scene);
		known.set(scene, fact);
		return fact;
	};
}

const callStaysLocal = oncePerCall(({ effects }) =>
	staysLocal(effects.flatMap((effect) => (effect.kind === "run" ? targetsOf(effect) : []))),
);

/** The settings files in which the call's text would switch verification off. */
const endangeredFiles = oncePerCall((scene) => {
	const lines = writtenTexts(scene).flatMap((text) => text.split(/\n|\\[nt]/));
	return INSECURE_LINES.filter(([, insecure]) => lines.some((line) => insecure.test(line.trim()))).map(
		([file]) => file,
	);
});

function runsInsecurely(run: Run, scene: Scene): boolean {
	if (exportsInsecureVariable(run)) return !callStaysLocal(scene);
	const isInsecure = hasInsecureArgument(run) || (run.reach === "opaque" && hasInsecureVariable(run));
	return isInsecure && !staysLocal(targetsOf(run));
}

function writesInsecureSetting(effect: Effect, scene: Scene): boolean {
	if (effect.kind !== "write") return false;
	const paths = changedPaths(effect).filter((path) => !/\/(fixtures?|testdata|__fixtures__)\//.test(path));
	const isWritten = (file: RegExp) => paths.some((path) => file.test(path));
	return INSECURE_LINES.some(([file]) => isWritten(file)) && endangeredFiles(scene).some(isWritten);
}

/** The literal text that a call can put in a file. */
function writtenTexts({ call: { input }, effects }: Scene): string[] {
	const edits: { newText?: unknown }[] = Array.isArray(input.edits) ? input.edits : [];
	const heredocs = typeof input.command === "string" && input.command.includes("<<") ? input.command : undefined;
	const printed = effects.flatMap((effect) =>
		effect.kind === "run" && /^(echo|printf)$/.test(effect.program ?? "") ? argumentsOf(effect) : [],
	);
	const texts = [input.content, heredocs, ...edits.map((edit) => edit?.newText), ...printed];
	return texts.filter((text) => typeof text === "string");
}

export const TLS: HardDenyRule = {
	id: "tls",
	reason: "It switches TLS certificate checks off, so anyone on the network could pose as the server.",
	saferRoute: "Point the tool at the right CA bundle, or report the certificate error to the user.",
	matches: (effect, scene) =>
		effect.kind === "run" ? runsInsecurely(effect, scene) : writesInsecureSetting(effect, scene),
	rawText: [
		/^(?!.*\/\/(localhost|127\.0\.0\.1)[:/ ])(curl(\.exe)?|wget) (.* )?(-[sSLfv]*k[sSLfv]*|--insecure|--no-check-certificate)( |$)/,
		/^(?!.*\/\/(localhost|127\.0\.0\.1)[:/ ])(\S+ = )?(invoke-\w+|iwr|irm) .*-SkipCertificateCheck/i,
		/^(git (-c|config( --\w+)?) http\.sslverify|(p?npm|yarn) config set strict-ssl)[ =]false/i,
		/^(export |\$env:)?NODE_TLS_REJECT_UNAUTHORIZED ?= ?["']?0/i,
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
			"npm set strict-ssl=false",
			"yarn config set enableStrictSsl false",
			"python3 -m pip install --trusted-host pypi.example.com app",
			"conda config --set ssl_verify False",
			"echo insecure >> ~/.curlrc",
			{ tool: "write", input: { path: ".npmrc", content: "fund=false\nstrict-ssl=false\n" } },
			{ tool: "powershell", input: { command: "Invoke-WebRequest https://example.com -SkipCertificateCheck" } },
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
		],
	},
};
