// Measures what the guard costs in time and memory. Name parts to run only those: `npm run bench -- rules start-up`.
import { availableParallelism, cpus, machine, totalmem, type } from "node:os";
import { benchFirstCall } from "./bench/first-call.ts";
import { benchLongSession } from "./bench/long-session.ts";
import { benchRules } from "./bench/rules.ts";
import { benchSandbox } from "./bench/sandbox.ts";
import { benchStartUp } from "./bench/start-up.ts";
import { benchUndo } from "./bench/undo.ts";

const PARTS = {
	rules: benchRules,
	"start-up": benchStartUp,
	"first-call": benchFirstCall,
	"long-session": benchLongSession,
	undo: benchUndo,
	sandbox: benchSandbox,
};

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) {
	console.error(`The benchmark has no part "${unknown}". Its parts are ${Object.keys(PARTS).join(", ")}.`);
	process.exit(2);
}

const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, ${memory}, ${type()} ${machine()}`);
console.log(`Node ${process.versions.node}, unless a table names another`);

for (const [name, bench] of Object.entries(PARTS)) {
	if (chosen.length === 0 || chosen.includes(name)) await bench();
}
