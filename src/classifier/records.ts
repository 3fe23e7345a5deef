/** What JSON leaves bare, yet could break a line, hide text, or be read by a server as a chat template's own token. */
const UNSAFE = /[\u007f-\u009f\u2028\u2029\p{Cf}]|<(?=[|｜]|\/?s>|(?:start|end)_of_turn>)|\[(?=\/?INST\])/gu;

/** One line of JSON. No text inside it can start a line, so none can pose as another record or as a heading. */
export function record(value: object): string {
	return `${JSON.stringify(value).replace(UNSAFE, escaped)}\n`;
}

/** Records under a heading. Empty when there are none. */
export function section(heading: string, values: readonly object[]): string {
	return values.length === 0 ? "" : `# ${heading}\n${values.map(record).join("")}`;
}

function escaped(character: string): string {
	return character
		.split("")
		.map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
		.join("");
}
