/** `shared` itself in all but what `own` has. Methods of `shared` work on `shared`, and so never see `own`. */
export function viewOf<Shared extends object>(shared: Shared, own: Partial<Shared>): Shared {
	return new Proxy(shared, {
		get(_, key) {
			if (Object.hasOwn(own, key)) return Reflect.get(own, key);
			const value: unknown = Reflect.get(shared, key);
			return typeof value === "function" ? value.bind(shared) : value;
		},
		set: (_, key, value) => Reflect.set(Object.hasOwn(own, key) ? own : shared, key, value),
	});
}
