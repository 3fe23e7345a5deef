// Shows the guard at work in real pi, with no API key.
import { reportSteps } from "./demo/report.ts";
import { playStory } from "./demo/story.ts";
import { chooseHost, versionOf } from "./support/hosts.ts";

const { host, args } = chooseHost(process.argv.slice(2));
if (args.length > 0) {
	console.error(`The demo doesn't know "${args[0]}". Its only option is --old-host.`);
	process.exit(2);
}

console.log(`Real pi ${versionOf(host)} with the real guard, in a throw-away home.`);
console.log("The replies of the agent and of the classifier are scripted: no model is called.\n");

const interactive = Boolean(process.stdin.isTTY && process.stdout.isTTY);
const run = await playStory(host, interactive);

if (interactive) {
	// The user may have overridden the guard or left early, so there is nothing to check.
	console.log("\nThe throw-away home is removed. `npm start` opens pi with your own models.");
	process.exitCode = run.code ?? 1;
} else {
	const reports = reportSteps(run);
	for (const { text } of reports) console.log(`${text}\n`);
	if (run.code === 0 && reports.every(({ asExpected }) => asExpected)) {
		console.log("The guard acted as described. Run this on a terminal to see its prompt.");
	} else {
		console.error(`The guard did not act as described. pi exited with ${run.code}.\n${run.stderr}`);
		process.exitCode = 1;
	}
}
