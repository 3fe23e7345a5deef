import type { Source } from "../files/source.ts";
import type { ProjectTrust } from "../trust/project-trust.ts";
import type { SourceReport, UntrustedFile } from "../types.ts";

const NEEDS_TRUST = "it could loosen the guard, and this file is not trusted (accept it with /auto-mode trust)";
const MAX_WARNINGS = 25;

/** Admits one file's entries as far as its trust goes, and keeps the account of what became of each. */
export class Intake {
	readonly source: Source;
	readonly #trust: ProjectTrust;
	readonly #taken: string[] = [];
	readonly #setAside: { entry: string; why: string }[] = [];
	readonly #problems: string[];

	constructor(source: Source, trust: ProjectTrust) {
		this.source = source;
		this.#trust = trust;
		this.#problems = [...source.problems];
	}

	get trusted(): boolean {
		return this.source.scope !== "project" || this.#trust.trusts(this.source);
	}

	/** Whether the entry is in force. */
	admit(entry: string, { loosens }: { loosens: boolean }): boolean {
		const admitted = !loosens || this.trusted;
		if (admitted) this.#taken.push(entry);
		else this.setAside(entry, NEEDS_TRUST);
		return admitted;
	}

	setAside(entry: string, why: string): void {
		this.#setAside.push({ entry, why });
	}

	warn(clause: string): void {
		this.#problems.push(clause);
	}

	report(): SourceReport {
		const { path, scope, fault } = this.source;
		const unread = fault ? [{ entry: "the rest of the file", why: fault }] : [];
		return { path, scope, taken: this.#taken, setAside: [...this.#setAside, ...unread] };
	}

	warnings(): string[] {
		const more = this.#problems.length - MAX_WARNINGS;
		const clauses = [...this.#problems.slice(0, MAX_WARNINGS), ...(more > 0 ? [`${more} more rules have faults`] : [])];
		return clauses.map((clause) => `In ${this.source.path}, ${clause}.`);
	}

	/** The file with what waits for its acceptance, if anything does. */
	untrusted(): UntrustedFile | undefined {
		const ignored = this.#setAside.filter(({ why }) => why === NEEDS_TRUST).map(({ entry }) => entry);
		if (ignored.length === 0) return undefined;
		const { path, digest } = this.source;
		return { path, digest, kind: "config", ignored, declined: this.#trust.isDeclined(this.source) };
	}
}
