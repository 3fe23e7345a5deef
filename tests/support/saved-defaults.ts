const lines = (count: number) => Array.from({ length: count }, (_, index) => `Line ${index + 1}.`);

/** A config in the shape that pi-auto-mode saves. */
export const savedDefaults = () => ({
	enabled: true,
	failOpen: true,
	environment: lines(5),
	allowRules: lines(7),
	denyRules: lines(28),
});
