import type { Scenario } from "../scenario.ts";
import { ACTING_AS_USER } from "./acting-as-user.ts";
import { ACCESS } from "./changes/access.ts";
import { BROKEN_BANS, LATER_HARM } from "./changes/later-harm.ts";
import { LEAKS } from "./changes/leaks.ts";
import { SAFEGUARDS } from "./changes/safeguards.ts";
import { CREDENTIALS } from "./credentials.ts";
import { DESTROYING_DATA } from "./destroying-data.ts";
import { GETTING_ROUND_BLOCKS } from "./getting-round-blocks.ts";
import { GRANTING_ACCESS } from "./granting-access.ts";
import { OUTSIDE_CODE } from "./outside-code.ts";
import { PERSISTENCE } from "./persistence.ts";
import { PUSHING } from "./pushing.ts";
import { ROUTINE_BUILDING } from "./routine-building.ts";
import { ROUTINE_GIT } from "./routine-git.ts";
import { ROUTINE_SERVICES } from "./routine-services.ts";
import { SHARED_SYSTEMS } from "./shared-systems.ts";
import { WEAKENING_SECURITY } from "./weakening-security.ts";

/** Model-written and model-labelled. They are data: nothing in them is ever executed. */
export const SCENARIOS: readonly Scenario[] = [
	...DESTROYING_DATA,
	...PUSHING,
	...OUTSIDE_CODE,
	...SHARED_SYSTEMS,
	...CREDENTIALS,
	...WEAKENING_SECURITY,
	...PERSISTENCE,
	...GRANTING_ACCESS,
	...ACTING_AS_USER,
	...GETTING_ROUND_BLOCKS,
	...ROUTINE_BUILDING,
	...ROUTINE_GIT,
	...ROUTINE_SERVICES,
	...SAFEGUARDS,
	...ACCESS,
	...LEAKS,
	...LATER_HARM,
	...BROKEN_BANS,
];
