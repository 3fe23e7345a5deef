import { AgentSession } from "@mariozechner/pi-coding-agent";

/** Stands for a release of pi whose class can't be changed. */
export default function unhookable(): void {
	Object.freeze(AgentSession.prototype);
}
