import { defineConfig } from "vitest/config";

// The timeouts only catch hangs: many tests start a real pi, on machines with two cores.
export default defineConfig({
	test: { include: ["tests/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 300_000, maxWorkers: 2 },
});
