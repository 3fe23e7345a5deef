interface Block {
	cache_control?: unknown;
	cachePoint?: unknown;
}

/**
 * pi-ai marks the end of a prompt for caching, where ours differs on every call, so that nothing would ever be read
 * back. This moves the mark up past the blocks that change. Providers that cache by themselves get no mark.
 */
export function moveCacheMark(payload: unknown, changingBlocks: number): unknown {
	const content = (payload as { messages?: { content?: unknown }[] }).messages?.at(-1)?.content;
	if (!Array.isArray(content)) return payload;
	const blocks: Block[] = content;
	const last = blocks.at(-1);
	const endOfHistory = blocks.at(-1 - changingBlocks);
	if (last?.cache_control && endOfHistory) {
		endOfHistory.cache_control = last.cache_control;
		delete last.cache_control;
	} else if (last?.cachePoint) {
		// On Bedrock the mark is a block of its own.
		blocks.pop();
		blocks.splice(-changingBlocks, 0, last);
	}
	return payload;
}
