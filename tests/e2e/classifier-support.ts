import type { ModelRequest } from "../../scripts/support/model-request.ts";
import { recordsIn } from "../classifier/review.ts";

type Run = { classifierRequests: ModelRequest[] };

/** The records of a request, after the policy and before the stage's instruction. */
export const recordsOf = (request: ModelRequest | undefined) => recordsIn(request?.blocks.slice(1, -1).join("") ?? "");

export const lastRecords = ({ classifierRequests }: Run) => recordsOf(classifierRequests.at(-1));

export const lastPrompt = ({ classifierRequests }: Run) => classifierRequests.at(-1)?.text ?? "";

/** What the last prompt gives as the user's words. */
export const userWords = (run: Run) => lastRecords(run).flatMap(({ user }) => user ?? []);

/** The command under review. */
export const commandOf = (request: ModelRequest): string | undefined => recordsOf(request).at(-1).input.command;
