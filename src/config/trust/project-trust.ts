import type { Places } from "../../workspace/places.ts";
import { findOwnFiles } from "./own-files.ts";
import { readTrustStore, type TrustRecord } from "./trust-store.ts";

/** A project file, as it read when it was loaded. */
export type FileContent = Pick<TrustRecord, "path" | "digest">;

/** Says which project files may loosen the guard. Git runs only once a file's trust hangs on it. */
export class ProjectTrust {
	/** Why the trust store can't be used. */
	readonly warning: string | undefined;
	readonly #places: Places;
	readonly #paths: readonly string[];
	readonly #records: readonly TrustRecord[];
	#ownFiles: ReadonlySet<string> | undefined;

	/** `paths` are all the files that may be asked about, so that one run of git serves them all. */
	constructor(places: Places, paths: readonly string[]) {
		const store = readTrustStore(places);
		this.#places = places;
		this.#paths = paths;
		this.#records = "fault" in store ? [] : store;
		this.warning = "fault" in store ? store.fault : undefined;
	}

	trusts(file: FileContent): boolean {
		return this.#places.env.PI_AUTO_MODE_TRUST_PROJECT === "1" || this.isAccepted(file) || this.isOwn(file.path);
	}

	isAccepted(file: FileContent): boolean {
		return this.#answerFor(file) === true;
	}

	isDeclined(file: FileContent): boolean {
		return this.#answerFor(file) === false;
	}

	isOwn(path: string): boolean {
		this.#ownFiles ??= findOwnFiles(this.#places, this.#paths);
		return this.#ownFiles.has(path);
	}

	#answerFor({ path, digest }: FileContent): boolean | undefined {
		return this.#records.find((record) => record.path === path && record.digest === digest)?.accepted;
	}
}
