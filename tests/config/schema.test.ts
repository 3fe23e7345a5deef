import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { configSchema } from "../../src/config/schema.ts";
import { loadUserConfig, workspaceWith } from "./support.ts";

const inPackage = (name: string) => fileURLToPath(new URL(`../../${name}`, import.meta.url));
const read = (name: string) => readFileSync(inPackage(name), "utf8");

it("publishes the schema that scripts/write-schema.ts generates now", () => {
	const output = workspaceWith().path("schema.json");
	const jiti = inPackage("node_modules/jiti/lib/jiti-cli.mjs");
	execFileSync(process.execPath, [jiti, inPackage("scripts/write-schema.ts"), output]);
	expect(read("schema/auto-mode.schema.json")).toBe(readFileSync(output, "utf8"));
});

it("ships an example that is in force in full", () => {
	const config = loadUserConfig(read("examples/auto-mode.json"));
	expect([config.warnings, config.sources[0].setAside]).toEqual([[], []]);
	expect(config.policy.rules).toHaveLength(6);
});

it("documents every key", () => {
	const manual = read("docs/configuration.md");
	expect(Object.keys(configSchema.shape).filter((key) => !manual.includes(`\`${key}\``))).toEqual([]);
});
