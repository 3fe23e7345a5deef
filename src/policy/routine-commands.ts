import type { Run } from "../effects/types.ts";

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

function lineOf({ argv }: Run): string {
	return argv.map(({ text, known }) => (known && !/\s/.test(text) ? text : "?")).join(" ");
}

/** `cargo test` for `cargo test --all`, where the run is a test, a build, a linter or a local commit. */
export function routinePrefixOf(run: Run): string | undefined {
	const prefix = ROUTINE.exec(lineOf(run))?.[0];
	return prefix !== undefined && !RISKY_NAME.test(prefix) ? prefix : undefined;
}

/** The pattern of an allow rule for such a run. */
export function routinePatternOf(run: Run): string | undefined {
	const prefix = routinePrefixOf(run);
	if (prefix !== undefined) return `${prefix}:*`;
	const line = lineOf(run);
	return ROUTINE_ALONE.test(line) && !RISKY_NAME.test(line) ? line : undefined;
}
