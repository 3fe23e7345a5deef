import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { homedir } from "node:os";
import { join } from "node:path";

/** If `~/fault.json` exists, this pi kills itself just before its nth rename to a path that holds `killAt`, or finds the store's disk full. */
export default function dying() {
	const file = join(homedir(), "fault.json");
	if (!fs.existsSync(file)) return;
	const fault = JSON.parse(fs.readFileSync(file, "utf8"));
	fs.rmSync(file);
	const { renameSync, writeFileSync } = fs;
	fs.renameSync = (from, to) => {
		if (fault.killAt && String(to).includes(fault.killAt) && --fault.nth === 0) process.kill(process.pid, "SIGKILL");
		renameSync(from, to);
	};
	fs.writeFileSync = (path, ...rest) => {
		if (fault.isFull && String(path).includes("/undo/")) throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });
		writeFileSync(path, ...rest);
	};
	syncBuiltinESMExports();
}
