export type Unwrap = () => void;
type Method<Self> = (this: Self, ...args: unknown[]) => unknown;

/** `proceed` calls the method, with the same arguments unless it is given others. */
export type Around<Self = unknown> = (
	self: Self,
	proceed: (...args: unknown[]) => unknown,
	...args: unknown[]
) => unknown;

export function hasMethod(owner: object, name: string): boolean {
	return typeof Reflect.get(owner, name) === "function";
}

export function wrap<Self>(owner: object, name: string, around: Around<Self>): Unwrap | undefined {
	if (!hasMethod(owner, name)) return undefined;
	const original: Method<Self> = Reflect.get(owner, name);
	let isOn = true;
	const wrapper: Method<Self> = function (...args) {
		const proceed = (...others: unknown[]): unknown => original.apply(this, others.length > 0 ? others : args);
		return isOn ? around(this, proceed, ...args) : proceed();
	};
	Reflect.set(owner, name, wrapper);
	return () => {
		// Where another extension has wrapped it since, ours must stay, and does nothing.
		isOn = false;
		if (Reflect.get(owner, name) === wrapper) Reflect.set(owner, name, original);
	};
}

export function together(...unwrappers: (Unwrap | undefined)[]): Unwrap {
	return () => {
		for (const unwrap of unwrappers) unwrap?.();
	};
}

/** The latest first, so that each finds itself on top. */
export function unwrapAll(wrappers: Map<unknown, Unwrap>): void {
	for (const unwrap of [...wrappers.values()].reverse()) unwrap();
	wrappers.clear();
}
