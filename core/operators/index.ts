import { AGGREGATION } from "./aggregation/index.ts";
import { ALGEBRA } from "./algebra/index.ts";
import { ARRAYS } from "./arrays/index.ts";
import { CELLS } from "./cells/index.ts";
import { FILES } from "./files/index.ts";
import { JOINS } from "./joins/index.ts";
import { LOADS } from "./loads/index.ts";
import type { Operator } from "./operator.ts";
import { ORDERING } from "./ordering/index.ts";
import { mapReduce } from "./scripts/map-reduce.ts";
import { SHAPE } from "./shape/index.ts";
import { SKY } from "./sky/index.ts";
import { SYSTEM } from "./system/index.ts";

/** By the headings of the manual. */
export const OPERATOR_FAMILIES: ReadonlyMap<string, readonly Operator[]> = new Map([
  ["Arrays and versions", ARRAYS],
  ["Files", FILES],
  ["Loads on upload", LOADS],
  ["Cells", CELLS],
  ["Shape", SHAPE],
  ["Joins", JOINS],
  ["Aggregation", AGGREGATION],
  ["Order", ORDERING],
  ["Linear algebra", ALGEBRA],
  ["The sky", SKY],
  ["Scripts", [mapReduce]],
  ["System", SYSTEM],
]);

export const OPERATORS: ReadonlyMap<string, Operator> = new Map(
  [...OPERATOR_FAMILIES.values()].flat().map((operator) => [operator.name, operator]),
);
