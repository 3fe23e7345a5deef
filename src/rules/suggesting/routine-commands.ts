import type { Effect, Run } from "../../effects/types.ts";

/** Names of scripts and targets that test, build or check. */
const TASK =
	"(?:test|tests|build|lint|check|typecheck|type-check|tsc|format|fmt|compile|coverage|verify)(?:[:_-][\\w:-]{1,40})?";
const CHECKER =
	"(?:vitest(?: run)?|jest|mocha|tsc|tsgo|eslint|prettier|stylelint|biome (?:check|lint|format|ci)|playwright test|pytest|mypy" +
	"|pyright|ruff (?:check|format)|black|flake8|pylint|rspec|rubocop|phpunit|shellcheck|golangci-lint run|actionlint|ctest)";

/** The start of a command that is routine whatever follows it. */
const ROUTINE = new RegExp(
	`^(?:${[
		`(?:npm|pnpm|yarn|bun|mise) run ${TASK}`,
		`(?:npm|bun|deno) test|(?:pnpm|yarn) ${TASK}|deno (?:lint|check|fmt)`,
		`(?:(?:npx|bunx|pnpm exec|uv run|poetry run|bundle exec) )?${CHECKER}`,
		"python3? -m (?:pytest|unittest|mypy)",
		"cargo (?:test|build|check|clippy|fmt|doc|tree|nextest run)|go (?:test|build|vet|fmt)",
		"(?:dotnet|swift|zig) (?:build|test)|mix (?:test|compile|format)",
		"git (?:commit|add|switch)",
	].join("|")})(?= |$)`,
);
/** These take more targets as arguments, so `make test *` would cover `make test deploy`. */
const ROUTINE_ALONE = new RegExp(`^(?:make|just|task|rake|mvn|gradle|\\./gradlew|\\./mvnw) ${TASK}$`);
const RISKY_NAME = /deploy|publish|release|push|prod|install|clean|reset|delete|drop|migrat|upload|live|remote/;

/** A run that is not proved, or one that a hook of git's can send to review. */
export function mayNeedRule(effect: Effect): effect is Run {
	return effect.kind === "run" && (effect.reach === "opaque" || effect.traits.includes("writes-refs"));
}

function lineOf({ argv }: Run): string {
	return argv.map(({ text, known }) => (known && !/\s/.test(text) ? text : "?")).join(" ");
}

/** The pattern of an allow rule for a test, a build, a linter or a local commit: `cargo test:*` for `cargo test -q`. */
export function routinePatternOf(run: Run): string | undefined {
	const line = lineOf(run);
	const prefix = ROUTINE.exec(line)?.[0];
	const pattern = prefix === undefined ? ROUTINE_ALONE.exec(line)?.[0] : `${prefix}:*`;
	return pattern !== undefined && !RISKY_NAME.test(pattern) ? pattern : undefined;
}
