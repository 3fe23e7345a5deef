import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { HOSTS, type Host, NEW_HOST, PACKAGE_ROOT } from "../../scripts/support/hosts.ts";
import { ScriptedPi } from "../../scripts/support/scripted-pi.ts";

const LEVELS = ["off", "minimal", "low", "medium", "high", "xhigh", "max"];
/** The extension's prompt, at the four characters a token of English text. */
const PROMPT_TOKENS = 1_700;
/** Dummies, and no search for credentials anywhere else. */
const ENV = {
	AWS_ACCESS_KEY_ID: "dummy",
	AWS_SECRET_ACCESS_KEY: "dummy",
	AWS_EC2_METADATA_DISABLED: "true",
	METADATA_SERVER_DETECTION: "none",
	AZURE_OPENAI_BASE_URL: "http://127.0.0.1:1",
	CLOUDFLARE_ACCOUNT_ID: "dummy",
	CLOUDFLARE_GATEWAY_ID: "dummy",
};

async function payloadsOn(host: Host) {
	const extensions = [join(PACKAGE_ROOT, "tests", "e2e", "catalogue-extension.ts")];
	const pi = await ScriptedPi.create(host, { guard: false, extensions, env: ENV });
	try {
		const file = pi.workspace.path("~/payloads.json");
		expect(await pi.start(["-p", `/catalogue ${file}`]).exited).toMatchObject({ code: 0, stderr: "" });
		return JSON.parse(readFileSync(file, "utf8"));
	} finally {
		await pi.remove();
	}
}

/** The values of the fields with such a name, at any depth. */
function valuesOf(value, name: RegExp) {
	if (typeof value !== "object" || value === null) return [];
	return Object.entries(value).flatMap(([key, inner]) =>
		name.test(key) && typeof inner !== "object" ? [inner] : valuesOf(inner, name),
	);
}

const capOf = (payload) => valuesOf(payload, /^max_?(completion_|output_?)?tokens$/i)[0];
const budgetOf = (payload) => valuesOf(payload, /^(budget_tokens|thinkingBudget)$/)[0];
const effortsOf = (payload) =>
	valuesOf(payload, /^(reasoning_?effort|effort|thinking_?level|reasoning)$/i)
		.filter((value) => typeof value === "string")
		.map((value) => value.toLowerCase());

/** By a catalogue entry's level map, what may be sent, lowest first. */
function acceptedBy({ thinkingLevelMap = {} }) {
	const levels = LEVELS.filter((level) => thinkingLevelMap[level] !== null);
	return levels.map((level) => (thinkingLevelMap[level] ?? (level === "off" ? "none" : level)).toLowerCase());
}

const catalogues = new Map();
beforeAll(async () => {
	for (const host of HOSTS) catalogues.set(host, await payloadsOn(host));
});

describe.each(HOSTS)("every model in the catalogue of $name", (host) => {
	/** Fails with each request that `faultOf` objects to, and if it applied to fewer than `atLeast`. */
	function check(applies, atLeast: number, faultOf) {
		const rows = catalogues.get(host).rows.filter(applies);
		const faults = rows.flatMap((row) => {
			const fault = faultOf(row);
			return fault ? [`${row.model.provider}/${row.model.id}, ${row.stage}: ${fault}`] : [];
		});
		expect(faults.join("\n")).toBe("");
		expect(rows.length).toBeGreaterThanOrEqual(atLeast);
	}

	it("gets a payload, and no connection is tried", () => {
		check(Boolean, 2_700, ({ payload, error }) => !payload && error);
		expect(catalogues.get(host).connections).toBe(0);
	});

	it("gets a cap within its limits, with room to think and to answer", () => {
		check(
			({ payload }) => capOf(payload) !== undefined,
			2_600,
			({ model, stage, payload }) => {
				const least = stage === "stage 1" && !model.reasoning ? 16 : 1_024;
				const most = Math.min(model.maxTokens, model.contextWindow - PROMPT_TOKENS);
				return (capOf(payload) < least || capOf(payload) > most) && `${capOf(payload)}, not ${least} to ${most}`;
			},
		);
	});

	it("gets a thinking budget that its API takes", () => {
		check(
			({ payload }) => budgetOf(payload) !== undefined,
			300,
			({ model, payload }) => {
				const leastOnGoogle = model.id.includes("2.5-pro") ? 128 : 0;
				const least = model.api.startsWith("google") ? leastOnGoogle : 1_024;
				return (budgetOf(payload) < least || budgetOf(payload) >= capOf(payload)) && `budget ${budgetOf(payload)}`;
			},
		);
	});

	it("gets an effort that its level map lists", () => {
		check(
			({ payload }) => effortsOf(payload).length > 0,
			700,
			({ model, payload }) => {
				// pi's own API takes pi's names for the levels.
				const isMapped = (effort) => model.api === "pi-messages" && model.thinkingLevelMap?.[effort];
				return effortsOf(payload).find((effort) => !acceptedBy(model).includes(effort) && !isMapped(effort));
			},
		);
	});

	it("gets an effort that the newer catalogue lists for it at its maker", () => {
		const makers = catalogues.get(NEW_HOST).rows.filter(({ model }) => ["openai", "groq"].includes(model.provider));
		const entries = new Map(makers.map(({ model }) => [model.id.split("/").at(-1), model]));
		const entryOf = ({ id }) => entries.get(id.split("/").at(-1));
		check(
			({ model, payload }) => entryOf(model)?.thinkingLevelMap && effortsOf(payload).length > 0,
			150,
			({ model, payload }) =>
				effortsOf(payload).find(
					(effort) =>
						!acceptedBy(entryOf(model)).includes(effort) &&
						!Object.values(model.thinkingLevelMap ?? {}).includes(effort),
				),
		);
	});

	it("is not left at its default effort in stage 1 if it can't stop thinking", () => {
		const stageTwo = new Map(catalogues.get(host).rows.map((row) => [JSON.stringify(row.model), row.payload]));
		const amountOf = (payload) => budgetOf(payload) ?? LEVELS.indexOf(effortsOf(payload).at(-1));
		check(
			({ model, stage }) => stage === "stage 1" && model.reasoning && model.thinkingLevelMap?.off === null,
			80,
			({ model, payload }) => {
				// Where stage 2 has none either, the provider takes no effort.
				const [first, second] = [payload, stageTwo.get(JSON.stringify(model))].map(amountOf);
				return (first > second || (first === -1 && second !== -1)) && `${first}, and ${second} in stage 2`;
			},
		);
	});

	it("has the conversation cached, wherever pi marks a cache", () => {
		const blocksOf = (payload) => payload?.messages?.find(({ role }) => role === "user")?.content;
		check(
			({ payload }) => blocksOf(payload) && /"(cache_control|cachePoint)"/.test(JSON.stringify(payload)),
			700,
			({ payload }) => {
				const marked = blocksOf(payload).map((block) => (block.cache_control || block.cachePoint ? "mark" : "-"));
				return !["mark,-,-", "-,mark,-,-"].includes(marked.join()) && marked.join();
			},
		);
	});
});
