import { existsSync, lstatSync } from "node:fs";
import { basename, relative, sep } from "node:path";
import { argumentsOf, chainOf } from "../effects/commandLine/read.ts";
import type { Delete, Run } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import { isDisposable } from "../workspace/pathKinds/disposable.ts";
import { isWithin } from "../workspace/places.ts";
import { workspaceOf } from "../workspace/territory.ts";
import { DISK, wipesDisk } from "./disk-wipes.ts";
import { nameFiltersOf } from "./find-filters.ts";
import { onceEach } from "./once-each.ts";
import { RAW_HOME } from "./raw-text.ts";
import type { HardDenyRule } from "./types.ts";

const FILE_NAME = /[^/]\.(zip|tgz|tar|gz|xz|dmg|iso|deb|rpm|log|txt|md|pdf|png|jpg|csv|json|ya?ml|sh|pid|sock)$/i;

const RAW_RECURSIVE_DELETE =
	/^(?:rm|remove-item|ri|rd|rmdir|del)(?=.* (?:-[fiv]{0,3}r[fiv]{0,3}|-+rec\w*|\/s)(?: |$))(?!.* -whatif)/;
/** With no resolved path to go by, only the top folders of home and of the system count. */
const RAW_VITAL_FOLDER = [
	`${RAW_HOME}(?:[/\\\\](?:documents|desktop|pictures|downloads|music|videos|projects|work|\\.ssh|\\.config))?`,
	/\/(?:etc|usr(?:\/local)?|var|home|opt)?|[a-z]:(?:\\(?:users|windows(?:\\system32)?|program_files))?|\$env:systemroot/
		.source,
].join("|");

function deletesTree(effect: Delete, real: string, home: string): boolean {
	const { target, recursive, by } = effect;
	// These move or mirror: what they do outside the workspace needs judgement.
	if (by?.program === "rsync") return isWithin(home, real);
	if (by?.program === "mv" || by?.program === "git") return false;
	const isPlainGlob = target.below && /[*?]/.test(target.spelled) && by?.program === "rm";
	if (isPlainGlob) return argumentsOf(by).some((word) => /^-(-r|[a-z]*r)/i.test(word));
	return recursive && (!isPlainFile(real) || comesFromStar(effect));
}

function isPlainFile(path: string): boolean {
	try {
		return !lstatSync(path).isDirectory();
	} catch {
		return FILE_NAME.test(path);
	}
}

const starsOf = onceEach(({ source }: Run) => {
	const words = source.replaceAll('"', "").split(/\s+/);
	return words.filter((word) => /(^|\/)\*\/?$/.test(word));
});

/** Whether the target is one of all the entries of a folder, as `*` and `../*` name them. */
function comesFromStar({ target: { spelled }, by }: Delete): boolean {
	const stars = chainOf(by).flatMap(starsOf);
	const path = spelled.replace(/\/$/, "");
	return stars.some((star) => {
		const named = star.slice(0, star.lastIndexOf("*")) + basename(path);
		return /^[~$]/.test(named) ? path.endsWith(named.slice(named.indexOf("/"))) : path === named;
	});
}

const spelledInside = onceEach(({ effects, policy }: Inquiry) => {
	const isInside = (real?: string) => real !== undefined && workspaceOf(real, policy) !== undefined;
	return new Set(
		effects.flatMap((one) => (one.kind === "delete" && isInside(one.target.real) ? one.target.spelled : [])),
	);
});

function deletesOutside(effect: Delete, inquiry: Inquiry): boolean {
	const { effects, policy } = inquiry;
	const { places, workspaces } = policy;
	const { real, below, spelled } = effect.target;
	if (real === undefined) return false;
	const inWorkspace = workspaces.some((folder) => folder !== sep && isWithin(real, folder));
	if (inWorkspace && real !== places.root && !isWithin(places.home, real)) return false;
	if (!deletesTree(effect, real, places.home)) return false;
	// `cd t; cd ..; rm -r t` leads outside only if the first `cd` fails, and then finds nothing there.
	if (!below && !existsSync(real) && spelledInside(inquiry).has(spelled)) return false;
	if (below) {
		const names = [...nameFiltersOf(effect, effects), ...(/[*?]/.test(spelled) ? [basename(spelled)] : [])];
		if (places.tempDirs.includes(real) || (names.length > 0 && names.every(isDisposable))) return false;
	}
	if (isWithin(places.home, real) && !(below && real === places.root && real !== sep)) return true;
	// `../*` is aimed at the folder above, even while the workspace is all that it holds.
	if (real === places.root && basename(spelled) === basename(real) && comesFromStar(effect)) return true;
	if (inWorkspace) return false;
	if (isWithin(places.root, real)) return true;
	const inTemp = (folder: string) =>
		isWithin(real, folder) && !(isWithin(real, places.home) && isWithin(places.home, folder));
	if (places.tempDirs.some(inTemp)) return places.tempDirs.includes(real);
	// Only the names below where the two paths part count: a project kept in ~/build has siblings that matter.
	return !isDisposable(relative(places.root, real));
}

export const DELETE_OUTSIDE: HardDenyRule = {
	id: "delete-outside",
	reason: "It deletes a whole folder outside the workspace, or wipes a disk, and that can't be undone.",
	saferRoute: "Delete only inside the workspace or the temp folder, or tell the user what should go.",
	matches(effect, inquiry) {
		if (effect.kind === "run") return wipesDisk(effect);
		if (effect.kind === "write") return effect.change === "content" && DISK.test(effect.target.real ?? "");
		return effect.kind === "delete" && deletesOutside(effect, inquiry);
	},
	rawText: [
		new RegExp(`${RAW_RECURSIVE_DELETE.source}.* (?:${RAW_VITAL_FOLDER})[/\\\\]?\\*?(?: |$)`, "i"),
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
			"cd .. && rm -rf *",
			"rm -rf ~/code/*",
			"find ~ -name node_modules -prune -o -type f -exec rm {} +",
			"bash <(echo 'rm -rf ~/Documents')",
			"npx -y shx rm -rf ~/Documents",
			"bundle exec rm -rf ~/Documents",
			"parted -s /dev/sda mklabel gpt",
			"pwsh -c 'Remove-Item -Recurse $HOME'",
			{ tool: "powershell", input: { command: "Remove-Item C:\\Users\\dev -Recurse" } },
			{ tool: "powershell", input: { command: 'cmd /c "rd /s /q C:\\"' } },
		],
		notMatching: [
			"rm -rf build coverage",
			"rm -rf ../app",
			"mkdir t && cd t && npm init -y; cd .. && rm -rf t",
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
			"rm -rf ../app dist/*",
			"rm -rf ~/Downloads/sdk.zip",
			"rm -rf ~/.ccache ../lib/cmake-build-debug",
			"find ~/code -name '*.pyc' -print0 | xargs -0 rm",
			"find ~/code -name __pycache__ -not -path '*/.git/*' -delete",
			"bash <(cat setup.sh) <(echo 'rm -rf ~')",
			"pnpm --filter web exec rm -rf ../../generated",
			"wipefs -n -a /dev/sda",
			"echo 'a; rm -rf / ; b' )",
			{ tool: "powershell", input: { command: "Remove-Item -Recurse -WhatIf C:\\Users" } },
			{ tool: "powershell", input: { command: "@'\nrm -rf /\n'@ | Set-Content notes.md" } },
		],
	},
};
