import { realpathSync } from "node:fs";
import { locate } from "../analysis.ts";
import type { Run } from "../types.ts";

/** `git -C web --no-pager log` as `git log` in `web`. Any other run, and git with other options, stays as it is. */
export function plainGitRun(run: Run): Run {
	if (run.program !== "git") return run;
	let { cwd } = run;
	let index = 1;
	for (; run.argv[index]?.text.startsWith("-"); index++) {
		const option = run.argv[index]?.text ?? "";
		if (option === "-C") {
			const folder = run.argv[++index];
			cwd = folder?.known ? realFolder(locate(folder.text, cwd)) : undefined;
		} else if (!/^(?:-P|--no-pager|--no-optional-locks)$/.test(option)) return run;
	}
	return index === 1 ? run : { ...run, cwd, argv: run.argv.toSpliced(1, index - 1) };
}

function realFolder(path: string | undefined): string | undefined {
	try {
		return path && realpathSync.native(path);
	} catch {
		return undefined;
	}
}
