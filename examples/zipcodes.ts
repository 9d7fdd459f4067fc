// The demo's data and queries: the postal codes of the United States, counted on a one-degree grid.

import { fileURLToPath } from "node:url";

export const ZIPCODES_CSV = fileURLToPath(new URL("../node_modules/vega-datasets/data/zipcodes.csv", import.meta.url));

/** In the order in which they run. `path` is the file as the database knows it. */
export function zipcodeQueries(path: string) {
  return {
    create: `create array zipcodes
  <zip:string, latitude:double, longitude:double, city:string, state:string, county:string> [row=0:*]`,
    load: `load(zipcodes, '${path.replace(/['\\]/g, "\\$&")}', -2, 'csv:l')`,
    grid: `store(
  redimension(
    apply(zipcodes, lat, int64(floor(latitude)), lon, int64(floor(longitude))),
    <codes:uint64> [lat=-90:90; lon=-180:180],
    count(*) as codes),
  grid)`,
    totals: "aggregate(grid, count(*) as cells, sum(codes) as points, max(codes) as most)",
    crowded: "filter(grid, codes >= 350)",
    view: "between(grid, 16, -127, 50, -64)",
  };
}
