// Blocks that are large enough to be lent, and memory that is overwritten once it is back, against one block in plain JavaScript.

import { beforeAll, expect, it } from "vitest";
import { memoryDatabase } from "../support/engine.ts";

const [lending, plain] = [
  memoryDatabase({ regionCells: 2 ** 14, inlineCells: 0, cacheBytes: 0 }),
  memoryDatabase({ compiler: "js" }),
];

// Odd lengths leave tiles side by side whose rows end inside a vector.
beforeAll(async () => {
  const cells = "build(<v:double>[t=0:3:0:1; y=0:210:0:101; x=0:300:0:151], (t * 7919 + y * x * 31) % 4001 / 4.0)";
  for (const { run } of [lending, plain])
    await run(`store(apply(${cells}, k, t + y * 301 + x, n, iif(x % 9 = 0, null, v)), A)`);
});

it.each([
  "project(apply(A, m, exp(n / 1000)), m)",
  "window(A, 0, 0, 2, 1, 1, 3, sum(v) as m)",
  "cumulate(A, sum(n) as m, t)",
  "cumulate(A, max(v) as m, y)",
  "regrid(A, 2, 3, 4, sum(v) as m)",
  "aggregate(A, median(v) as m, t)",
  "aggregate(A, sum(n) as m, y, x)",
  "project(apply(transpose(A), m, v + k), m)",
  "project(apply(thin(A, 0, 1, 1, 2, 0, 1), m, n), m)",
  "project(apply(sort(A, v, k), m, v + k), m)",
  "project(apply(unpack(filter(A, k % 3 > 0), i), m, v + x), m)",
  "project(apply(cross_join(A, aggregate(A, max(v) as c, y, x) as B, A.y, B.y, A.x, B.x), m, v - c), m)",
  "project(apply(repart(A, <v:double, k:int64, n:double>[t=0:3:0:4; y=0:210:0:211; x=0:300:0:2]), m, n), m)",
  "redimension(apply(A, g, k % 9001), <m:double>[g=0:9000], sum(v) as m)",
  "project(sort(grouped_aggregate(A, sum(v) as m, k), k), m)",
  "project(sort(apply(equi_join(A, slice(project(apply(A, j, k, w, v), j, w), t, 0), left_names: k, right_names: j), m, v * w), m), m)",
])("%s", async (query) => {
  const digest = "aggregate(apply(unpack(R, row), d, m * (row % 13)), min(d), max(d), sum(d), count(d))";
  const statements = `store(${query}, R); ${digest}; remove(R)`;
  const [actual, expected] = [lending, plain].map(({ run }) => run(statements, { precision: 12 }));
  expect(await actual).toBe(await expected);
});
