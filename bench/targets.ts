// What the project has set itself, and whether the measurements bear it out.

import { table } from "../scripts/manual/markdown.ts";
import { duration, megabytes, rounded } from "./figures.ts";
import type { Measurement } from "./measure.ts";
import type { Results } from "./results.ts";
import type { Sizes } from "./suite/datasets.ts";
import { suite } from "./suite/index.ts";
import { BARE_PASS } from "./suite/queries.ts";
import { ENGINES, type Engine, type Query } from "./suite/query.ts";
import { matchedStars } from "./suite/sky.ts";
import { CHUNKINGS, GROWTHS, matrixSide } from "./suite/studies.ts";
import { classOf, type Mode, speedUp, times } from "./tables.ts";

interface Verdict {
  readonly figure: string;
  readonly isMet: boolean;
}

type Target = readonly [what: string, target: string, judge: () => Verdict];

const RIVALS: Engine[] = ["duckdb", "xarray"];
/** Two peaks of memory count as the same within this factor, since the collector's timing moves them. */
const SAME_PEAK = 1.25;
/** A slice counts as read in proportion if it takes no more than this share of the array's doubles. */
const SLICE_SHARE = 0.01;

class Unmeasured extends Error {}

function needed<T>(value: T | undefined): T {
  if (value === undefined) throw new Unmeasured();
  return value;
}

/** A target is judged only when every measurement that it rests on is there. */
class Judge {
  private readonly queries: Query[];

  constructor(
    private readonly results: Results,
    private readonly sizes: Sizes,
  ) {
    this.queries = suite(sizes);
  }

  mean(peer: Engine, mode: Mode, least: number): Verdict {
    const figures = this.of("scan", "array").map((query) => this.speedUp(query, [peer], mode));
    const ratio = Math.exp(figures.reduce((sum, it) => sum + Math.log(it.ratio), 0) / figures.length);
    return { figure: times({ ratio, isBound: figures.some((it) => it.isBound) }), isMet: ratio >= least };
  }

  everyQuery(): Verdict {
    const figures = this.of("scan", "array", "move")
      .map((query) => ({ name: query.name, ...this.speedUp(query, RIVALS, "warm") }))
      .sort((a, b) => a.ratio - b.ratio);
    const losses = figures.filter(({ ratio }) => ratio < 1).length;
    const worst = figures.slice(0, Math.max(1, losses)).map((it) => `${it.name} ${times(it)}`);
    return {
      figure: `ahead on ${figures.length - losses} of ${figures.length}; worst: ${worst.join(", ")}`,
      isMet: losses === 0,
    };
  }

  againstTileDb(slice: string): Verdict {
    const ratios = onBothCubes(`array/${slice}`).map((name) => this.warm(name, "tiledb") / this.warm(name));
    return { figure: ratios.map((ratio) => times({ ratio })).join(" and "), isMet: Math.min(...ratios) >= 1 };
  }

  bytesRead(slice: string): Verdict {
    const { times, rows, columns } = this.sizes;
    const bytes = onBothCubes(`array/${slice}`).map((name) => needed(this.get(name).bytesRead));
    const isMet = Math.max(...bytes) <= SLICE_SHARE * 8 * times * rows * columns;
    return { figure: bytes.map((it) => `${rounded(it / 1000)} kB`).join(" and "), isMet };
  }

  barePass(): Verdict {
    const ratios = onBothCubes("scan/filter-sum").map((name) => this.warm(name) / this.warm(BARE_PASS, "numpy"));
    return { figure: ratios.map((ratio) => times({ ratio })).join(" and "), isMet: Math.max(...ratios) <= 2 };
  }

  gemm(): Verdict {
    const rate = (engine: Engine) => (2 * matrixSide(this.sizes) ** 3) / this.warm("machine/gemm", engine) / 1e6;
    const [ours, theirs] = [rate("hyperslab"), rate("numpy")];
    return {
      figure: `${times({ ratio: ours / theirs })}: ${rounded(ours)} and ${rounded(theirs)} GFLOP/s`,
      isMet: 4 * ours >= theirs,
    };
  }

  storedSize(): Verdict {
    const sizeOf = (engine: Engine) => needed(this.get("size/rounded", engine).storedBytes);
    const [ours, duckdb, zarr] = [sizeOf("hyperslab"), ...RIVALS.map(sizeOf)];
    return {
      figure: `${megabytes(ours)} MB; DuckDB ${megabytes(duckdb)}, Zarr ${megabytes(zarr)}`,
      isMet: ours <= Math.min(duckdb, zarr),
    };
  }

  chunkings(): Verdict {
    return worstOf(this.families("chunks"), 2, (family) => {
      const warm = CHUNKINGS.map((chunking) => this.warm(`chunks/${family}/${chunking}`));
      return Math.max(...warm) / Math.min(...warm);
    });
  }

  growth(isSort: boolean, most: number): Verdict {
    const families = this.families("growth").filter((family) => (family === "sort") === isSort);
    return worstOf(families, most, (family) => this.grown(family, ({ warm }) => warm.milliseconds));
  }

  growthOfMemory(): Verdict {
    return worstOf(this.families("growth"), SAME_PEAK, (family) =>
      this.grown(family, ({ warm }) => needed(warm.peakBytes)),
    );
  }

