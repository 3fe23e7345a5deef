import type { SandboxRuntimeConfig } from "@anthropic-ai/sandbox-runtime";
import type { Boundary } from "../boundary/boundary.ts";
import type { Engine } from "./engine.ts";
import { execWithoutSecrets, quoted } from "./launcher.ts";

/** The engine for macOS. It has only ever been run through the library's Linux back end. Rejects if that is missing. */
export async function sandboxRuntime(): Promise<Engine> {
	const { SandboxManager } = await import("@anthropic-ai/sandbox-runtime");
	return {
		name: "sandbox-runtime",
		async script(command, boundary) {
			// The library is not initialised, so it starts no proxy, and an empty list of domains leaves no way out at all.
			const config = { network: { allowedDomains: [], deniedDomains: [] }, filesystem: filesystemOf(boundary) };
			const wrapped = await SandboxManager.wrapWithSandbox(withOwnTemp(command), "bash", config);
			return `${execWithoutSecrets(boundary)} "$0" -c ${quoted(wrapped)}`;
		},
	};
}

function filesystemOf(boundary: Boundary): SandboxRuntimeConfig["filesystem"] {
	const layers = boundary.layers();
	const pathsWith = (...accesses: string[]) =>
		layers.flatMap(({ path, access }) => (accesses.includes(access) ? path : []));
	const closed = pathsWith("private", "hidden");
	const wild = layers.find(({ path }) => /[*?[\]]/.test(path));
	if (wild) throw new Error(`sandbox-runtime would take ${wild.path} for a pattern`);
	// There a denial beats any grant below it. Where a closed folder lies between two open ones, the outer one gives way.
	const isBetween = (outer: string) =>
		pathsWith("read").some(
			(middle) => middle.startsWith(`${outer}/`) && pathsWith("write").some((inner) => inner.startsWith(`${middle}/`)),
		);
	const allowWrite = pathsWith("write").filter((path) => !isBetween(path));
	const isOpened = (path: string) => allowWrite.some((folder) => path.startsWith(`${folder}/`));
	return { allowWrite, denyWrite: [...pathsWith("read"), ...closed].filter(isOpened), denyRead: closed };
}

/** The library points `TMPDIR` at a folder of its own. */
function withOwnTemp(command: string): string {
	return `export TMPDIR=${quoted(process.env.TMPDIR ?? "/tmp")}; ${command}`;
}
