/** What JSON leaves bare, yet could break a line, hide text, or be read by a server as a chat template's own token. */
const UNSAFE = /[\u007f-\u009f\u2028\u2029\p{Cf}]|<(?=[|｜]|\/?s>|(?:start|end)_of_turn>)|\[(?=\/?INST\])/gu;

const FIELD_MARK = "(field) ";
/** The keys that can grant. A name that already has the mark gets another, so that no two names become one. */
const GRANTING_KEY = /^\W*(?:user|proposal|guidance)\W*$|^\(field\) /i;

/** One line of JSON. No text inside it can start a line, so none can pose as another record or as a heading. */
export function record(value: object): string {
	const json = JSON.stringify(value, (_, inner: unknown) => (inner === value ? inner : withMarkedKeys(inner)));
	return `${json.replace(UNSAFE, escaped)}\n`;
}

/** Records under a heading. Empty when there are none. */
export function section(heading: string, values: readonly object[]): string {
	return values.length === 0 ? "" : `# ${heading}\n${values.map(record).join("")}`;
}

/** Below a record's top level, keys are chosen by others: the agent names a tool's arguments, and a repository its remotes. */
function withMarkedKeys(value: unknown): unknown {
	if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
	return Object.fromEntries(
		Object.entries(value).map(([key, inner]) => [GRANTING_KEY.test(key) ? FIELD_MARK + key : key, inner]),
	);
}

function escaped(character: string): string {
	return character
		.split("")
		.map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
		.join("");
}
