import { defineConfig } from "vitest/config";

// No test is timed: the limits only end one that hangs. An install from git builds the package, tools and all.
export default defineConfig({
  test: { include: ["test/package/*.test.ts"], testTimeout: 600_000, hookTimeout: 1_200_000 },
});
