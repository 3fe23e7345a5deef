import { isWithin } from "../places.ts";
import type { Territory } from "../territory.ts";

/** Whether `path` is a settings file of the guard, its state or its code. */
export function isGuardFile(path: string, { places, configFiles }: Territory): boolean {
	if (configFiles.includes(path) || isWithin(path, places.stateDir)) return true;
	const isOwnCheckout = isWithin(places.root, places.guardDir) && isWithin(path, places.root);
	return isWithin(path, places.guardDir) && !isOwnCheckout;
}