  overHttp(): Verdict {
    return { figure: duration(this.warm("cell/http")), isMet: this.warm("cell/http") <= 3 };
  }

  command(): Verdict {
    const [ours, bare] = [this.warm("cell/command"), this.warm("cell/bare-node", "node")];
    return {
      figure: `${times({ ratio: ours / bare })}: ${duration(ours)} and ${duration(bare)}`,
      isMet: ours <= 4 * bare,
    };
  }

  crossMatch(): Verdict {
    const ratios = ["tables", "catalogs"]
      .map((form) => `sky/cross-match/${form}`)
      .map((name) => this.warm(name, "astropy") / this.warm(name));
    return { figure: ratios.map((ratio) => times({ ratio })).join(" and "), isMet: Math.min(...ratios) >= 1 };
  }

  coneShare(): Verdict {
    const { bytesRead, storedBytes } = this.get("sky/cone");
    const share = needed(bytesRead) / needed(storedBytes);
    return { figure: `${rounded(100 * share)}% of ${megabytes(needed(storedBytes))} MB`, isMet: share < 0.01 };
  }

  private get(name: string, engine?: Engine): Measurement {
    return needed(this.results.get(name, engine));
  }

  private warm(name: string, engine?: Engine): number {
    return this.get(name, engine).warm.milliseconds;
  }

  private speedUp(query: Query, peers: Engine[], mode: Mode) {
    for (const peer of peers) this.get(query.name, peer);
    return needed(speedUp(this.results, query, peers, mode));
  }

  private grown(family: string, figureOf: (measurement: Measurement) => number): number {
    const [small, large] = GROWTHS.map((size) => figureOf(this.get(`growth/${family}/${size}`)));
    return large / small;
  }

  private of(...classes: string[]): Query[] {
    return this.queries.filter((query) => classes.includes(classOf(query)));
  }

  private families(className: string): string[] {
    return [...new Set(this.of(className).map(({ name }) => name.split("/")[1]))];
  }
}

const onBothCubes = (query: string): string[] => [`${query}/rounded`, `${query}/precise`];

function worstOf(families: string[], most: number, ratioOf: (family: string) => number): Verdict {
  const figure = families.map((family) => `${family} ${times({ ratio: ratioOf(family) })}`).join(", ");
  return { figure, isMet: families.every((family) => ratioOf(family) <= most) };
}

function targetsOf(judge: Judge, sizes: Sizes): Target[] {
  const means = (mode: Mode, least: number) =>
    RIVALS.map(
      (peer): Target => [
        `Scan and Array, ${mode}: geometric mean of the speed-ups over ${ENGINES[peer]}`,
        `at least ${least}×`,
        () => judge.mean(peer, mode, least),
      ],
    );
  const slices = ["time-series", "small-box"].flatMap((slice): Target[] => [
    [`${slice}, warm, on each cube: speed-up over TileDB`, "at least 1×", () => judge.againstTileDb(slice)],
    [
      `${slice}, on each cube: bytes read`,
      `in proportion: under ${100 * SLICE_SHARE}% of the cube`,
      () => judge.bytesRead(slice),
    ],
  ]);
  return [
    ...means("warm", 5),
    ...means("fresh", 1),
    ["Each query, warm: speed-up over the faster of the two", "at least 1×", () => judge.everyQuery()],
    ...slices,
    ["filter-sum, warm, on each cube: time against a bare pass over its doubles", "at most 2×", () => judge.barePass()],
    [`gemm, ${matrixSide(sizes)} square: rate against NumPy's`, "at least 0.25×", () => judge.gemm()],
    ["Stored size of the two-decimal cube", "no larger than either", () => judge.storedSize()],
    ["Chunks of 1 × 1, 10 × 10 or the whole array: worst time against the best", "at most 2×", () => judge.chunkings()],
    ["Ten times the data: time", "at most 12×", () => judge.growth(false, 12)],
    ["Ten times the data: time to sort", "at most 14×", () => judge.growth(true, 14)],
    ["Ten times the data: peak memory", `the same: at most ${SAME_PEAK}×`, () => judge.growthOfMemory()],
    ["One cell over local HTTP", "at most 3 ms", () => judge.overHttp()],
    ["One cell by the command: time against a bare `node`", "at most 4×", () => judge.command()],
    [
      `Cross-match of ${matchedStars(sizes).toLocaleString("en")} stars a side, as tables and as catalogs: speed-up over Astropy`,
      "at least 1×",
      () => judge.crossMatch(),
    ],
    ["Cone of one degree: share of the catalog's bytes read", "under 1%", () => judge.coneShare()],
  ];
}

export function targetsTable(results: Results, sizes: Sizes): string {
  const rows = targetsOf(new Judge(results, sizes), sizes).map(([what, target, judge]) => {
    try {
      const { figure, isMet } = judge();
      return [what, figure, target, isMet ? "yes" : "**no**"];
    } catch (error) {
      if (error instanceof Unmeasured) return [what, "not measured", target, ""];
      throw error;
    }
  });
  return table(["What", "Figure", "Target", "Met"], rows);
}
