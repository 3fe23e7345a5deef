import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";
import { hookFault } from "../../host/session-hook.ts";
import { CORE_TOOLS } from "../../host/tool-hints.ts";
import { counted } from "../../text/wording.ts";
import { shortPath } from "../../workspace/places.ts";
import type { Invocation } from "../commands/subcommand.ts";
import type { Finding } from "./finding.ts";

type Concern = Omit<Finding, "subject">;

export function checkSwitch({ guarded: { session } }: Invocation): Finding[] {
	if (!session.enabled)
		return [{ subject: "Guard", state: "fault", text: "off, so no call is checked", remedy: "Run /auto-mode on." }];
	if (session.level !== "auto" || !session.limitReached)
		return [{ subject: "Guard", state: "ok", text: `on, at the level ${session.level}` }];
	const text = `paused: ${session.limitReached}`;
	return [{ subject: "Guard", state: "note", text, remedy: "Approve a call, or run /auto-mode reset." }];
}

export function checkConfig({ guarded: { session } }: Invocation): Finding[] {
	const { sources, policy, settings, warnings, untrusted } = session.config;
	const concerns: Concern[] = [
		...warnings.map((text): Concern => ({ state: "fault", text, remedy: "Mend it, then run /auto-mode reload." })),
		...untrusted
			.filter(({ kind }) => kind === "config")
			.map(
				({ path, ignored }): Concern => ({
					state: "note",
					text: `${shortPath(path, session.places)} is not trusted: ${counted(ignored.length, "setting")} ignored`,
					remedy: "/auto-mode trust shows them, and asks.",
				}),
			),
	];
	if (settings.failOpen) {
		const text = "failOpen is set, so a call runs unchecked when the classifier is down";
		concerns.push({ state: "note", text, remedy: "To be asked instead, remove it. /auto-mode status names the file." });
	}
	return under("Config", concerns, `${counted(sources.length, "file")}, ${counted(policy.rules.length, "rule")}`);
}

export function checkExtensions({ guarded: { pi, session }, ctx }: Invocation): Finding[] {
	const unhooked = hookFault(ctx);
	const concerns: Concern[] = [
		...(unhooked ? [{ state: "fault" as const, text: unhooked }] : []),
		...[...replacedTools(pi)].map(
			([path, tools]): Concern => ({
				state: "note",
				text: `${shortPath(path, session.places)} replaces pi's ${tools.join(", ")}. Its calls are judged as if they were pi's own${tools.includes("bash") ? ", and none runs in the sandbox" : ""}`,
				remedy:
					"If it does more than pi's, or works on another machine, add an ask rule or switch it off with pi config.",
			}),
		),
	];
	if (pi.getCommands().some(({ name, sourceInfo }) => name === "auto-mode" && sourceInfo.scope === "temporary")) {
		const text = "the guard is loaded with -e, so a pi that the agent starts does not load it";
		concerns.push({ state: "note", text, remedy: "Install it with pi install." });
	}
	return under("Extensions", concerns, "none limits the guard");
}

/** By the extension's file. */
function replacedTools(pi: ExtensionAPI): Map<string, string[]> {
	const byFile = new Map<string, string[]>();
	for (const { name, sourceInfo } of pi.getAllTools()) {
		if (!CORE_TOOLS.includes(name) || sourceInfo.source === "builtin") continue;
		byFile.set(sourceInfo.path, [...(byFile.get(sourceInfo.path) ?? []), name]);
	}
	return byFile;
}

function under(subject: string, concerns: readonly Concern[], allWell: string): Finding[] {
	if (concerns.length === 0) return [{ subject, state: "ok", text: allWell }];
	return concerns.map((concern) => ({ subject, ...concern }));
}
