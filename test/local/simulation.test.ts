import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import type { Scenario, Simulated } from "../../bench/simulation/scenario.ts";

/** The planner takes one of the ten Lambdas. */
const BYTES_PER_SECOND = 9 * 78e6;

function rechunk(bytes: number): Simulated {
  const scenario: Scenario = { query: "rechunk", bytes, lambdas: 10, stragglers: 0, isHalfDuplex: true };
  const command = ["--import", "tsx", "bench/simulation/main.ts", "--child", JSON.stringify(scenario)];
  const run: Simulated = JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" }));
  expect(run.error).toBeUndefined();
  return run;
}

it("simulates a rechunk on ten Lambdas, no quicker than their links allow", () => {
  const run = rechunk(4e9);
  // The cells cross a link four times.
  expect(run.seconds).toBeGreaterThan((4 * 4e9) / BYTES_PER_SECOND);
  expect(run.tasks).toBeGreaterThanOrEqual(2 * 30);
});

it("simulates a small rechunk in bands, which ask each map for its head and one run of pages", () => {
  const run = rechunk(5e8);
  expect(run.seconds).toBeGreaterThan((2 * 5e8) / BYTES_PER_SECOND);
  const maps = Math.ceil(5e8 / (721 * 1440 * 4));
  expect(run.requests).toBeLessThan(run.tasks * (2 * maps + 10));
});
