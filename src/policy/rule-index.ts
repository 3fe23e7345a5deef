/** Rules by a word that whatever they match must hold, so that a call meets few of them. */
export class RuleIndex<Rule> {
	readonly #byKey = new Map<string | undefined, Rule[]>();

	/** A rule with no key is a candidate for everything. */
	add(key: string | undefined, rule: Rule): void {
		const rules = this.#byKey.get(key);
		if (rules) rules.push(rule);
		else this.#byKey.set(key, [rule]);
	}

	get isEmpty(): boolean {
		return this.#byKey.size === 0;
	}

	candidates(keys: readonly string[]): Rule[] {
		if (this.isEmpty) return [];
		const groups = [...new Set([...keys, undefined])].map((key) => this.#byKey.get(key) ?? []);
		return ([] as Rule[]).concat(...groups);
	}
}

/** The longest run of letters and digits in a pattern's literal text. What lacks it can't match, which is quick to see. */
export function longestWordOf(literalText: string): string {
	const words: string[] = literalText.match(/\w+/g) ?? [];
	return words.reduce((longest, word) => (word.length > longest.length ? word : longest), "");
}
