import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // These need an emulator, a browser or a registry, and have configurations of their own.
    exclude: ["test/aws/**", "test/web/**", "test/package/**"],
    setupFiles: ["test/support/scribbling.ts"],
    // Loading the engine anew for each file would take longer than many of the files do.
    // So `vi.mock` misses whatever an earlier file has loaded: spy on an object or a prototype instead.
    isolate: false,
    unstubEnvs: true,
    maxWorkers: "100%",
    // No test is timed: the limits only end one that hangs, even on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
