import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const packageDir = fileURLToPath(new URL("../..", import.meta.url));

/** Runs `code` in a Node process of its own, with the exports of a source file as `subject`. */
export function runWith(sourceFile: string, code: string) {
	const script = `
		import { createJiti } from "jiti";
		const subject = await createJiti(process.cwd() + "/").import(${JSON.stringify(`./${sourceFile}`)});
		${code}`;
	return promisify(execFile)(process.execPath, ["--input-type=module", "--eval", script], { cwd: packageDir });
}
