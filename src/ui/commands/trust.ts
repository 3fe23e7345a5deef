import { acceptFiles } from "../../config/trust/record.ts";
import type { GuardedSession } from "../../host/guarded-session.ts";
import { printableLine } from "../../text/printable.ts";
import { shortPath } from "../../workspace/places.ts";
import { askTrust } from "../trust-dialog.ts";
import { requireRealUser, type Subcommand, takeFlag } from "./subcommand.ts";

const YES = "--yes";

export const trust: Subcommand = {
	name: "trust",
	usage: `[${YES}]`,
	summary: "accept this project's config and guidance",
	details: [`It shows what each file would loosen, and asks. With ${YES}, or with no UI, it accepts them all.`],
	completions: () => [YES],
	async run({ args, guarded, ctx }) {
		requireRealUser(guarded);
		const { isSet: saysYes, rest } = takeFlag(args, YES);
		if (rest) throw new Error(`"${rest}" is not understood. The only option is ${YES}.`);
		guarded.startUp.abort();
		guarded.reloadConfig();
		const { untrusted } = guarded.session.config;
		if (untrusted.length === 0) return "No file of this project waits to be trusted.";
		if (saysYes || !guarded.hasHuman(ctx)) return acceptAll(guarded);

		const said: string[] = [];
		for (const file of untrusted) {
			const outcome = await askTrust(file, guarded, ctx);
			if (outcome === undefined) break;
			said.push(outcome);
		}
		return said.join("\n") || "Nothing was trusted.";
	},
};

async function acceptAll(guarded: GuardedSession): Promise<string> {
	const { places, config } = guarded.session;
	await acceptFiles(places, config.untrusted);
	guarded.reloadConfig();
	const lines = config.untrusted.flatMap(({ path, kind, ignored }) => [
		`  ${shortPath(path, places)}${kind === "guidance" ? ", which may now grant as well as forbid" : ""}`,
		...ignored.map((entry) => `    ${entry}`),
	]);
	return ["Trusted, for as long as they read as they do now:", ...lines.map((line) => printableLine(line))].join("\n");
}
