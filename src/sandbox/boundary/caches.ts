import { isAbsolute, join } from "node:path";
import type { Places } from "../../workspace/places.ts";
import { namesIn } from "./finder.ts";

/** Below home. None holds a program of the PATH or a tool's settings. */
const CACHES = [
	".npm .pnpm-store .local/share/pnpm/store .yarn/berry/cache .bun/install/cache .node-gyp",
	".cargo/registry .cargo/git .cargo/.package-cache .cargo/.package-cache-mutate go/pkg .ccache",
	".m2/repository .ivy2/cache .gradle/caches .gradle/daemon .gradle/native .gradle/wrapper .gradle/.tmp .gradle/workers",
	".nuget/packages .pub-cache/hosted .hex/packages .cabal/store .composer/cache Library/Caches",
].flatMap((line) => line.split(" "));
const CACHE_VARIABLES =
	"GOCACHE GOMODCACHE CARGO_TARGET_DIR CCACHE_DIR SCCACHE_DIR UV_CACHE_DIR PIP_CACHE_DIR DENO_DIR npm_config_cache".split(
		" ",
	);
/** In the general cache folder, these hold code that a shell, an editor or git runs unasked. */
const RUN_UNASKED =
	/zsh|^(bash|fish|nu(shell)?|n?vim|emacs|p10k.*|oh-my-.*|gitstatus|direnv|pre-commit|prek|lefthook)$/;

export function generalCacheOf({ env, home }: Places): string {
	return env.XDG_CACHE_HOME && isAbsolute(env.XDG_CACHE_HOME) ? env.XDG_CACHE_HOME : join(home, ".cache");
}

/** They are the user's own, and not copies: with no network, a build needs what was downloaded before. */
export function cachesOf(places: Places): string[] {
	const named = CACHE_VARIABLES.flatMap((name) => places.env[name] ?? []).filter((path) => isAbsolute(path));
	return [generalCacheOf(places), ...CACHES.map((name) => join(places.home, name)), ...named];
}

/** Agents start their MCP servers from `_npx`. */
export function startUpCodeInCache(places: Places): string[] {
	const cache = generalCacheOf(places);
	const names = namesIn(cache).filter((name) => RUN_UNASKED.test(name) || name.endsWith("sh"));
	return [...names.map((name) => join(cache, name)), join(places.home, ".npm", "_npx")];
}
