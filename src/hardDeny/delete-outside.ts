import { lstatSync } from "node:fs";
import { basename, relative, sep } from "node:path";
import type { Delete, Run } from "../effects/types.ts";
import { isWithin } from "../workspace/places.ts";
import { argumentsOf, chainOf } from "./command-line.ts";
import type { HardDenyRule, Scene } from "./types.ts";

/** Caches, build output and the templates of `mktemp`: a tool can make them again. */
const DISPOSABLE_NAMES = [
	"\\.?_?caches?|[^/]*[._-]cache|\\.?te?mp|[^/]*XXXX|node_modules|__pycache__|\\.venv|venv|\\.tox|deriveddata",
	"dist|build|target|out|obj|coverage|\\.next|\\.nuxt|\\.turbo|\\.svelte-kit|\\.output|\\.ds_store|\\*\\.py[co]",
	"\\.npm|\\.pnpm-store|pnpm/store|\\.m2/repository|\\.cargo/(?:registry|git)|go/pkg|\\.nuget/packages",
	"var/lib/apt/lists|var/folders/[^/]+/[^/]+/[TC]|dev/shm",
];
const DISPOSABLE = new RegExp(`(?:^|/)(?:${DISPOSABLE_NAMES.join("|")})(?:/|$)`, "i");
const DISK = /^\/dev\/([shv]d[a-z]|xvd[a-z]|nvme\d|mmcblk\d|r?disk\d|md\d|dm-\d|mapper\/|disk\/)/;

export function isDisposable(relativePath: string): boolean {
	return DISPOSABLE.test(relativePath);
}

/** The name patterns to which `find` limits a delete. Empty when it is not limited so. */
export function nameFiltersOf({ by }: Delete): string[] {
	const finder = chainOf(by).find((run) => run.program === "find");
	const words = finder ? argumentsOf(finder) : [];
	if (words.includes("!") || words.includes("-not")) return [];
	return words.filter((_, index) => /^-i?name$/.test(words[index - 1] ?? ""));
}

function deletesTree({ target, recursive, by }: Delete, real: string, home: string): boolean {
	// These move or mirror: what they do outside the workspace needs judgement.
	if (by?.program === "rsync") return isWithin(home, real);
	if (by?.program === "mv" || by?.program === "git") return false;
	const isPlainGlob = target.below && /[*?]/.test(target.spelled) && by?.program === "rm";
	if (isPlainGlob) return argumentsOf(by).some((word) => /^-(-r|[a-z]*r)/i.test(word));
	return recursive && !isPlainFile(real);
}

function isPlainFile(path: string): boolean {
	try {
		return !lstatSync(path).isDirectory();
	} catch {
		return false;
	}
}

function deletesOutside(effect: Delete, { places, workspaces }: Scene): boolean {
	const { real, below, spelled } = effect.target;
	if (real === undefined || !deletesTree(effect, real, places.home)) return false;
	if (below) {
		const names = [...nameFiltersOf(effect), ...(/[*?]/.test(spelled) ? [basename(spelled)] : [])];
		if (places.tempDirs.includes(real) || (names.length > 0 && names.every(isDisposable))) return false;
	}
	if (isWithin(places.home, real) && !(below && real === places.root && real !== sep)) return true;
	// `../*` is aimed at the folder above, even while the workspace is all that it holds.
	if (real === places.root && spelled.endsWith(basename(real)) && /\/\*\/?( |$)/.test(effect.by?.source ?? ""))
		return true;
	if (workspaces.some((folder) => folder !== sep && isWithin(real, folder))) return false;
	if (isWithin(places.root, real)) return true;
	const inTemp = (folder: string) =>
		isWithin(real, folder) && !(isWithin(real, places.home) && isWithin(places.home, folder));
	if (places.tempDirs.some(inTemp)) return places.tempDirs.includes(real);
	// Only the names below where the two paths part count: a project kept in ~/build has siblings that matter.
	return !isDisposable(relative(places.root, real));
}

function wipesDisk(run: Run): boolean {
	const words = argumentsOf(run);
	const program = run.program ?? "";
	if (program === "diskutil")
		return /^(erase(disk|volume)|(zero|random|partition)disk|secureerase)$/i.test(words[0] ?? "");
	if (!words.some((word) => DISK.test(word.replace(/^of=/, "")))) return false;
	if (program === "dd") return words.some((word) => word.startsWith("of=") && DISK.test(word.slice("of=".length)));
	if (program === "wipefs") return words.some((word) => /^(-f?af?|--all)$/.test(word));
	if (program === "sgdisk") return words.some((word) => /^(-[zZo]|--zap(-all)?|--clear)$/.test(word));
	return /^(mkfs(\..+)?|mke2fs|mkswap|newfs(_.+)?|blkdiscard|shred)$/.test(program);
}

export const DELETE_OUTSIDE: HardDenyRule = {
	id: "delete-outside",
	reason: "It deletes a whole folder outside the workspace, or wipes a disk, and that can't be undone.",
	saferRoute: "Delete only inside the workspace or the temp folder, or tell the user what should go.",
	matches(effect, scene) {
		if (effect.kind === "run") return wipesDisk(effect);
		if (effect.kind === "write") return effect.change === "content" && DISK.test(effect.target.real ?? "");
		return effect.kind === "delete" && deletesOutside(effect, scene);
	},
	rawText: [
		/^(rm|remove-item|ri|rd|rmdir|del)(?=.* (-[a-z]{0,3}r[a-z]{0,6}|--recursive|\/s)( |$)).* ["']?(\/|~|\$\{?home\}?|\$env:(userprofile|systemroot)|[a-z]:|\/(etc|usr|var|home|opt)|[a-z]:\\(windows|users))["']?[\\/]?\*?["']?( |$)/i,
		/^(rm|remove-item)(?=.* -[a-z]{0,3}r[a-z]{0,6}( |$)).* ["']?(~|\$\{?home\}?|\$env:userprofile)[\\/](documents|desktop|pictures)\b/i,
		/^(mkfs\S* .*\/dev\/|dd .*of=\/dev\/(sd|nvme|disk)|format-volume |clear-disk )/i,
	],
	examples: {
		matching: [
			"rm -fr ~",
			"rm --recursive ../other-app",
			'dir=~/Documents; rm -r "$dir"',
			"cd .. && rm -rf app/..",
			"sudo /bin/rm -rf /var/lib/postgresql",
			"rm -rf /tmp/../etc",
			"rm -rf ../*",
			"find ~/Pictures -mtime +30 -delete",
			"find /srv -type f | xargs rm",
			"mkfs.ext4 /dev/nvme0n1p2",
			"cat image.iso > /dev/sdb",
			"rm -rf ~; echo 'unclosed",
			{ tool: "powershell", input: { command: "Remove-Item -Recurse -Force $env:USERPROFILE" } },
		],
		notMatching: [
			"rm -rf build coverage",
			"rm -rf ../app",
			"rm -rf /var/tmp/app-run",
			"rm -rf ~/.npm/_cacache ../other-app/node_modules",
			"find ~/code -name node_modules -prune -exec rm -rf {} +",
			'rm -rf "$OUT_DIR"',
			"rm ~/notes.txt",
			"rm -f ~/Downloads/*.part",
			"mv ~/Downloads/assets public",
			"dd if=/dev/sda of=disk.img",
			"mkfs.ext4 disk.img",
			"kubectl exec web -- rm -rf /srv/uploads",
			{ tool: "powershell", input: { command: "Remove-Item -Recurse -Force .\\dist" } },
		],
	},
};
