import { basename, dirname, join } from "node:path";
import { isWithin, realOf } from "../workspace/places.ts";
import type { Drawing } from "./boundary/boundaries.ts";
import { exists } from "./boundary/boundary.ts";
import type { Find } from "./boundary/finder.ts";
import { textOfLink } from "./boundary/links.ts";

/** Protected, but nothing runs them until someone types a command. A new one is read like any other change. */
const RUN_ON_REQUEST =
	/^(package\.(json|yaml)|deno\.jsonc?|pnpm-workspace\.yaml|(gnu)?makefile|\.?justfile|taskfile\.ya?ml|rakefile|setup\.py|pyproject\.toml|tox\.ini|composer\.json|gradlew|mvnw|.*-wrapper\.properties)$/i;

const KEY_FILE = /\.(pem|key|p8|p12|pfx|jks|keystore)$|_(rsa|dsa|ecdsa|ed25519)$/i;

/** What was to be closed, as it stood before a call. A link can't be closed, so where each leads is noted too. */
export class Before {
	readonly #drawing: Drawing;
	readonly #leadsTo: ReadonlyMap<string, string | undefined>;
	readonly #takenAway: string[] = [];

	constructor(drawing: Drawing) {
		this.#drawing = drawing;
		this.#leadsTo = new Map(drawing.finds.map(({ path }) => [path, realOf(path)]));
	}

	/** For what is set aside after another call. With it goes the mount that closed it to this one. */
	noteTakenAway(paths: readonly string[]): void {
		for (const path of paths) this.#takenAway.push(path);
	}

	/** The new files and folders that an agent, an editor or git would load unasked, or that a rule forbids. */
	planted(after: readonly Find[], isOwn: (path: string) => boolean): string[] {
		const { boundary } = this.#drawing;
		const found = after.filter(
			({ path, locks }) => (locks === "rule" || (locks && !RUN_ON_REQUEST.test(basename(path)))) && this.#isNew(path),
		);
		const named = [...boundary.absent].flatMap((path) => {
			const folder = exists(path) ? realOf(dirname(path)) : undefined;
			return folder === undefined ? [] : join(folder, basename(path));
		});
		const turned = [...boundary.links].flatMap(([link, text]) =>
			exists(link) && textOfLink(link) !== text && !RUN_ON_REQUEST.test(basename(link)) ? link : [],
		);
		// What appeared where contained code can't write is someone else's.
		const paths = [...new Set([...found.map(({ path }) => path), ...named, ...turned])].filter(
			(path) => (boundary.accessTo(path) === "write" || this.#wasTakenAway(path)) && isOwn(path),
		);
		return paths.filter((path) => !paths.some((other) => other !== path && isWithin(path, other)));
	}

	/** Only keys are taken for the call's own: tests make those, and any other secret is likelier someone else's. */
	newSecrets(after: readonly Find[]): string[] {
		const isOpen = (path: string): boolean => this.#drawing.boundary.accessTo(path) === "write";
		return after.flatMap(({ path, hides }) =>
			hides === "secret" && isOpen(path) && KEY_FILE.test(basename(path)) ? path : [],
		);
	}

	#isNew(path: string): boolean {
		return !this.#leadsTo.has(path) || this.#leadsTo.get(path) !== realOf(path) || this.#wasTakenAway(path);
	}

	#wasTakenAway(path: string): boolean {
		return this.#takenAway.some((one) => isWithin(path, one));
	}
}
