// To add a query, add a row. Each engine gets the fastest phrasing that we know for it.

import { CSV_PATH, type CubeName, csv, cube, points, type Sizes } from "./datasets.ts";
import { groupedDensely, type Phrasing, summary, summed, weighed, written } from "./phrases.ts";
import { python, type Query } from "./query.ts";

const xarray = python("xarray_peer");

/** The filtered sums of doubles are measured against it. */
export const BARE_PASS = "machine/bare-pass";

/** In SQL as two one-dimensional passes, which is much faster than joining each cell to its neighbours. */
function windowMean(name: CubeName, reach: number): Phrasing {
  const frame = `ROWS BETWEEN ${reach} PRECEDING AND ${reach} FOLLOWING`;
  const run = summed(
    `window(${name}, 0, 0, ${reach}, ${reach}, ${reach}, ${reach}, avg(v) as m)`,
    `SELECT avg(a) OVER (PARTITION BY t, x ORDER BY y ${frame}) m
     FROM (SELECT t, y, x, avg(v) OVER (PARTITION BY t, y ORDER BY x ${frame}) a FROM ${name})`,
    xarray("window_mean", name, reach),
  );
  return { run };
}

function box(name: CubeName, lows: number[], highs: number[]): Phrasing {
  const bounds = ["t", "y", "x"].map((dimension, i) => `${dimension} BETWEEN ${lows[i]} AND ${highs[i]}`);
  const run = {
    hyperslab: `between(${name}, ${lows}, ${highs})`,
    duckdb: `SELECT v FROM ${name} WHERE ${bounds.join(" AND ")}`,
    xarray: xarray("box", name, lows, highs),
    tiledb: python("tiledb_peer")("box", name, lows, highs),
  };
  return { run };
}

function cubeQueries(name: CubeName, sizes: Sizes) {
  const { times, rows, columns } = sizes;
  const [y, x] = [rows / 2, columns / 2];
  const hasGaps = name === "nullable" || name === "sparse";
  const other = name === "precise" ? "precise2" : "rounded2";
  // Full cubes have their cells in the same rows, which spares DuckDB a hash table.
  const joined = name === "sparse" ? `JOIN ${other} USING (t, y, x)` : `POSITIONAL JOIN ${other}`;
  return {
    "scan/filter-sum": {
      contest: hasGaps || name === "float32" ? undefined : BARE_PASS,
      run: {
        hyperslab: `aggregate(apply(filter(${name}, v > 15), f, v * 1.8 + 32), sum(f))`,
        duckdb: `SELECT sum(v * 1.8e0 + 32) FROM ${name} WHERE v > 15`,
        xarray: xarray("filter_sum", name, hasGaps),
      },
    },
    "scan/variance": {
      run: {
        hyperslab: `aggregate(${name}, var(v))`,
        duckdb: `SELECT var_samp(v) FROM ${name}`,
        xarray: xarray("variance", name),
      },
    },
    "scan/join": {
      needs: [cube(name, sizes), cube(other, sizes)],
      run: {
        hyperslab: `aggregate(apply(join(${name}, ${other}), p, v * w), sum(p))`,
        duckdb: `SELECT sum(v * w) FROM ${name} ${joined}`,
        xarray: xarray("join", name, other, hasGaps),
      },
    },
    "array/time-mean": groupedDensely(
      summed(
        `aggregate(${name}, avg(v) as m, y, x)`,
        `SELECT avg(v) m FROM ${name} GROUP BY y, x`,
        xarray("time_mean", name, hasGaps),
      ),
    ),
    "array/regrid": groupedDensely(
      summed(
        `regrid(${name}, 1, 8, 8, avg(v) as m)`,
        `SELECT avg(v) m FROM ${name} GROUP BY t, y >> 3, x >> 3`,
        xarray("regrid", name, hasGaps),
      ),
    ),
    "array/window-3": windowMean(name, 1),
    "array/window-11": windowMean(name, 5),
    "array/cumulate": {
      run: summed(
        `cumulate(${name}, sum(v) as m, t)`,
        `SELECT sum(v) OVER (PARTITION BY y, x ORDER BY t ROWS UNBOUNDED PRECEDING) m FROM ${name}`,
        xarray("cumulate", name),
      ),
    },
    "array/time-series": box(name, [0, y, x], [times - 1, y, x]),
    "array/small-box": box(name, [8, y, x], [11, y + 15, x + 15]),
    "move/store": {
      run: written(
        `project(apply(${name}, k, v + 273.15), k)`,
        `SELECT t, y, x, v + 273.15 AS k FROM ${name}`,
        xarray("store", name),
      ),
      check: weighed("k + t", xarray("check_store")),
    },
    "move/median": {
      run: summed(
        `aggregate(${name}, median(v) as m, t)`,
        `SELECT median(v) m FROM ${name} GROUP BY t`,
        xarray("median", name),
      ),
    },
    "move/rechunk": {
      run: written(
        `repart(${name}, <v:double>[t=0:${times - 1}:0:${times}; y=0:${rows - 1}:0:90; x=0:${columns - 1}:0:90])`,
        `SELECT * FROM ${name} ORDER BY y // 90, x // 90`,
        xarray("rechunk", name),
      ),
      check: weighed("v + t + y % 7 + x % 5", xarray("check_rechunk")),
    },
  } satisfies Record<string, Phrasing & Partial<Query>>;
}

