// Every engine computes its data from the same formulas, which are exact in all, so the data is the same.
// Python's are in peers/formulas.py.

import { type Dataset, python } from "./query.ts";

export interface Sizes {
  readonly times: number;
  readonly rows: number;
  readonly columns: number;
  readonly points: number;
}

/** `scale` is the share of the full number of cells. */
export function sizesAt(scale: number): Sizes {
  const rows = 8 * Math.max(4, Math.round(90 * Math.sqrt(scale)));
  return { times: 64, rows, columns: 2 * rows, points: Math.max(1000, Math.round(20e6 * scale)) };
}

/** A pseudo-random integer below 2^31 - 1, from the cell's number. No product leaves int64. */
export function noise(cell: string, seed: number): string {
  const mixed = `((${cell} * 48271 + ${seed * 7_654_321}) % 2147483647)`;
  return `((${mixed} * ${mixed} % 2147483629 * 69621 + ${cell}) % 2147483647)`;
}

/** From 0 to 1, using the whole mantissa. The exponent makes the divisor a double in SQL. */
export const fraction = (cell: string, seed: number) => `(${noise(cell, seed)} / 2147483647e0)`;

const CUBES = {
  rounded: { kind: "rounded", attribute: "v:double", seed: 1 },
  rounded2: { kind: "rounded", attribute: "w:double", seed: 2 },
  precise: { kind: "precise", attribute: "v:double", seed: 3 },
  precise2: { kind: "precise", attribute: "w:double", seed: 5 },
  counts: { kind: "counts", attribute: "k:int64", seed: 10 },
  /** One cell in ten is null. */
  nullable: { kind: "nullable", attribute: "v:double", seed: 11 },
  /** One cell in fifty is filled. */
  sparse: { kind: "sparse", attribute: "v:double", seed: 13 },
  float32: { kind: "float32", attribute: "v:float", seed: 15 },
} as const;
export type CubeName = keyof typeof CUBES;

interface Formula {
  readonly afl: string;
  readonly sql?: string;
  readonly where?: string;
}

function formulaOf(name: CubeName, { rows, columns }: Sizes): Formula {
  const { kind, seed } = CUBES[name];
  const cell = `((t * ${rows} + y) * ${columns} + x)`;
  // A temperature in hundredths: warm at the equator, rising with time, and noisy.
  const hundredths = `(3000 - abs(y - ${rows / 2}) * ${Math.floor(7200 / rows)} + t * 5 + ${noise(cell, seed)} % 1000)`;
  const [rounded, precise] = [`${hundredths} / 1e2`, `(${hundredths} + ${fraction(cell, seed + 1)}) / 1e2`];
  const oneIn = (count: number) => `${noise(cell, seed + 1)} % ${count} = 0`;
  return {
    rounded: { afl: rounded },
    precise: { afl: precise },
    counts: { afl: `${noise(cell, seed)} % 1000000` },
    nullable: { afl: `iif(${oneIn(10)}, null, ${rounded})`, sql: `if(${oneIn(10)}, null, ${rounded})` },
    sparse: { afl: rounded, where: oneIn(50) },
    float32: { afl: `float(${precise})`, sql: `(${precise})::FLOAT` },
  }[kind];
}

const [zarr, tiledb] = [python("zarr_store"), python("tiledb_peer")];

/** Chunked, and in DuckDB ordered, as one map for each time. */
export function cube(name: CubeName, sizes: Sizes, { isZarrCompressed = false } = {}): Dataset {
  const { times, rows, columns } = sizes;
  const { kind, attribute, seed } = CUBES[name];
  const { afl, sql = afl, where } = formulaOf(name, sizes);
  const dimensions = `[t=0:${times - 1}:0:1; y=0:${rows - 1}:0:${rows}; x=0:${columns - 1}:0:${columns}]`;
  const cells = `build(<${attribute}>${dimensions}, ${afl})`;
  const coordinates = `i // ${rows * columns} AS t, i // ${columns} % ${rows} AS y, i % ${columns} AS x`;
  return {
    name,
    make: {
      hyperslab: `store(${where ? `filter(${cells}, ${where})` : cells}, ${name})`,
      duckdb: `CREATE OR REPLACE TABLE ${name} AS SELECT t::SMALLINT t, y::SMALLINT y, x::SMALLINT x, ${sql} AS ${attribute[0]}
        FROM (SELECT ${coordinates} FROM range(${times * rows * columns}) r(i)) WHERE ${where ?? true}`,
      xarray: zarr("make_cube", name, kind, seed, [times, rows, columns], isZarrCompressed),
      tiledb: tiledb("make_cube", name, kind, seed, [times, rows, columns]),
    },
  };
}

const [LAT, LON] = [`${fraction("id", 7)} * 180 - 90`, `${fraction("id", 8)} * 360 - 180`];
const VALUE = `${noise("id", 9)} % 10000 / 1e2`;
const pointRows = (count: number) =>
  `SELECT id, ${LAT} AS lat, ${LON} AS lon, ${VALUE} AS v FROM range(${count}) r(id)`;

export function points({ points: count }: Sizes): Dataset {
  return {
    name: "points",
    make: {
      hyperslab: `store(apply(build(<id:int64>[row=0:${count - 1}:0:1000000], row), lat, ${LAT}, lon, ${LON}, v, ${VALUE}), points)`,
      duckdb: `CREATE OR REPLACE TABLE points AS ${pointRows(count)}`,
      xarray: zarr("make_points", count),
    },
  };
}

/** From the folder of any engine. */
export const CSV_PATH = "../duckdb/points.csv";

export function csv({ points: count }: Sizes): Dataset {
  return { name: "csv", make: { duckdb: `COPY (${pointRows(count)}) TO '${CSV_PATH}' (HEADER false)` } };
}
