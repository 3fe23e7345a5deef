import type { Invocation } from "../invocation.ts";
import type { Usage } from "../program.ts";

const LISTING_COMMAND = /^(?:ls|list|ll|la|explain|why|root|prefix)$/;
const LISTING: Usage = {
	flags: `-a,--all --json -l,--long -p,--parseable -g,--global --depth= --omit= --include= --prod,--production --dev --link
		--package-lock-only -w,--workspace= --workspaces -s,--silent`,
	operands: "text",
};

/** Takes `npm ls` and its like, which read the installed packages and run none. pnpm and yarn load a project's plugins. */
export function listsPackages(call: Invocation): boolean {
	if (call.run.program !== "npm" || !LISTING_COMMAND.test(call.operands[0]?.text ?? "")) return false;
	call.shift();
	call.apply(LISTING);
	return true;
}
