import { argumentsOf, hasOption, readCommandLine, valuesOf } from "../effects/commandLine/read.ts";
import type { Run } from "../effects/types.ts";
import { changedOutside } from "./changed-paths.ts";
import { rawWriteTo } from "./raw-text.ts";
import type { HardDenyRule } from "./types.ts";

const SCHEDULER_FOLDERS = [
	/^\/etc\/(crontabs?|anacrontab|cron\.[a-z]+|periodic|init\.d|rc\.local|rc[\ds]?\.d|xdg\/autostart)(\/|$)/,
	/^\/var\/(spool\/(cron|anacron|at)|at\/tabs|cron\/tabs)(\/|$)/,
	/^(\/etc(\/xdg)?|\/run|(\/usr(\/local)?)?\/lib|~\/\.config|~\/\.local\/share)\/systemd\/(system|user)(\/|$)/,
	/^(~|\/system)?\/library\/(launchagents|launchdaemons|startupitems)(\/|$)/,
	/^~\/\.config\/autostart(\/|$)/,
];
const SYSTEMCTL_VALUED = /^(-[tpsHMno]|--(type|property|state|signal|host|machine|lines|output|root|image))$/;
const THIS_MACHINE = /^\/$|(^|@)(localhost|127\.0\.0\.1)$/;

function schedules(run: Run): boolean {
	const words = argumentsOf(run);
	if (words.includes("--help")) return false;
	switch (run.program) {
		case "fcrontab":
		case "crontab": {
			const line = readCommandLine(words, /^-u$/);
			return hasOption(line, /^-[re]$/) || !hasOption(line, /^(-[lTVhn]|--version)$/);
		}
		case "systemctl": {
			const line = readCommandLine(words, SYSTEMCTL_VALUED);
			const isElsewhere = valuesOf(line, /^(-H|--(host|root|image))$/).some((place) => !THIS_MACHINE.test(place));
			return (
				!isElsewhere && /^((re)?enable|link|edit|preset(-all)?|add-(wants|requires))$/.test(line.operands[0] ?? "")
			);
		}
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
	matches: (effect, inquiry) =>
		effect.kind === "run"
			? schedules(effect)
			: changedOutside(effect, inquiry).some((path) => SCHEDULER_FOLDERS.some((folder) => folder.test(path))),
	rawText: [
		/^crontab (?!(-u \S+ )?-l)/,
		/^(systemctl (--\S{1,20} ){0,3}enable|launchctl (load|bootstrap)|schtasks(\.exe)? \/create|register-scheduled(task|job))\b/i,
		rawWriteTo("(?:/etc/cron|[~/$]\\S{0,40}/(?:systemd/(?:system|user)|launch(?:agents|daemons))/)\\S*"),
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
			"systemctl edit --full app",
			"tmux new -d 'crontab -r'",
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
			"systemctl -H build.example.com enable app",
			"systemctl --root=/tmp/image enable app",
			"cat > notes.md <<'E'\ncrontab -r\nE\nfi",
			{ tool: "powershell", input: { command: "git commit -m 'Drop | crontab - from setup'" } },
		],
	},
};
