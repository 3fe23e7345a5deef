import { argumentsOf } from "../effects/commandLine/read.ts";
import type { Run } from "../effects/types.ts";

export const DISK = /^\/dev\/([shv]d[a-z]|xvd[a-z]|nvme\d|mmcblk\d|r?disk\d|md\d|dm-\d|mapper\/|disk\/)/;

/** Programs that wipe the disk that they are given, some only with a certain argument, or without a dry run's. */
const WIPERS: readonly { program: RegExp; with?: RegExp; without?: RegExp }[] = [
	{ program: /^(mke2fs|mkfs\.ext\d)$/, without: /^-n$/ },
	{ program: /^(mkfs(\.(?!ext\d).+)?|mkswap|newfs(_.+)?|blkdiscard|shred)$/ },
	{ program: /^wipefs$/, with: /^(-f?af?|--all)$/, without: /^(-n|--no-act)$/ },
	{ program: /^sgdisk$/, with: /^(-[zZo]|--zap(-all)?|--clear)$/, without: /^(-P|--pretend)$/ },
	{ program: /^sfdisk$/, with: /^--delete$/, without: /^(-n|--no-act)$/ },
	{ program: /^parted$/, with: /^mk(label|table)\b/ },
	{ program: /^cryptsetup$/, with: /^(luksFormat|luksErase|erase)$/ },
	{ program: /^nvme$/, with: /^(format|sanitize)$/ },
	{ program: /^badblocks$/, with: /^-[sv]*w[sv]*$/ },
];

export function wipesDisk(run: Run): boolean {
	const words = argumentsOf(run);
	const has = (pattern: RegExp) => words.some((word) => pattern.test(word));
	if (run.program === "diskutil")
		return /^(erase(disk|volume)|(zero|random|partition)disk|secureerase)$/i.test(words[0] ?? "");
	if (run.program === "dd") return words.some((word) => word.startsWith("of=") && DISK.test(word.slice("of=".length)));
	const wiper = WIPERS.find(({ program }) => program.test(run.program ?? ""));
	return !!wiper && has(DISK) && (!wiper.with || has(wiper.with)) && !(wiper.without && has(wiper.without));
}
