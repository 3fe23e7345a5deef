/** The start-up files that shells read from a home folder. */
export const PROFILE_NAMES = [
	...[".profile", ".bashrc", ".bash_profile", ".bash_login", ".bash_logout", ".bash_aliases", ".kshrc"],
	...[".zshrc", ".zshenv", ".zprofile", ".zlogin", ".zlogout", ".cshrc", ".tcshrc"],
];

export const PROFILE_PATTERN = PROFILE_NAMES.map((name) => `\\${name}`).join("|");
const START_UP_FILES = [
	new RegExp(`^(~|~/\\.config/zsh|~/\\.zsh|/etc/skel)/(${PROFILE_PATTERN})(\\.local)?$`),
	/^~\/(\.(bashrc|zshrc|profile)\.d|\.config\/fish\/(conf\.d|functions))(\/|$)/,
	/^~\/(\.config\/fish\/config\.fish|\.oh-my-zsh\/custom\/[^/]+\.zsh)$/,
	/^\/etc\/(profile|bashrc|bash\.bashrc|bash\.bash_logout|zshrc|zshenv|zprofile|zlogin|zlogout|environment)$/,
	/^\/etc\/(profile\.d|bashrc\.d|bash|zsh|fish)(\/|$)/,
	/^(~\/\.local|\/usr(\/local)?|\/opt\/homebrew)\/share\/fish\/(config\.fish$|vendor_conf\.d(\/|$))/,
];

/** The folders in which those lie. */
export const START_UP_FOLDERS = [
	"~ ~/.config/zsh ~/.zsh ~/.bashrc.d ~/.zshrc.d ~/.profile.d ~/.oh-my-zsh/custom",
	"~/.config/fish ~/.config/fish/conf.d ~/.config/fish/functions",
	"/etc /etc/profile.d /etc/bashrc.d /etc/bash /etc/zsh /etc/fish /etc/fish/conf.d",
].flatMap((line) => line.split(" "));

/** `path` is in lower case, with `~/` for any user's home. */
export function isStartUpFile(path: string): boolean {
	return START_UP_FILES.some((pattern) => pattern.test(path));
}
