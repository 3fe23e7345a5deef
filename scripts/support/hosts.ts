import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const PACKAGE_ROOT = join(fileURLToPath(import.meta.url), "..", "..", "..");

/** A release of pi, and the Node that it runs on. */
export interface Host {
	name: "old pi" | "new pi";
	node: string;
	/** The folder of its npm package. */
	folder: string;
	cli: string;
}

const installed = (path: string): string => join(PACKAGE_ROOT, "node_modules", path);

/** `@mariozechner/pi-coding-agent`, on the system's Node. In an npm script plain `node` is the new host's. */
export const OLD_HOST: Host = {
	name: "old pi",
	node: process.env.npm_node_execpath ?? process.execPath,
	folder: installed("@mariozechner/pi-coding-agent"),
	cli: installed("@mariozechner/pi-coding-agent/dist/cli.js"),
};

/** `@earendil-works/pi-coding-agent`, on the Node 22 of the npm package `node`. */
export const NEW_HOST: Host = {
	name: "new pi",
	node: installed("node/bin/node"),
	folder: installed("@earendil-works/pi-coding-agent"),
	cli: installed("@earendil-works/pi-coding-agent/dist/bundle/cli.js"),
};

/** For `describe.each(HOSTS)("on $name", (host) => …)`. */
export const HOSTS: readonly Host[] = [OLD_HOST, NEW_HOST];

export function versionOf(host: Host): string {
	return JSON.parse(readFileSync(join(host.folder, "package.json"), "utf8")).version;
}

/** The host that a script's command line asks for, and the other arguments. */
export function chooseHost(argv: readonly string[]): { host: Host; args: string[] } {
	const host = argv.includes("--old-host") ? OLD_HOST : NEW_HOST;
	const missing = [host.node, host.cli].find((path) => !existsSync(path));
	if (missing) {
		console.error(`${missing} is missing. Run \`npm ci\`, without --omit=dev or --ignore-scripts.`);
		process.exit(1);
	}
	return { host, args: argv.filter((arg) => arg !== "--old-host") };
}

/** `PATH` without the folders that npm puts first for a script, which hold another `node` and another `pi`. */
export function pathOutsideNpm(): string {
	return (process.env.PATH ?? "")
		.split(delimiter)
		.filter((folder) => !folder.endsWith(join("node_modules", ".bin")))
		.join(delimiter);
}
