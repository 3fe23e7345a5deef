import { AWK } from "./awk.ts";
import { COPIERS } from "./copy.ts";
import { DATA_PROGRAMS } from "./data.ts";
import { EDITORS } from "./editors.ts";
import { FILE_PROGRAMS } from "./files.ts";
import { FIND } from "./find.ts";
import { GIT } from "./git.ts";
import { INTERPRETERS } from "./interpreters.ts";
import type { Invocation } from "./invocation.ts";
import { indexByName, type Program } from "./program.ts";
import { READERS } from "./readers.ts";
import { RTK } from "./rtk.ts";
import { SEARCHERS } from "./search.ts";
import { SED } from "./sed.ts";
import { CONTAINER_PROGRAMS } from "./services/containers.ts";
import { GH } from "./services/gh.ts";
import { SHELLS } from "./shells.ts";
import { SYSTEM_PROGRAMS } from "./system.ts";
import { TRANSFERS } from "./transfer.ts";
import { isVersionQuery } from "./versions.ts";
import { WRAPPERS } from "./wrappers.ts";
import { ARGUMENT_FEEDERS } from "./xargs.ts";

/** Every program whose arguments are understood. Any other is opaque. */
export const PROGRAMS: readonly Program[] = [
	...READERS,
	...SEARCHERS,
	FIND,
	SED,
	AWK,
	...DATA_PROGRAMS,
	GIT,
	GH,
	...CONTAINER_PROGRAMS,
	...SYSTEM_PROGRAMS,
	...FILE_PROGRAMS,
	...COPIERS,
	...EDITORS,
	...TRANSFERS,
	...WRAPPERS,
	RTK,
	...SHELLS,
	...ARGUMENT_FEEDERS,
	...INTERPRETERS,
];

const BY_NAME = indexByName(PROGRAMS);

export function applyProgram(call: Invocation): void {
	const name = (call.run.program ?? "").replace(/^(python3)\.\d+$/, "$1");
	if (isVersionQuery(name, call)) return;
	const program = BY_NAME.get(name);
	if (program) call.apply(program);
	else call.doubt();
}
