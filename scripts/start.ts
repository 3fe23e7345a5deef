// Opens pi with the guard from this checkout, and the user's own models and settings.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { chooseHost, PACKAGE_ROOT, pathOutsideNpm } from "./support/hosts.ts";

/** What npm sets for a script. Left in place, it would point the agent's own npm commands at this checkout. */
const SCRIPT_VARIABLE = /^npm_(package_|lifecycle_|command$|config_(local_)?prefix$)/;

const { host, args } = chooseHost(process.argv.slice(2));
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !SCRIPT_VARIABLE.test(name)));

const pi = spawn(host.node, [host.cli, "--extension", PACKAGE_ROOT, ...args], {
	// Where the user ran npm, so that `npm --prefix <checkout> start` works in any project.
	cwd: process.env.INIT_CWD,
	env: { ...env, PATH: pathOutsideNpm() },
	stdio: "inherit",
});

// The terminal sends Ctrl+C to pi as well, which decides what it means.
process.on("SIGINT", () => {});
process.on("SIGTERM", () => pi.kill("SIGTERM"));

await once(pi, "exit");
process.exitCode = pi.signalCode ? 128 + constants.signals[pi.signalCode] : (pi.exitCode ?? 1);
