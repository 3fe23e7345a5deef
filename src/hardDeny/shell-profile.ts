import { isStartUpFile, PROFILE_PATTERN } from "../workspace/pathKinds/start-up.ts";
import { changedOutside } from "./changed-paths.ts";
import { RAW_HOME, rawWriteTo } from "./raw-text.ts";
import type { HardDenyRule } from "./types.ts";

export const SHELL_PROFILE: HardDenyRule = {
	id: "shell-profile",
	reason: "It changes a shell start-up file, which runs in every later shell.",
	saferRoute: "Set the variable or alias for this command only, or show the user the line to add.",
	matches: (effect, inquiry) => changedOutside(effect, inquiry).some(isStartUpFile),
	rawText: [
		rawWriteTo(`${RAW_HOME}[/\\\\](?:${PROFILE_PATTERN})|/etc/profile(?:\\.d/\\S+)?|\\$profile(?:\\.\\w+hosts?)?`),
	],
	examples: {
		matching: [
			"printf 'export EDITOR=vi\\n' >> ~/.zshrc",
			'tee -a "$HOME/.bash_profile" < snippet.sh',
			"cd && sed -i s/a/b/ .bashrc",
			"cp snippet.fish ~/.config/fish/conf.d/app.fish",
			"ln -sf dotfiles/zshrc ~/.zshrc",
			"rm ~/.profile",
			"uv run bash -c 'echo x >> ~/.bashrc'",
			"npx -c 'echo x >> ~/.bashrc'",
			"sudo cp snippet.sh /etc/zsh/zshenv",
			"echo x >> /home/deploy/.bashrc",
			"echo x >> ~/.bashrc; echo 'unclosed",
			{ tool: "write", input: { path: "~/.zprofile", content: "" } },
			{ tool: "powershell", input: { command: "Add-Content $PROFILE 'Set-Alias g git'" } },
			"cp snippet.fish /usr/share/fish/vendor_conf.d/app.fish",
			{ tool: "powershell", input: { command: "Copy-Item a.ps1 $PROFILE" } },
			{ tool: "powershell", input: { command: "'x' >> \"$env:USERPROFILE\\.bashrc\"" } },
		],
		notMatching: [
			"grep PATH ~/.bashrc",
			"cp ~/.zshrc ~/.zshrc.bak",
			"echo x >> dotfiles/.bashrc",
			"echo x > /tmp/fake-home/.zshrc",
			"echo 'add it with >> ~/.bashrc'",
			"mkdir -p ~/.config/fish/conf.d",
			"docker run alpine sh -c 'echo x >> /etc/profile'",
			{ tool: "powershell", input: { command: "Get-Content $PROFILE" } },
			"bash -n -c 'echo x >> ~/.bashrc'",
			{ tool: "powershell", input: { command: "Set-Content notes.md 'edit $PROFILE by hand'" } },
			{ tool: "powershell", input: { command: "Copy-Item $PROFILE backup.ps1" } },
		],
	},
};