function otherQueries(sizes: Sizes): Query[] {
  const checkArrow = python("arrow_files")("check");
  return [
    {
      name: "scan/int64",
      needs: [cube("counts", sizes)],
      run: {
        hyperslab: "aggregate(apply(counts, r, (k * 31 + 7) % 1000), sum(r))",
        duckdb: "SELECT sum((k * 31 + 7) % 1000) FROM counts",
        xarray: xarray("int64_arithmetic", "counts"),
      },
    },
    {
      name: "move/load-csv",
      needs: [csv(sizes)],
      run: written(
        `input(<id:int64, lat:double, lon:double, v:double>[row=0:*:0:1000000], '${CSV_PATH}', -2, 'csv')`,
        `FROM read_csv('${CSV_PATH}', header = false, columns = {id: BIGINT, lat: DOUBLE, lon: DOUBLE, v: DOUBLE})`,
        xarray("load_csv", CSV_PATH),
      ),
      check: weighed("id % 7 + lat + lon + v", xarray("check_load_csv")),
    },
    {
      name: "move/redimension",
      needs: [points(sizes)],
      ...groupedDensely(
        summed(
          `redimension(apply(points, y, int64(floor(lat * 4)), x, int64(floor(lon * 4))),
            <m:double>[y=-360:359; x=-720:719], avg(v) as m)`,
          "SELECT avg(v) m FROM points GROUP BY floor(lat * 4)::SMALLINT, floor(lon * 4)::SMALLINT",
          xarray("redimension"),
        ),
      ),
    },
    {
      name: "move/sort",
      needs: [points(sizes)],
      run: written(
        "sort(project(points, lat, id), lat, id)",
        "SELECT lat, id FROM points ORDER BY lat, id",
        xarray("sort"),
      ),
      check: weighed("id % 100 * (n % 7)", xarray("check_sort"), "(SELECT id, rowid n FROM result)"),
    },
    {
      name: "move/export-arrow",
      needs: [points(sizes)],
      run: {
        hyperslab: "save(points, 'result', format: 'arrow:coordinates=none')",
        duckdb: python("duckdb_peer")("export_arrow"),
        xarray: xarray("export_arrow"),
      },
      check: {
        hyperslab: summary("apply(import('result', format: 'arrow'), m, id % 7 + lat + lon + v)"),
        duckdb: checkArrow,
        xarray: checkArrow,
      },
    },
  ];
}

type CubeQuery = keyof ReturnType<typeof cubeQueries>;

export function onCube(query: CubeQuery, name: CubeName, sizes: Sizes): Query {
  return { name: `${query}/${name}`, needs: [cube(name, sizes)], ...cubeQueries(name, sizes)[query] };
}

/** The queries on which the targets are set, class by class. */
export function mainQueries(sizes: Sizes): Query[] {
  const kinds = Object.keys(cubeQueries("rounded", sizes)) as CubeQuery[];
  const onCubes = kinds.flatMap((query) => [onCube(query, "rounded", sizes), onCube(query, "precise", sizes)]);
  const all = [...onCubes, ...otherQueries(sizes)];
  return ["scan/", "array/", "move/"].flatMap((prefix) => all.filter(({ name }) => name.startsWith(prefix)));
}

/** Some of the same on nulls, sparse cells and 32-bit values, which should be no less quick. */
export function otherDataQueries(sizes: Sizes): Query[] {
  return [
    onCube("scan/filter-sum", "nullable", sizes),
    onCube("array/time-mean", "nullable", sizes),
    onCube("scan/join", "sparse", sizes),
    onCube("array/regrid", "sparse", sizes),
    onCube("scan/filter-sum", "float32", sizes),
    onCube("array/time-mean", "float32", sizes),
  ].map((query) => ({ ...query, name: query.name.replace(/^\w+/, "other") }));
}
