import { describe, expect, it } from "vitest";
import { MOST_LAYERS, writeMedians } from "../../core/aggregates/layer-medians.ts";
import { noise } from "../storage/support.ts";
import { memoryDatabase } from "../support/engine.ts";

function naiveMedian(values: number[]): number {
  if (values.some(Number.isNaN)) return Number.NaN;
  const sorted = Float64Array.from(values).sort();
  return sorted[(values.length - 1) >> 1] / 2 + sorted[values.length >> 1] / 2;
}

it.each([...Array.from({ length: 35 }, (_, i) => i + 1), 63, 64, 65, 121, 365, MOST_LAYERS])(
  "the network finds the middle of the least so many of %i layers",
  (count) => {
    const groups = count > 100 ? 300 : 1100;
    const special = [Number.NaN, Infinity, -Infinity, Number.MAX_VALUE];
    const valueAt = (seed: number) => special[noise(seed) % (20 * count)] ?? (noise(~seed) % 1000) - 500;
    const layers = Array.from({ length: count }, (_, layer) =>
      Float64Array.from({ length: groups }, (_, group) => valueAt(layer * groups + group)),
    );
    // Every count asks for another pair of ranks, so a place that is out of order shows.
    const counts = Int32Array.from({ length: groups }, (_, group) => count - (group % count));
    const medians = new Float64Array(groups);
    writeMedians(layers, counts, medians);
    const expected = Array.from(counts, (least, group) => {
      const values = Float64Array.from(layers, (layer) => layer[group]).sort();
      return values.includes(Number.NaN) ? Number.NaN : naiveMedian([...values.subarray(0, least)]);
    });
    expect([...medians]).toEqual(expected);
  },
);

describe("in lanes, a median is what selecting gives", () => {
  const cell = "(t * 7919 + y * 104729 + x * x * 31)";
  const cube = (type: string, times: number, side = 24) =>
    `build(<v:${type}>[t=0:${times - 1}:0:1; y=0:${side - 1}; x=-5:18], ${cell} % 101)`;
  const gappy = `filter(project(apply(${cube("double", 9)}, w, iif(${cell} % 5 = 0 or x = 3, null, iif(${cell} % 211 = 1, nan, v))), w), ${cell} % 7 > 0 and y <> 4)`;
  const twice = async (query: string) => {
    const [lanes, plain] = await Promise.all(
      (["auto", "js"] as const).map((compiler) => memoryDatabase({ compiler }).run(query)),
    );
    expect(lanes.split("\n").length).toBeGreaterThan(100);
    expect(lanes).toBe(plain);
  };

  it.each([
    `aggregate(${cube("double", 12)}, median(v), avg(v), y, x)`,
    `aggregate(${cube("int16", 7)}, median(v), x, y)`,
    `aggregate(${gappy}, median(w), count(*), y, x)`,
    `aggregate(${cube("float", MOST_LAYERS + 3, 11)}, median(v), y, x)`,
    `regrid(${gappy}, 4, 1, 1, median(w))`,
    `window(${cube("double", 3)}, 0, 0, 1, 1, 1, 1, median(v))`,
    `window(${cube("int32", 5)}, 2, 1, 0, 0, 0, 3, median(v), max(v))`,
    `window(${gappy}, 0, 0, 2, 0, 0, 0, median(w))`,
    `window(${gappy}, 1, 1, 1, 2, 2, 1, median(w))`,
    `between(window(${gappy}, 9, 9, 0, 0, 1, 1, median(w)), 2, 3, 0, 4, 20, 15)`,
  ])("%#: %s", twice);
});

it("tasks take bands of whole groups for a median over time, and send no states", async () => {
  const results: string[] = [];
  for (const regionCells of [2 ** 17, 2 ** 20]) {
    const database = memoryDatabase({ regionCells, inlineCells: 0 });
    await database.run("store(build(<v:double>[t=0:7:0:1; y=0:255; x=0:511], (t * t * 37 + y + x) % 50), A)");
    const finals: unknown[] = [];
    const { run } = database.workers;
    database.workers.run = (task, options) => {
      if (
        JSON.stringify(task.input, (_, value) => (typeof value === "bigint" ? 0 : value)).includes(
          '"grouped":{"axes":[{',
        )
      ) {
        finals.push((task.input as { isFinal: boolean }).isFinal);
      }
      return run(task, options);
    };
    results.push(await database.run("aggregate(apply(aggregate(A, median(v) as m, y, x), w, m * (x + y)), sum(w))"));
    if (regionCells < 2 ** 20) expect(finals).toEqual([true, true]);
  }
  expect(results[0]).toBe(results[1]);
});
