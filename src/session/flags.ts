import { z } from "zod/v3";
import { decisionSchema } from "./decision.ts";

/** Changes that the classifier would not have allowed. They stay made until the human says otherwise. */
export const flagSchema = z.object({
	version: z.literal(1),
	decision: decisionSchema,
	/** As the classifier was shown them, so masked. */
	changes: z.array(z.object({ edit: z.string(), change: z.string() })),
	/** Of the calls that made them, for `/auto-mode undo`. None where no copy was kept. */
	undoNumbers: z.array(z.number()),
});
export type Flag = z.infer<typeof flagSchema>;
