import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { homedir } from "node:os";
import { join } from "node:path";

/**
 * If `~/fault.json` exists, this pi finds the store's disk full, or kills itself at the nth path that holds `killAt`:
 * just before a rename to it, or halfway through writing a copy there.
 */
export default function dying() {
	const file = join(homedir(), "fault.json");
	if (!fs.existsSync(file)) return;
	const fault = JSON.parse(fs.readFileSync(file, "utf8"));
	fs.rmSync(file);
	const { renameSync, writeFileSync } = fs;
	const isFatal = (path) => fault.killAt && String(path).includes(fault.killAt) && --fault.nth === 0;
	fs.renameSync = (from, to) => {
		if (isFatal(to)) process.kill(process.pid, "SIGKILL");
		renameSync(from, to);
	};
	fs.writeFileSync = (path, ...rest) => {
		if (fault.isFull && String(path).includes("/undo/")) throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });
		if (String(path).includes("/objects/") && isFatal(path)) {
			writeFileSync(path, rest[0].slice(0, rest[0].length / 2));
			process.kill(process.pid, "SIGKILL");
		}
		writeFileSync(path, ...rest);
	};
	syncBuiltinESMExports();
}
