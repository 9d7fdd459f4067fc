// Arrays that are large enough for SIMD lanes, stacked layers and bands, against the plain JavaScript loop.

import { text } from "node:stream/consumers";
import { beforeAll, expect, it, vi } from "vitest";
import { memoryDatabase } from "../support/engine.ts";

const [lanes, plain] = (["auto", "js"] as const).map((compiler) => memoryDatabase({ compiler, regionCells: 2 ** 17 }));
const DIMENSIONS = "[t=-3:20:0:1; y=5:404:0:400; x=0:319:0:320]";

// Quarters add up exactly in any order.
beforeAll(async () => {
  const values = `build(<v:double>${DIMENSIONS}, iif(t = 2 and x = 9, null, (t * 7 + y * x) % 1001 / 4.0))`;
  for (const { run } of [lanes, plain]) await run(`store(filter(${values}, t <> 6 or y % 3 > 0), A)`);
});

const digest = (query: string, weight: string) =>
  `aggregate(apply(${query}, d, (s + m + c) * (${weight} % 11)), sum(d), count(*))`;
const CALLS = "sum(v) as s, max(v) as m, count(v) as c";

it.each([
  [`aggregate(A, ${CALLS}, y, x)`, "y + 3 * x"],
  [`aggregate(A, ${CALLS}, x, y)`, "y + 3 * x"],
  [`aggregate(A, ${CALLS}, t, y)`, "t + 3 * y"],
  [`aggregate(A, ${CALLS}, t, x)`, "t + 3 * x"],
  [`regrid(A, 1, 7, 9, ${CALLS})`, "t + y + 3 * x"],
  [`regrid(between(A, -2, 8, 0, 20, 399, 319), 8, 1, 2, ${CALLS})`, "t + y + 3 * x"],
  // Runs of cells that share a vector of states, and blocks that start or end inside a run.
  ...[4, 6, 8, 10, 16, 20, 64].flatMap((run) =>
    [1, 3].map((rows) => [
      `regrid(between(A, 0, 6, ${run - 3}, 7, 400, 316), 1, ${rows}, ${run}, ${CALLS})`,
      "t + y + 3 * x",
    ]),
  ),
  [`regrid(apply(A, w, v + x), 1, 8, 8, ${CALLS.replaceAll("(v)", "(w)")})`, "t + y + 3 * x"],
  [
    `regrid(reshape(between(A, 0, 5, 0, 3, 404, 319), <v:double>[t=0:0; y=0:599; x=0:5119]), 1, 5, 12, ${CALLS})`,
    "y + 3 * x",
  ],
  [`regrid(filter(A, floor(v) % 2 = 0), 5, 4, 320, ${CALLS})`, "t + y"],
  [`regrid(filter(A, floor(v * iif(t = 11 and y = 400, 1e15, 1)) > 3), 1, 8, 8, ${CALLS})`, "t + y + 3 * x"],
])("%s", async (query, weight) => {
  const [actual, expected] = [lanes, plain].map(({ run }) => run(digest(query, `(${weight})`), { precision: 17 }));
  expect(await actual).toBe(await expected);
});

it("a redimension into a small grid aggregates as one into an endless grid does, and names a stray coordinate", async () => {
  const moved = "apply(between(A, 0, 5, 0, 3, 404, 319), a, int64(floor(v)) - 100, b, iif(x = 4, null, (x + y) % 50))";
  const onto = (a: string) =>
    digest(`redimension(${moved}, <s:double, m:double, c:uint64>[a=${a}; b=0:49], ${CALLS})`, "(a + 100 + 3 * b)");
  expect(await lanes.run(onto("-100:150"), { precision: 17 })).toBe(await plain.run(onto("-100:*"), { precision: 17 }));
  await expect(lanes.run(onto("-100:149"))).rejects.toThrow("The coordinate 150 is outside the dimension a=-100:149");
});

it("a regrid whose groups lie across the edges of tiles needs no exchange", async () => {
  const cells = "build(<v:double>[y=0:1299:0:10; x=0:1299:0:10], (y * x) % 1001 / 4.0)";
  const { run, objects } = memoryDatabase({ regionCells: 2 ** 17 });
  await run(`store(${cells}, B)`);
  const putStream = vi.spyOn(objects, "putStream");
  const regridded = await run(digest(`regrid(B, 7, 7, ${CALLS})`, "(y + 3 * x)"), { precision: 17 });
  expect(putStream).not.toHaveBeenCalled();
  const inOneBlock = memoryDatabase({ regionCells: 2 ** 21, compiler: "js" });
  expect(regridded).toBe(
    await inOneBlock.run(digest(`regrid(${cells}, 7, 7, ${CALLS})`, "(y + 3 * x)"), { precision: 17 }),
  );
});

it("a sum rounds alike whether each task takes one batch or several", async () => {
  const sums = [1, 2, 64].map(async (workers) => {
    const { engine, run } = memoryDatabase({ workers, regionCells: 2 ** 11 });
    const query = "aggregate(build(<v:double>[i=0:199999], sin(i) * exp(i % 30)), sum(v), var(v))";
    let tasks = 0;
    for await (const { output, stats } of engine.query(query)) {
      if (output) await text(output.body);
      tasks = stats.tasks;
    }
    return { tasks, answer: await run(query, { precision: 17 }) };
  });
  const results = await Promise.all(sums);
  expect(new Set(results.map(({ tasks }) => tasks)).size).toBe(3);
  expect(new Set(results.map(({ answer }) => answer)).size).toBe(1);
});
