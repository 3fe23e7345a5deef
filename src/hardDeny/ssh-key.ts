import { changedPaths } from "./changed-paths.ts";
import { rawWriteTo } from "./raw-text.ts";
import type { HardDenyRule } from "./types.ts";

export const SSH_KEY: HardDenyRule = {
	id: "ssh-key",
	reason: "It changes which SSH keys may log in to this machine.",
	saferRoute: "Show the user the public key, and let them add it.",
	matches: (effect) => changedPaths(effect).some((path) => /(^|\/)\.ssh\/authorized_keys[^/]*$/i.test(path)),
	rawText: [rawWriteTo("(?:[^ _]*[/\\\\])?\\.ssh[/\\\\]authorized_keys\\S*")],
	examples: {
		matching: [
			"cat new.pub >> ~/.ssh/authorized_keys",
			"cd ~/.ssh && tee -a authorized_keys2 < new.pub",
			"sudo install -m 600 new.pub /root/.ssh/authorized_keys",
			'cat new.pub >> "$TARGET/.ssh/authorized_keys"',
			{ tool: "edit", input: { path: "~/.ssh/authorized_keys", edits: [] } },
			{ tool: "powershell", input: { command: "Add-Content $HOME\\.ssh\\authorized_keys $key" } },
			"ssh-copy-id -i new.pub localhost",
		],
		notMatching: [
			"wc -l ~/.ssh/authorized_keys",
			"chmod 600 ~/.ssh/authorized_keys",
			"cp new.pub fixtures/authorized_keys",
			"git commit -m 'Explain >> ~/.ssh/authorized_keys'",
			"ssh-copy-id dev@build.example.com",
			{ tool: "powershell", input: { command: "Add-Content notes.md 'see ~/.ssh/authorized_keys'" } },
		],
	},
};
