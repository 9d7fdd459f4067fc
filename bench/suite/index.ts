import type { Sizes } from "./datasets.ts";
import { mainQueries, otherDataQueries } from "./queries.ts";
import type { Query } from "./query.ts";
import { skyQueries } from "./sky.ts";
import { studies } from "./studies.ts";

/** In the order in which they run. The first part of a name says which table shows it. */
export function suite(sizes: Sizes): Query[] {
  return [...mainQueries(sizes), ...otherDataQueries(sizes), ...studies(sizes), ...skyQueries(sizes)];
}
