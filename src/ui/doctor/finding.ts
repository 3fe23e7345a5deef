/** What one of the doctor's checks found. Only a `fault` fails the command. */
export interface Finding {
	subject: string;
	state: "ok" | "note" | "fault";
	text: string;
	remedy?: string;
}
