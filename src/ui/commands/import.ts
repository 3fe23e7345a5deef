import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import { additionsTo, type ImportPlan, OTHER_GUARDS, planImport } from "../../config/importing/plan.ts";
import { describePlan } from "../../config/importing/report.ts";
import { savePlan } from "../../config/importing/save-plan.ts";
import type { GuardedSession } from "../../host/guarded-session.ts";
import { tell } from "../../host/tell.ts";
import { counted } from "../../text/wording.ts";
import { shortPath } from "../../workspace/places.ts";
import { configNotices } from "../greeting.ts";
import { choose } from "../plain-dialogs.ts";
import { requireRealUser, type Subcommand, takeYes, YES } from "./subcommand.ts";

const NAMES = OTHER_GUARDS.map(({ name }) => name);
const CANCEL = "Save nothing";
const NOTHING_SAVED = "Nothing was saved.";

export const importRules: Subcommand = {
	name: "import",
	usage: `[${YES}]`,
	summary: "take over the rules of another pi guard",
	details: ["It shows what it would save, and never edits their files. It knows:", ...NAMES.map((name) => `  ${name}`)],
	completions: () => [YES],
	async run({ args, guarded, ctx }) {
		requireRealUser(guarded);
		const saysYes = takeYes(args);
		const { places } = guarded.session;
		const plan = planImport(places);
		if (plan.files.length + plan.agentFiles.length === 0) {
			return `Found no rules of ${NAMES.join(", ")}. Claude Code's settings and pi-auto-mode's file need no import.`;
		}
		const report = describePlan(plan, places);
		const isUnread = plan.files.some(({ faults }) => faults.length > 0);
		if (isUnread && !ctx.hasUI) process.exitCode = 1;
		if (countOf(plan, true) === 0) return `${report}\nThere is nothing new to save.`;
		if (!saysYes && !guarded.hasHuman(ctx)) return `${report}\n${NOTHING_SAVED} /auto-mode import ${YES} saves it.`;

		// pi shows one notice in the place of the last, so the report is part of both.
		if (!saysYes) tell(ctx, report);
		const consent = saysYes ? { withUntrusted: false } : await ask(plan, guarded, ctx);
		const saved = consent ? await savePlan(places, plan, consent).finally(() => guarded.reloadConfig()) : [];
		if (saved.length === 0) return `${report}\n${NOTHING_SAVED}`;
		return [
			report,
			...saved.map(({ path, count }) => `Saved ${counted(count, "rule")} in ${shortPath(path, places)}.`),
			"The other guard's files are as they were. While it is installed, it still checks each call too.",
			...configNotices(guarded.session),
		].join("\n");
	},
};

/** A yes to the import is not yet trust in what came with the project, so that is a choice of its own. */
async function ask(
	plan: ImportPlan,
	guarded: GuardedSession,
	ctx: ExtensionContext,
): Promise<{ withUntrusted: boolean } | undefined> {
	const [sure, all] = [countOf(plan, false), countOf(plan, true)];
	const save = `Save ${counted(sure, "rule")}`;
	const trust = `Save ${counted(all, "rule")}, and so trust the project's ${counted(all - sure, "allow rule")}`;
	const options = [CANCEL, ...(sure > 0 ? [save] : []), ...(all > sure ? [trust] : [])];
	const choice = await choose(guarded, ctx, "Import the rules listed above?", options);
	return choice === save || choice === trust ? { withUntrusted: choice === trust } : undefined;
}

function countOf(plan: ImportPlan, withUntrusted: boolean): number {
	return additionsTo("user", plan).length + additionsTo("project", plan, { withUntrusted }).length;
}
