import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Places } from "../../workspace/places.ts";
import { NOT_SECRET, SECRET_NAME } from "../../workspace/variables.ts";
import type { Boundary } from "../boundary/boundary.ts";

/** A call may wait this long between its check and its start, while the human thinks about another. */
const STALE_AFTER_MS = 2 * 86_400_000;
const AWK = "/usr/bin/awk";
/** Finds the secret variables that pi's `shellCommandPrefix` has set, which the guard never sees. */
const NAME_SECRETS = `BEGIN { for (n in ENVIRON) if (n ~ /^[A-Za-z_][A-Za-z0-9_]*$/ && tolower(n) ~ /${SECRET_NAME.source}/ && n !~ /${NOT_SECRET.source}/) print "-u", n }`;

/** An engine's script in a private file, and the command that starts it. So the command's length is no concern. */
export interface Launcher {
	command: string;
	/** Puts another script behind the same command. */
	rewrite(script: string): void;
	remove(): void;
}

/** One word of a POSIX shell, whatever the text. */
export function quoted(text: string): string {
	return `'${text.replaceAll("'", "'\\''")}'`;
}

/** The start of a script's last line. Variables are dropped before the engine starts, or its /proc would show them. */
export function execWithoutSecrets({ hiddenVariables }: Boundary): string {
	const known = hiddenVariables.map((name) => `-u ${quoted(name)}`);
	return ["exec /usr/bin/env", ...known, ...(existsSync(AWK) ? [`$(${AWK} ${quoted(NAME_SECRETS)})`] : [])].join(" ");
}

export function sandboxFolder({ stateDir }: Places): string {
	const folder = join(stateDir, "sandbox");
	mkdirSync(folder, { recursive: true, mode: 0o700 });
	return folder;
}

export function writeLauncher(script: string, places: Places): Launcher {
	const path = join(sandboxFolder(places), `${randomUUID()}.sh`);
	const remove = (): void => rmSync(path, { force: true });
	// pi's `shellCommandPrefix` may have changed how words are split.
	const write = (text: string, flag: string): void =>
		writeFileSync(path, `unset IFS\n${text}\n`, { mode: 0o600, flag });
	try {
		write(script, "wx");
	} catch (error) {
		remove();
		throw error;
	}
	return { command: `. ${quoted(path)}`, rewrite: (text) => write(text, "w"), remove };
}

/** Those of a pi that was killed. */
export function removeStaleLaunchers(places: Places): void {
	const folder = sandboxFolder(places);
	for (const name of readdirSync(folder).filter((one) => one.endsWith(".sh"))) {
		const written = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
		if (Date.now() - written > STALE_AFTER_MS) rmSync(join(folder, name), { force: true });
	}
}
