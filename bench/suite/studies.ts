// The measurements behind the targets that are not about DuckDB and xarray.

import { cube, fraction, noise, type Sizes } from "./datasets.ts";
import { summary } from "./phrases.ts";
import { BARE_PASS, mainQueries, onCube } from "./queries.ts";
import { type Dataset, python, type Query } from "./query.ts";

const numpy = python("numpy_peer");

function barePass({ times, rows, columns }: Sizes): Query {
  return { name: BARE_PASS, needs: [], run: { numpy: numpy("bare_pass", times * rows * columns) } };
}

/** 2,048 at full scale. */
export const matrixSide = ({ rows }: Sizes): number => Math.round((2048 * rows) / 720);

function gemm(sizes: Sizes): Query {
  const side = matrixSide(sizes);
  const matrix = (seed: number): Dataset => {
    const cells = `build(<v:double>[i=0:${side - 1}; j=0:${side - 1}], ${fraction(`(i * ${side} + j)`, seed)})`;
    return { name: `matrix${seed}`, make: { hyperslab: `store(${cells}, matrix${seed})` } };
  };
  const hyperslab = summary("apply(gemm(matrix1, matrix2, build(matrix1, 0)), m, gemm)");
  return { name: "machine/gemm", needs: [matrix(1), matrix(2)], run: { hyperslab, numpy: numpy("gemm", side, 1, 2) } };
}

/** One array alone in each engine's folder, whose size is then the array's. The query shows that it is all there. */
function storedSize(sizes: Sizes): Query {
  const { run } = onCube("scan/filter-sum", "rounded", sizes);
  return { name: "size/rounded", place: "size", needs: [cube("rounded", sizes, { isZarrCompressed: true })], run };
}

export const CHUNKINGS = ["1000x1000", "1x1", "10x10", "whole"] as const;

/** The same square array, 4,096 cells wide at full scale, in chunks of a usual length and of three unwise ones. */
function chunkings(sizes: Sizes): Query[] {
  const side = 2 * matrixSide(sizes);
  return CHUNKINGS.flatMap((chunking) => {
    const name = `square${chunking}`;
    const range = `0:${side - 1}:0:${chunking === "whole" ? side : Number.parseInt(chunking, 10)}`;
    const cells = `build(<v:double>[y=${range}; x=${range}], ${noise(`(y * ${side} + x)`, 1)} % 3000 / 1e2)`;
    const needs = [{ name, make: { hyperslab: `store(${cells}, ${name})` } }];
    return Object.entries({
      store: `store(project(apply(${name}, m, v + 1), m), result)`,
      "filter-sum": `aggregate(apply(filter(${name}, v > 15), f, v * 1.8 + 32), sum(f))`,
      regrid: summary(`regrid(${name}, 8, 8, avg(v) as m)`),
      window: summary(`window(${name}, 1, 1, 1, 1, avg(v) as m)`),
    }).map(([query, hyperslab]) => ({
      name: `chunks/${query}/${chunking}`,
      contest: `chunks/${query}`,
      needs,
      run: { hyperslab },
      check: query === "store" ? { hyperslab: summary("result") } : undefined,
      sameAs: `chunks/${query}/${CHUNKINGS[0]}`,
    }));
  });
}

export const GROWTHS = ["1x", "10x"] as const;
const GROWING = /^((scan.filter-sum|array.time-mean|array.window-3|move.store).rounded|move.sort)$/;

/**
 * The smaller size, 12 maps or 8 million points, is about the least that gives both workers tasks of full length.
 * A cache that held it would spoil the comparison.
 */
function growth(sizes: Sizes): Query[] {
  return GROWTHS.flatMap((size) => {
    const factor = Number.parseInt(size, 10);
    const grown = { ...sizes, times: 12 * factor, points: Math.round(0.4 * sizes.points) * factor };
    return mainQueries(grown)
      .filter(({ name }) => GROWING.test(name))
      .map(({ name, needs, run, check }) => ({
        name: `growth/${name.split("/")[1]}/${size}`,
        contest: `growth/${name.split("/")[1]}`,
        place: `growth-${size}`,
        through: "smallCache",
        fillsTheTime: true,
        needs,
        run: { hyperslab: run.hyperslab },
        check,
      }));
  });
}

function latency(sizes: Sizes): Query[] {
  const [needs, hyperslab] = [[cube("rounded", sizes)], "between(rounded, 5, 6, 7, 5, 6, 7)"];
  const duckdb = "SELECT v FROM rounded WHERE t = 5 AND y = 6 AND x = 7";
  return [
    { name: "cell/library", needs, run: { hyperslab, duckdb } },
    { name: "cell/http", needs, run: { hyperslab }, through: "server", fillsTheTime: true, sameAs: "cell/library" },
    { name: "cell/command", needs, run: { hyperslab }, through: "command", sameAs: "cell/library" },
    { name: "cell/bare-node", contest: "cell/command", needs: [], run: { node: "console.log(1)" } },
  ];
}

export function studies(sizes: Sizes): Query[] {
  return [barePass(sizes), gemm(sizes), storedSize(sizes), ...chunkings(sizes), ...growth(sizes), ...latency(sizes)];
}
