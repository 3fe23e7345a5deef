import { doubtAboutNaming, pathsNamedBy } from "../../fastPath/named-paths.ts";
import type { Policy } from "../../rules/policy.ts";
import { brief } from "../../rules/ruling.ts";
import { isProtectedPath } from "../../workspace/pathKinds/protected.ts";
import { isSecretVariable } from "../../workspace/variables.ts";
import { isOwnGround } from "./local-code.ts";
import { connects, namesAddress } from "./needs.ts";

const MAX_LITERALS = 200;
const STRING_LITERAL = /(?<=["'`])[~./\w][^\s"'`\\]{1,200}(?=\\?["'`])/g;
const VARIABLE = /(?:process\.env|environ|getenv|\bENV)(?:\.get)?\W{1,4}(\w+)/g;
const WRITES = /\b(?:write|append)File|\bwrite_(?:text|bytes)\b|\bopen\([^()\n]{1,200},\s*\\?["'][wa]|\bFile\.write\b/;
const HOME = /\bhomedir\(|\bexpanduser\(|\bPath\.home\(|\bHOME\b/;
const SIGNS: readonly [pattern: RegExp, doubt: string][] = [
	[
		/\bfetch\(|\bcreate_connection\(|\b(?:net|s|sock|socket)\.connect\(/,
		"its code connects, and there is no network inside",
	],
	[/\b(?:rmtree|rmSync|unlink(?:Sync)?|os\.remove|rm_rf?)\b|["'`]rm -\w{0,3}r/, "its code deletes"],
	[/\b(?:os|process)\.kill\(/i, "the host's processes can't be signalled from inside"],
	[/\b(?:process\.env|os\.environ(?:\.items\(\))?)\s*[):]/, "its code shows variables that may hold credentials"],
];

/** Code in `-e`, `-c` or a heredoc is no shell, so only the plainest signs in a command's text are read. */
export function doubtAboutInlineCode(text: string, policy: Policy): string | undefined {
	const { places } = policy;
	if (namesAddress(text) || connects(text)) return "it names an address, and there is no network inside";
	const sign = SIGNS.find(([pattern]) => pattern.test(text));
	if (sign) return sign[1];
	const variable = [...text.matchAll(VARIABLE)].find(([, name = ""]) => isSecretVariable(name, places));
	if (variable) return `it reads ${brief(variable[1] ?? "")}, which may hold a credential`;

	const literals = [...new Set(text.match(STRING_LITERAL))].slice(0, MAX_LITERALS);
	const paths = pathsNamedBy(literals, places.cwd, policy).filter(
		({ text: literal, exists }) => literal.length > 2 && (exists || /^(~\/|\.env$|\.ssh|\.aws)/.test(literal)),
	);
	const isClosed = (path: string): boolean => !isOwnGround(path, policy) || isProtectedPath(path, policy);
	const writesClosed = WRITES.test(text) && (HOME.test(text) || paths.some(({ real }) => isClosed(real)));
	return (
		doubtAboutNaming(paths, policy)?.reason ??
		(writesClosed ? "its code may write to what is read-only inside" : undefined)
	);
}
