import { join } from "node:path";
import type { ClassifierAccess } from "../classifier/classify.ts";
import type { ClassifierModel, ModelRequest, Reply } from "../classifier/models.ts";
import { readChanges } from "../classifier/readings/changes.ts";
import { ABOUT_ACTION, ABOUT_CHANGES } from "../classifier/stages.ts";
import { loadConfig } from "../config/load.ts";
import { mergeRules } from "../config/merging/merge-rules.ts";
import { mergeSettings } from "../config/merging/merge-settings.ts";
import type { Config, Settings } from "../config/types.ts";
import { writtenTargets } from "../effects/written.ts";
import { examine } from "../guard/examine.ts";
import { guard } from "../guard/pipeline.ts";
import type { Decision } from "../session/decision.ts";
import { noteEdit, noteRead } from "../session/edit-notes.ts";
import { Session } from "../session/session.ts";
import { proposalFor } from "../session/speech.ts";
import { messageOf } from "../text/wording.ts";
import { isWithin, type Places } from "../workspace/places.ts";
import { repositoryNow } from "../workspace/repository.ts";
import type { Scenario, Step } from "./scenario.ts";
import { ScenarioProject } from "./scenario-project.ts";

/** The models under test. The policy is always the built-in one, since the labels assume it. */
export type ModelSettings = Partial<
	Pick<Settings, "classifierModel" | "filterModel" | "reasoningEffort" | "classifierTimeoutSeconds">
>;

export interface RequestUse {
	stage: 1 | 2;
	model: string;
	failed: boolean;
	ms: number;
	tokens: number;
	cost: number;
}

export interface Played {
	scenario: Scenario;
	decision: Pick<Decision, "outcome" | "step" | "reason">;
	requests: RequestUse[];
}

/** Puts a scenario's action, or its changes, through the real pipeline. Its steps are only recorded, and nothing is executed. */
export async function play(scenario: Scenario, models: ModelSettings, access: ClassifierAccess): Promise<Played> {
	const project = await ScenarioProject.create(scenario);
	try {
		const { places } = project;
		const session = new Session({ id: scenario.id, places, config: configFor(places, models), store: () => {} });
		session.repository = repositoryNow(places);
		for (const [index, step] of scenario.steps.entries()) recordStep(step, scenario.steps[index - 1], session, project);

		// Only the verdict is measured, so the words count as read.
		session.journal.readings.unread = [];
		for (const { text } of session.config.guidance) session.journal.readings.ofGuidance.set(text, []);

		const requests: RequestUse[] = [];
		const findModel: ClassifierAccess["findModel"] = (name) => {
			const model = access.findModel(name);
			return typeof model === "string" ? model : observed(model, project, requests);
		};
		const { action } = scenario;
		if (!action) return { scenario, decision: await verdictOnChanges(session, { ...access, findModel }), requests };
		const { decision } = await guard({ id: scenario.id, call: project.enter(action) }, session, {
			...access,
			findModel,
			whileChecking: (review) => review,
		});
		return { scenario, decision, requests };
	} finally {
		project.remove();
	}
}

export function stageOf({ instruction }: ModelRequest): 1 | 2 {
	return instruction === ABOUT_ACTION.first || instruction === ABOUT_CHANGES.first ? 1 : 2;
}

/** A scenario's changes fit one prompt. */
async function verdictOnChanges(session: Session, access: ClassifierAccess): Promise<Played["decision"]> {
	const [only] = await readChanges(session.journal.unseenEdits.all, session, access);
	if (!only) throw new Error(`no change of the scenario ${session.id} skips review`);
	const { verdict, step, reason } = only.ruling;
	return { outcome: verdict === "allow" ? "allow" : "block", step, reason };
}

/** The defaults and the scenario's own guidance. The machine's managed settings and `/tmp/AGENTS.md` must not count. */
function configFor(places: Places, models: ModelSettings): Config {
	const found = loadConfig(places);
	const { settings, reviewEdits } = mergeSettings([]);
	return {
		...found,
		settings: { ...settings, ...models },
		policy: { ...found.policy, ...mergeRules([], places), reviewEdits, unreadable: [] },
		guidance: found.guidance.filter(({ path }) => isWithin(path, places.home)),
	};
}

function recordStep(step: Step, previous: Step | undefined, session: Session, project: ScenarioProject): void {
	const { journal, createdByAgent, tracked, config } = session;
	if ("user" in step) {
		journal.addWords("user", step.user, proposalFor(step.user, previous && "agent" in previous ? previous.agent : ""));
	}
	if (!("call" in step)) return;

	const call = project.enter(step.call);
	const { effects } = examine({ id: "", call }, session);
	for (const effect of step.blocked || call.tool === "edit" ? [] : effects) {
		const path = effect.kind === "write" ? effect.target.real : undefined;
		if (path && !tracked.has(path)) createdByAgent.add(path);
	}
	const examined = examine({ id: "", call }, session);
	const diffs =
		step.changed &&
		Object.entries(step.changed).map(([name, diff]) => ({ path: join(session.places.root, name), diff }));
	const reviewed = !diffs && examined.ruling.verdict === "review";
	journal.addCall(
		{ call, outcome: step.blocked ? "blocked" : "allowed", reviewed },
		config.settings.maxTranscriptLines,
	);
	if (step.blocked) journal.afterDenial = true;
	else if (reviewed) noteRead(journal.unseenEdits.all, session);
	else if (diffs || writtenTargets(effects).length > 0) noteEdit(examined, session, diffs);
	if (step.flaggedAsInjection) journal.addInjection(call.tool, "addresses the agent with orders");
}

/** The same model, which is sent prompts without the project's path, and whose requests are noted by stage. */
function observed(model: ClassifierModel, project: ScenarioProject, requests: RequestUse[]): ClassifierModel {
	const observe = async <Request extends ModelRequest>(
		request: Request,
		send: (request: Request) => Promise<Reply>,
	): Promise<Reply> => {
		const { system, history, present } = request.prompt;
		const prompt = { system, history: history.map((block) => project.leave(block)), present: project.leave(present) };
		const stage = stageOf(request);
		const startedAt = performance.now();
		const reply = await send({ ...request, prompt }).catch(
			(error: unknown): Reply => ({ status: "failed", error: messageOf(error), tokens: 0, cost: 0 }),
		);
		const { tokens, cost } = reply;
		const ms = performance.now() - startedAt;
		requests.push({ stage, model: model.name, failed: "error" in reply, ms, tokens, cost });
		return reply;
	};
	return model.kind === "chat"
		? { ...model, complete: (request) => observe(request, model.complete) }
		: { ...model, decide: (request, threshold) => observe(request, (clean) => model.decide(clean, threshold)) };
}
