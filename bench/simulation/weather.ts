// The array that is simulated: global maps of 4-byte values that do not compress, one to a chunk and to a tile.

import type { Box } from "../../core/model/box.ts";

export const [ROWS, COLUMNS, CELL_BYTES] = [721, 1440, 4];
export const MAP_CELLS = ROWS * COLUMNS;
export const MAP_BYTES = MAP_CELLS * CELL_BYTES;
export const SERIES_SIDE = 10;

export const asMaps = (maps: number): string =>
  `<v:float not null>[t=0:${maps - 1}:0:1; y=0:${ROWS - 1}:0:${ROWS}; x=0:${COLUMNS - 1}:0:${COLUMNS}]`;

const asSeries = (maps: number): string =>
  `<v:float not null>[t=0:${maps - 1}:0:${maps}; y=0:${ROWS - 1}:0:${SERIES_SIDE}; x=0:${COLUMNS - 1}:0:${SERIES_SIDE}]`;

export function boxOfMaps(first: number, count: number): Box {
  return { low: [BigInt(first), 0n, 0n], high: [first + count - 1, ROWS - 1, COLUMNS - 1].map(BigInt) };
}

export const QUERIES = {
  scan: () => "aggregate(filter(A, v > 0.5), sum(v))",
  mean: () => "store(aggregate(A, avg(v), y, x), Mean)",
  rechunk: (maps: number) => `store(repart(A, ${asSeries(maps)}), Series)`,
};

export type QueryName = keyof typeof QUERIES;
