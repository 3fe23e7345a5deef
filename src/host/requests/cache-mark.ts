interface Block {
	cache_control?: unknown;
	cachePoint?: unknown;
}

/**
 * pi-ai marks the end of a prompt for caching, where ours differs on every call, so that nothing would ever be read
 * back. This moves the mark up past the blocks that change, or drops it if all do. Providers that cache by themselves
 * get no mark.
 */
export function moveCacheMark(payload: unknown, changingBlocks: number): unknown {
	const { messages } = payload as { messages?: { role?: string; content?: unknown }[] };
	// For some models pi adds a message of its own after ours.
	const content = messages?.findLast(({ role }) => role === "user")?.content;
	if (!Array.isArray(content)) return payload;
	const blocks: Block[] = content;
	const last = blocks.at(-1);
	if (last?.cache_control) {
		const endOfHistory = blocks.at(-1 - changingBlocks);
		if (endOfHistory) endOfHistory.cache_control = last.cache_control;
		delete last.cache_control;
	} else if (last?.cachePoint) {
		// On Bedrock the mark is a block of its own.
		blocks.pop();
		if (blocks.length > changingBlocks) blocks.splice(-changingBlocks, 0, last);
	}
	return payload;
}
