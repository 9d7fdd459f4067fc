import { defineConfig } from "vitest/config";

// `npm run test:web` drives the console in Chromium.
export default defineConfig({
  test: {
    include: ["test/web/**/*.test.ts"],
    globalSetup: "test/web/build.ts",
    fileParallelism: false,
    isolate: false,
    // No test is timed: the limits only end one that hangs, even on a busy machine.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
  },
});
