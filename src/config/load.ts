import type { Places } from "../workspace/places.ts";
import { type GuidanceFile, type IsGiven, readGuidance } from "./files/guidance.ts";
import { findLocations, type Location } from "./files/locations.ts";
import { readSource, type Source } from "./files/source.ts";
import { Intake } from "./merging/intake.ts";
import { mergeRules } from "./merging/merge-rules.ts";
import { mergeSandbox } from "./merging/merge-sandbox.ts";
import { mergeSettings } from "./merging/merge-settings.ts";
import { mergeUndo } from "./merging/merge-undo.ts";
import { describeSavedDefaults, savedDefaultsIn } from "./merging/saved-defaults.ts";
import { ProjectTrust } from "./trust/project-trust.ts";
import type { Config, UntrustedFile } from "./types.ts";

/** Reads and merges every config, settings and guidance file. Never throws: a fault ends up in `policy.unreadable`. */
export function loadConfig(places: Places, isGiven: IsGiven = () => true): Config {
	try {
		return load(places, isGiven);
	} catch (error) {
		const fault = `The guard's config can't be loaded: ${error instanceof Error ? error.message : error}`;
		return {
			settings: mergeSettings([]).settings,
			policy: { ...mergeRules([], places), reviewEdits: true, configFiles: [], unreadable: [fault] },
			sandbox: mergeSandbox([], places),
			undo: mergeUndo([]),
			guidance: [],
			sources: [],
			untrusted: [],
			savedDefaults: [],
			warnings: [describeUnreadable(fault)],
		};
	}
}

function load(places: Places, isGiven: IsGiven): Config {
	const locations = findLocations(places);
	const { sources, shadowed } = readSources(locations);
	const guidance = readGuidance(places, isGiven);
	const projectFiles = [...sources, ...guidance.files].filter(({ scope }) => scope === "project");
	const trust = new ProjectTrust(
		places,
		projectFiles.map(({ path }) => path),
	);

	const intakes = sources.map((source) => new Intake(source, trust));
	const { settings, reviewEdits, untrustedDenyRules } = mergeSettings(intakes);
	const rules = mergeRules(intakes, places);
	const unreadable = sources.flatMap(({ path, fault }) => (fault ? [`${path} can't be read: ${fault}`] : []));
	const savedDefaults = intakes.flatMap((intake) => savedDefaultsIn(intake) ?? []);
	const isAccepted = (file: GuidanceFile) => file.scope === "user" || trust.trusts(file);

	return {
		settings,
		policy: { ...rules, reviewEdits, configFiles: locations.map(({ path }) => path), unreadable },
		sandbox: mergeSandbox(intakes, places),
		undo: mergeUndo(intakes),
		guidance: [
			...guidance.files.map((file) => ({
				path: file.path,
				text: file.text,
				whole: file.whole,
				accepted: isAccepted(file),
			})),
			...untrustedDenyRules,
		],
		sources: intakes.map((intake) => intake.report()),
		untrusted: [
			...intakes.flatMap((intake) => intake.untrusted() ?? []),
			...guidance.files.filter((file) => !isAccepted(file)).map((file) => untrustedGuidance(file, trust)),
		],
		savedDefaults,
		warnings: [
			...unreadable.map(describeUnreadable),
			...savedDefaults.map(describeSavedDefaults),
			...shadowed.map(({ path, yieldsTo }) => `${path} is not read, because ${yieldsTo} takes its place.`),
			...intakes.flatMap((intake) => intake.warnings()),
			...guidance.warnings,
			...(trust.warning ? [trust.warning] : []),
		],
	};
}

function readSources(locations: readonly Location[]): { sources: Source[]; shadowed: Source[] } {
	const found = locations.flatMap((location) => readSource(location) ?? []);
	const shadowed = found.filter(({ yieldsTo }) => found.some(({ path }) => path === yieldsTo));
	return { sources: found.filter((source) => !shadowed.includes(source)), shadowed };
}

function untrustedGuidance(file: GuidanceFile, trust: ProjectTrust): UntrustedFile {
	return { path: file.path, digest: file.digest, kind: "guidance", ignored: [], declined: trust.isDeclined(file) };
}

function describeUnreadable(fault: string): string {
	return `${fault}. It may hold deny rules, so all but reads need approval until you mend it and run /auto-mode reload.`;
}
