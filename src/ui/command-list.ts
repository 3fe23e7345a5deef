import { changes } from "./commands/changes.ts";
import { check } from "./commands/check.ts";
import { clean } from "./commands/clean.ts";
import { doctor } from "./commands/doctor.ts";
import { evaluate } from "./commands/eval.ts";
import { helpCommand } from "./commands/help.ts";
import { history } from "./commands/history.ts";
import { importRules } from "./commands/import.ts";
import { level } from "./commands/level.ts";
import { model } from "./commands/model.ts";
import { allow, ask, defaults, deny, forget, rules } from "./commands/rules.ts";
import { sandbox } from "./commands/sandbox.ts";
import { stats } from "./commands/stats.ts";
import { status } from "./commands/status.ts";
import type { CommandGroup, Subcommand } from "./commands/subcommand.ts";
import { suggest } from "./commands/suggest.ts";
import { off, on, reload, reset, toggle } from "./commands/switches.ts";
import { trust } from "./commands/trust.ts";
import { redo, undo } from "./commands/undo.ts";

const GROUPS: readonly CommandGroup[] = [
	{ title: "Switch", commands: [on, off, toggle, level, sandbox, reset] },
	{ title: "Look", commands: [status, history, check, stats] },
	{ title: "Take back", commands: [changes, undo, redo] },
	{ title: "Rules", commands: [allow, ask, deny, forget, suggest, rules, defaults] },
	{ title: "Set up", commands: [doctor, model, importRules, clean, trust, reload, evaluate] },
];

export const SUBCOMMANDS: readonly Subcommand[] = [...GROUPS.flatMap(({ commands }) => commands), helpCommand(GROUPS)];
