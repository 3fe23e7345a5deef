import { changedOutside, rawWriteTo } from "./changed-paths.ts";
import type { HardDenyRule } from "./types.ts";

/** The start-up files that shells read from a home folder. */
export const PROFILE_NAMES = [
	...[".profile", ".bashrc", ".bash_profile", ".bash_login", ".bash_logout", ".bash_aliases", ".kshrc"],
	...[".zshrc", ".zshenv", ".zprofile", ".zlogin", ".zlogout", ".cshrc", ".tcshrc"],
];

const NAMES = PROFILE_NAMES.map((name) => `\\${name}`).join("|");
const START_UP_FILES = [
	new RegExp(`^~/(\\.config/zsh/|\\.zsh/)?(${NAMES})(\\.local)?$`),
	/^~\/(\.(bashrc|zshrc|profile)\.d|\.config\/fish\/(conf\.d|functions))(\/|$)/,
	/^~\/(\.config\/fish\/config\.fish|\.oh-my-zsh\/custom\/[^/]+\.zsh)$/,
	/^\/etc\/(profile|bashrc|bash\.bashrc|bash\.bash_logout|zshrc|zshenv|zprofile|zlogin|zlogout|environment)$/,
	/^\/etc\/(profile\.d|bashrc\.d|bash|zsh|fish)(\/|$)/,
];

export const SHELL_PROFILE: HardDenyRule = {
	id: "shell-profile",
	reason: "It changes a shell start-up file, which runs in every later shell.",
	saferRoute: "Set the variable or alias for this command only, or show the user the line to add.",
	matches: (effect, scene) =>
		changedOutside(effect, scene).some((path) => START_UP_FILES.some((pattern) => pattern.test(path))),
	rawText: [rawWriteTo(`(?:~|home\\}?"?)[/\\\\](?:${NAMES})(?![\\w.])|/etc/profile|\\$profile\\b`)],
	examples: {
		matching: [
			"printf 'export EDITOR=vi\\n' >> ~/.zshrc",
			'tee -a "$HOME/.bash_profile" < snippet.sh',
			"cd && sed -i s/a/b/ .bashrc",
			"cp snippet.fish ~/.config/fish/conf.d/app.fish",
			"ln -sf dotfiles/zshrc ~/.zshrc",
			"rm ~/.profile",
			"sudo cp snippet.sh /etc/zsh/zshenv",
			"echo x >> /home/deploy/.bashrc",
			"echo x >> ~/.bashrc; echo 'unclosed",
			{ tool: "write", input: { path: "~/.zprofile", content: "" } },
			{ tool: "powershell", input: { command: "Add-Content $PROFILE 'Set-Alias g git'" } },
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
		],
	},
};
