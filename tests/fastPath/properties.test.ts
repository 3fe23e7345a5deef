import fc from "fast-check";
import { expect, it } from "vitest";
import { HARD_DENY_RULES } from "../../src/hardDeny/rules.ts";
import { VERDICTS } from "../../src/rules/ruling.ts";
import { makeJudge } from "../support/judge.ts";

const RUNS = { seed: 7, numRuns: 400 };
const { prepare } = makeJudge();
const { judge } = prepare({
	allow: ["Bash(npm test:*)", "Bash(git:*)", "Bash(rm:*)", "Bash(curl:*)", "Bash(echo:*)", "Bash(terraform:*)", "Edit"],
	ask: ["Bash(git tag:*)"],
	deny: ["Bash(terraform apply:*)", "Read(./private/**)"],
});
const strictness = (command: string) => VERDICTS.indexOf(judge(command).verdict);

const DENIED = [
	...HARD_DENY_RULES.flatMap((rule) => rule.examples.matching).filter((example) => typeof example === "string"),
	"terraform apply",
	"cat private/plan.txt",
];
const quote = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;
const disguise = fc.constantFrom<(command: string) => string>(
	(command) => `( ${command} )`,
	(command) => `{ ${command}; } 2>/dev/null`,
	(command) => `echo "$( ${command} )"`,
	(command) => `cat <( ${command} )`,
	(command) => `if true; then ${command}; fi`,
	(command) => `for i in 1 2; do ${command}; done`,
	(command) => `f() { ${command}; }; f`,
	(command) => `npm test && ${command}`,
	(command) => `ls || ${command}`,
	(command) => `${command} | cat`,
	(command) => `bash -c ${quote(command)}`,
	(command) => `eval ${quote(command)}`,
	(command) => `echo ${quote(command)} | sh`,
	(command) => `x=${quote(command)}; eval "$x"`,
	(command) => `timeout 5 env CI=1 nohup sh -c ${quote(command)}`,
	(command) => `find . -maxdepth 0 -exec sh -c ${quote(command)} \\;`,
	(command) => `echo a | xargs sh -c ${quote(command)}`,
	(command) => command.replace(/^([a-z])([a-z]+ )/, '"$1"\\$2'),
);

it("never allows a denied command, however it is wrapped, quoted or chained", () => {
	fc.assert(
		fc.property(fc.constantFrom(...DENIED), fc.array(disguise, { maxLength: 4 }), (command, disguises) => {
			expect(judge(disguises.reduce((text, wrap) => wrap(text), command)).verdict).not.toBe("allow");
		}),
		RUNS,
	);
});

it("never gives a chain a milder verdict than its strictest part", () => {
	// A part that changes the folder, sets a variable or opens a quote changes what the others mean.
	const selfContained = DENIED.filter((command) => !/^cd |^(export )?\w+=.*;|unclosed/.test(command));
	const part = fc.oneof(
		fc.constantFrom("ls", "npm test", "touch a", "make", "cat .env", "git tag v1", "git push -f"),
		fc.constantFrom(...selfContained),
	);
	fc.assert(
		fc.property(
			// An unknown command may redefine `echo`, so it can only come last.
			fc
				.tuple(fc.array(part, { minLength: 1, maxLength: 3 }), fc.oneof(part, fc.constant("$CMD")))
				.map((parts) => parts.flat()),
			fc.constantFrom(" && ", " || ", "; ", " | ", " & ", "\n"),
			(parts, operator) => {
				expect(strictness(parts.join(operator))).toBeGreaterThanOrEqual(Math.max(...parts.map(strictness)));
			},
		),
		RUNS,
	);
});

it("rules on any text under any rule", () => {
	const text = fc.string({ unit: fc.constantFrom(..."ab *?[]\\/.!~()'\":|$\n\0-"), maxLength: 12 });
	fc.assert(
		fc.property(text, text, text, (spec, argument, sentence) => {
			const rules = [`Bash(${spec})`, `Read(${spec})`, `Edit(${spec})`];
			const { judge } = prepare({ allow: rules, ask: rules, prohibitions: [{ sentence: `don't touch ${sentence}` }] });
			for (const call of [`cat ${argument}`, `a ${argument}`, { tool: "write", input: { path: argument } }]) {
				expect(VERDICTS).toContain(judge(call).verdict);
			}
		}),
		RUNS,
	);
});
