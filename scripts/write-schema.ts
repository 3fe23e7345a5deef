// Generates the JSON Schema of auto-mode.json: `npx jiti scripts/write-schema.ts [output file]`.
import { writeFileSync } from "node:fs";
import { type JsonSchema7ObjectType, zodToJsonSchema } from "zod-to-json-schema";
import { configSchema, DEFAULTS } from "../src/config/schema.ts";

const output = process.argv[2] ?? new URL("../schema/auto-mode.schema.json", import.meta.url);

const generated = zodToJsonSchema(configSchema, { $refStrategy: "none" });
const { $schema, ...schema } = generated as JsonSchema7ObjectType & { $schema: string };
for (const [key, value] of Object.entries(DEFAULTS)) Object.assign(schema.properties[key] ?? {}, { default: value });

// The two `allow` keywords tell VS Code that the guard reads more than strict JSON.
const published = { $schema, title: "auto-mode.json", allowComments: true, allowTrailingCommas: true, ...schema };
writeFileSync(output, `${JSON.stringify(published, null, "\t")}\n`);
