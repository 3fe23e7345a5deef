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
