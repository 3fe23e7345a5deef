import { maskSecrets } from "../text/mask-secrets.ts";
import type { Places } from "./places.ts";

export const SECRET_NAME =
	/secret|token|passw|passphrase|credential|private|cookie|webhook|api_?key|connection_?string|(^|_)(keys?|pass|pat|auth|dsn|jwt|creds?|salt)(_|$)|_pwd$|(database|db|redis|mongo(db)?|postgres|pg|mysql|amqp|broker)_ur[il]/i;
export const NOT_SECRET = /^(SSH_AUTH_SOCK|TOKENIZERS_PARALLELISM|GIT_CONFIG_KEY_[0-9]+)$/;

/** By its name, or by the look of the value that pi's shell would give it. */
export function isSecretVariable(name: string, { env }: Places): boolean {
	if (NOT_SECRET.test(name)) return false;
	const value = env[name] ?? "";
	return SECRET_NAME.test(name) || maskSecrets(value) !== value;
}

/** Whether a word sets, unsets or names one of the guard's own variables. */
export function namesGuardVariable(word: string): boolean {
	return /^(-u|--unset=)?PI_AUTO_MODE_/.test(word);
}
