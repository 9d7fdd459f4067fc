import { expect, it, vi } from "vitest";
import { memoryDatabase } from "../support/engine.ts";

it("answers a thin slice through many tiles in the planner, and leaves a thick one to the workers", async () => {
  const { run, workers } = memoryDatabase({ regionCells: 2 ** 16, inlineCells: 2 ** 13 });
  await run("store(build(<v:int64>[t=0:3:0:1; i=0:65535:0:65536], t + i), A)");
  const sent = vi.spyOn(workers, "run");
  expect(await run("between(A, 0, 70, 3, 70)", { format: "csv" })).toBe("70\n71\n72\n73\n");
  expect(sent).not.toHaveBeenCalled();
  await run("between(A, 0, 0, 3, 999)");
  expect(sent).toHaveBeenCalled();
});
