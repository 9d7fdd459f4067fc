// What many queries have in common.

import type { Query, Step, Steps } from "./query.ts";

export type Phrasing = Pick<Query, "run" | "alternative" | "check">;

/**
 * A large result is summed up inside the engine, so that every cell of `m` is computed and no side pays for
 * its client library. Unlike a plain sum, the sum of squares depends on how cells were grouped.
 */
export function summary(afl: string): string {
  return `aggregate(apply(${afl}, square, m * m), count(square), sum(square))`;
}

export function summed(afl: string, sql: string, xarray: Step): Steps {
  return { hyperslab: summary(afl), duckdb: `SELECT count(m), sum(m * m) FROM (${sql})`, xarray };
}

/** DuckDB is also tried with larger perfect hash tables, which help or hurt depending on the size. */
export function groupedDensely(run: Steps): Phrasing {
  return { run, alternative: { duckdb: `SET perfect_ht_threshold = 24; ${run.duckdb}` } };
}

/** Every side writes durably, in its own storage. */
export function written(afl: string, sql: string, xarray: Step): Steps {
  return { hyperslab: `store(${afl}, result)`, duckdb: `CREATE TABLE result AS ${sql}; CHECKPOINT`, xarray };
}

/** The check of a write. `weight` is an expression in both AFL and SQL. */
export function weighed(weight: string, xarray: Step, table = "result"): Steps {
  return summed(`apply(result, m, double(${weight}))`, `SELECT (${weight})::DOUBLE m FROM ${table}`, xarray);
}
