import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ancestorsOf, isWithin, type Places, realOf } from "../../workspace/places.ts";
import type { Boundary, Layer } from "../boundary/boundary.ts";
import { RUNTIME_FOLDER, searchedFolders } from "../boundary/frame.ts";
import type { Engine } from "./engine.ts";
import { execWithoutSecrets, quoted, sandboxFolder } from "./launcher.ts";
import { writeKeyringFilter } from "./system-calls.ts";

/**
 * Root keeps no capability, or it could take a mask off. With processes of its own that die with their parent,
 * pi's timeout ends all that the command started.
 */
const ISOLATION =
	"--unshare-user --unshare-net --unshare-pid --unshare-ipc --cap-drop ALL --die-with-parent --new-session";
/** What lies in a folder that can't be entered only seems to be gone. */
const IS_GONE = 'is_gone() { [ ! -e "$1" ] && { [ -x "${1%/*}/" ] || is_gone "${1%/*}"; }; }';
/** bubblewrap follows a link, and would mount what it leads to over its own mask. */
const REFUSE_LINK = `refuse_link() { [ ! -L "$1" ] || { echo "[Auto mode] This command did not run: a path of its sandbox has become a link since it was checked. Send it again." >&2; exit 1; }; }`;

/** `seals`: it can forbid further user namespaces, as bubblewrap can from 0.8 on. */
export function bubblewrap(program: string, places: Places, seals: boolean): Engine {
	return {
		name: "bubblewrap",
		async script(command, boundary) {
			const empty = join(sandboxFolder(places), "empty");
			writeFileSync(empty, "", { mode: 0o600 });
			const filter = writeKeyringFilter(sandboxFolder(places));
			const layers = boundary.layers();
			const pinned = boundary.pinnedFolders();
			// No mount point can be renamed, even one that a later mount covers. Covered, it is no border to `rename`
			// and `link` either. But a nested namespace could shed a covered one, so without a seal they lie on top.
			const pins = pinned.map((path): Layer => ({ path, access: seals ? "read" : "write", isFolder: true }));
			const mounts = seals ? [...pins, ...layers] : [...pins, ...layers].sort((a, b) => a.path.length - b.path.length);
			// bubblewrap would make a path that has vanished since, so each is looked for at the last moment.
			const checks = mounts.map(
				({ path }, index) => `refuse_link ${quoted(path)}; m${index}=; is_gone ${quoted(path)} || m${index}=1`,
			);
			const words = [
				execWithoutSecrets(boundary),
				quoted(program),
				seals ? `${ISOLATION} --disable-userns` : ISOLATION,
				...(filter ? [`--seccomp 9 9< ${quoted(filter)}`] : []),
				"--ro-bind / / --dev /dev --proc /proc",
				// Root needs no capability to change the kernel's settings there, and some name a program for it to run.
				...(process.geteuid?.() === 0 ? ["--remount-ro /proc"] : []),
				...mounts.map((layer, index) => `\${m${index}:+${mountOf(layer, empty)}}`),
				...runtimeMounts(boundary, places),
				`-- "$0" -c ${quoted(command)}`,
			];
			return [IS_GONE, REFUSE_LINK, ...checks, words.join(" ")].join("\n");
		},
	};
}

function mountOf({ path, access, isFolder }: Layer, emptyFile: string): string {
	const where = quoted(path);
	if (access === "write") return `--bind ${where} ${where}`;
	if (access === "read") return `--ro-bind ${where} ${where}`;
	if (!isFolder) return `--ro-bind ${quoted(emptyFile)} ${where}`;
	return access === "private" ? `--tmpfs ${where}` : `--tmpfs ${where} --remount-ro ${where}`;
}

/** What programs need of the emptied /run: NixOS and some version managers put links there for the PATH. */
function runtimeMounts(boundary: Boundary, places: Places): string[] {
	const isEmptied = (path: string): boolean => isWithin(path, RUNTIME_FOLDER) && boundary.accessTo(path) === "private";
	const links = searchedFolders(places)
		.filter(isEmptied)
		.flatMap((folder) => ancestorsOf(folder).findLast((path) => realOf(path) !== path) ?? []);
	const { XDG_RUNTIME_DIR = "" } = places.env;
	return [
		...(isEmptied(XDG_RUNTIME_DIR) ? [`--dir ${quoted(XDG_RUNTIME_DIR)}`] : []),
		...[...new Set(links)].flatMap((link) => {
			const real = realOf(link);
			return real === undefined ? [] : `--symlink ${quoted(real)} ${quoted(link)}`;
		}),
	];
}
