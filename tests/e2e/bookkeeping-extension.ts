/** Tools that do nothing, as a todo list's or a language server's would seem to the guard. */
export default function bookkeeping(pi) {
	for (const name of ["todo", "lsp", "subagent_result"]) {
		pi.registerTool({
			name,
			label: name,
			description: name,
			parameters: { type: "object", properties: {}, additionalProperties: true },
			execute: async () => ({ content: [{ type: "text", text: "ok" }], details: {} }),
		});
	}
}
