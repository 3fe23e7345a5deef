/** Remembers a fact about a call, a run or the places, which each of many effects may ask for. */
export function onceEach<Subject extends object, Fact>(find: (subject: Subject) => Fact): (subject: Subject) => Fact {
	const known = new WeakMap<Subject, Fact>();
	return (subject) => {
		const fact = known.get(subject) ?? find(subject);
		known.set(subject, fact);
		return fact;
	};
}
