// What the benchmark is made of: datasets and queries, each phrased for the engines that take part.

/** By the name of each one's folder, with its name in a table. */
export const ENGINES = {
  hyperslab: "Hyperslab",
  duckdb: "DuckDB",
  xarray: "xarray",
  tiledb: "TileDB",
  numpy: "NumPy",
  astropy: "Astropy",
  node: "Node",
};
export type Engine = keyof typeof ENGINES;

/** A function of a module in bench/peers. */
export interface PythonCall {
  readonly module: string;
  readonly name: string;
  readonly args: readonly unknown[];
}

/** Statements in the engine's own language, or a call. */
export type Step = string | PythonCall;
export type Steps = { readonly [E in Engine]?: Step };

/** Rows of numbers. */
export type Answer = number[][];

export interface Dataset {
  /** An engine makes each name once, so whatever else the data depends on belongs in the name or in the `place`. */
  readonly name: string;
  /** An engine that has no step makes do with what the first one makes, such as a file. */
  readonly make: Steps;
}

export interface Query {
  readonly name: string;
  readonly needs: readonly Dataset[];
  readonly run: Steps;
  /** A second phrasing, where the faster one depends on the size. The better figures count. */
  readonly alternative?: Steps;
  /** For a query that writes `result`: what is compared in place of its output. It is not timed. */
  readonly check?: Steps;
  /** The query, perhaps of no peer, whose answer this one must have. */
  readonly sameAs?: string;
  /** Queries with the same one are timed side by side, as the engines of one query are. */
  readonly contest?: string;
  /**
   * Repeats it for all of the time allowed. V8 lets garbage pile up for a while, so peaks of memory are comparable only after
   * as long a time at work; and it takes hundreds of requests to compile a server's code.
   */
  readonly fillsTheTime?: boolean;
  /** Keeps its data in a folder of this name, apart from the rest. */
  readonly place?: string;
  /** How Hyperslab is reached, if not as a library with its default settings. */
  readonly through?: "smallCache" | "server" | "command";
}

/** Gives the calls of one module. */
export function python(module: string): (name: string, ...args: unknown[]) => PythonCall {
  return (name, ...args) => ({ module, name, args });
}

export function enginesOf(steps: Steps | typeof ENGINES): Engine[] {
  return Object.keys(steps) as Engine[];
}
