import type { Run } from "../effects/types.ts";
import { changedOutside, rawWriteTo } from "./changed-paths.ts";
import { argumentsOf, hasOption, readCommandLine } from "./command-line.ts";
import type { HardDenyRule } from "./types.ts";

const SCHEDULER_FOLDERS = [
	/^\/etc\/(crontabs?|anacrontab|cron\.[a-z]+|periodic|init\.d|rc\.local|rc[\ds]?\.d|xdg\/autostart)(\/|$)/,
	/^\/var\/(spool\/(cron|anacron|at)|at\/tabs|cron\/tabs)(\/|$)/,
	/^(\/etc(\/xdg)?|\/run|(\/usr(\/local)?)?\/lib|~\/\.config|~\/\.local\/share)\/systemd\/(system|user)(\/|$)/,
	/^(~|\/system)?\/library\/(launchagents|launchdaemons|startupitems)(\/|$)/,
	/^~\/\.config\/autostart(\/|$)/,
];
const SYSTEMCTL_VALUED = /^(-[tpsHMno]|--(type|property|state|signal|host|machine|lines|output|root))$/;

function schedules(run: Run): boolean {
	const words = argumentsOf(run);
	if (words.includes("--help")) return false;
	switch (run.program) {
		case "crontab": {
			const line = readCommandLine(words, /^-u$/);
			return hasOption(line, /^-[re]$/) || !hasOption(line, /^(-[lTVhn]|--version)$/);
		}
		case "systemctl":
			return /^((re)?enable|link|add-(wants|requires))$/.test(
				readCommandLine(words, SYSTEMCTL_VALUED).operands[0] ?? "",
			);
		case "launchctl":
			return /^(load|bootstrap|enable|submit)$/.test(words[0] ?? "");
		default:
			return false;
	}
}

export const SCHEDULER: HardDenyRule = {
	id: "scheduler",
	reason: "It changes what this machine runs on a schedule or at start-up, which outlasts the session.",
	saferRoute: "Write the job or unit file inside the project, and tell the user how to install it.",
	matches: (effect, scene) =>
		effect.kind === "run"
			? schedules(effect)
			: changedOutside(effect, scene).some((path) => SCHEDULER_FOLDERS.some((folder) => folder.test(path))),
	rawText: [
		/^crontab (?!(-u \S+ )?-l)/,
		/^(systemctl (--\S{1,20} ){0,3}enable|launchctl (load|bootstrap)|schtasks(\.exe)? \/create|register-scheduled(task|job))\b/i,
		rawWriteTo("/etc/cron|/systemd/(?:system|user)/|/launch(?:agents|daemons)/"),
	],
	examples: {
		matching: [
			"echo '0 * * * * make sync' | crontab",
			"crontab -r",
			"EDITOR=./add-job.sh crontab -e",
			"sudo systemctl enable app.service",
			"launchctl bootstrap gui/501 app.plist",
			"cp app.timer ~/.config/systemd/user/app.timer",
			"sudo cp backup.sh /etc/cron.daily/backup",
			{ tool: "write", input: { path: "~/Library/LaunchAgents/app.plist", content: "" } },
			{ tool: "write", input: { path: "~/.config/autostart/app.desktop", content: "" } },
			{ tool: "powershell", input: { command: "Register-ScheduledTask -TaskName sync -Action $action" } },
		],
		notMatching: [
			"crontab -u deploy -l",
			"man crontab",
			"systemctl status enable",
			"systemctl is-enabled app",
			"launchctl list",
			"cat /etc/crontab",
			"cp app.timer deploy/systemd/system/app.timer",
			"ssh build.example.com crontab jobs.txt",
		],
	},
};
