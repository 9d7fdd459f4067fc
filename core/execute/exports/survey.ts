// What a format of full rectangles must know of an array before it writes the first byte.

import type { AggregateCall } from "../../aggregates/index.ts";
import { call } from "../../expression/build.ts";
import { allAttributes, attributeAt } from "../../expression/expression.ts";
import type { Contents } from "../../formats/grid/filling.ts";
import { type Box, MAX_COORDINATE, product } from "../../model/box.ts";
import { boxOfShape } from "../../model/boxes/grid.ts";
import { fail } from "../../model/errors.ts";
import { chunkingOf, type Dimension, isBounded, isDataFrame, type Schema } from "../../model/schema.ts";
import { compareText, isMissing, type Scalar, type Value } from "../../model/types.ts";
import { boxAround } from "../../plan/batches.ts";
import type { Plan } from "../../plan/plan.ts";
import { numberCells } from "../../plan/primitives/number.ts";
import { translate } from "../../plan/primitives/remap.ts";
import type { StoredNode } from "../../plan/primitives/stored.ts";
import { type Arrangement, arrange } from "../exchange/rearrange.ts";
import type { Scheduler } from "../scheduler.ts";
import { cellExtent } from "../sinks/extent.ts";
import { fetchTotals } from "../sinks/fetch.ts";
import { readParts } from "../stages/stored.ts";
import type { Export } from "./index.ts";

export interface Rectangle {
  readonly schema: Schema;
  /** From each dimension's low bound to its high one, or, if it has none, to its last cell. */
  readonly shape: readonly number[];
  /** Its barriers have run, so it may be pulled twice. */
  readonly plan: Plan;
}

export async function rectangleOf(request: Export, scheduler: Scheduler): Promise<Rectangle> {
  const zoned = request.schema.attributes.find(({ type }) => type === "datetimetz");
  if (zoned) fail("type", `The format '${request.format}' has no datetimetz, as '${zoned.name}' is; use togmt`);
  const { schema, plan: given } = isDataFrame(request.schema) ? asVector(request) : request;
  const plan = given.kind === "stored" ? given : await scheduler.resolve(given);
  const isOpen = schema.dimensions.some((own) => !isBounded(own) && !own.labels);
  const extent = isOpen ? await extentOf(plan, scheduler) : undefined;
  const shape = schema.dimensions.map((own, axis) => {
    const length =
      own.labels?.length ?? Number((isBounded(own) ? own.high : (extent?.high[axis] ?? own.low - 1n)) - own.low + 1n);
    if (Number.isSafeInteger(length)) return length;
    return fail("limit", `The dimension '${own.name}' is too long for the format '${request.format}'; use subarray`);
  });
  return { schema, shape, plan };
}

/** The cells, at positions from 0. */
export function fromZero({ schema, plan }: Rectangle): Plan {
  return translate(
    plan,
    schema.dimensions.map(({ low }) => -low),
  );
}

/** Boxes that cover all of its positions, of which it has some, and that follow each other in row-major order. */
export async function inRowMajorOrder(rectangle: Rectangle, scheduler: Scheduler): Promise<Arrangement> {
  const { shape } = rectangle;
  const grid = shape.map((length) => ({ origin: 0n, length: BigInt(length) }));
  const regions = [{ box: boxOfShape(shape), cells: product(shape) }];
  return arrange(
    await scheduler.resolve(fromZero(rectangle)),
    { grid, ordered: true, regions, regionsPerTask: 1 },
    scheduler,
  );
}

function asVector({ schema, plan }: Export): Pick<Export, "schema" | "plan"> {
  const row: Dimension = { ...schema.dimensions[1], name: "row", high: MAX_COORDINATE };
  return { schema: { ...schema, dimensions: [row] }, plan: numberCells(plan, chunkingOf(schema.dimensions)) };
}

async function extentOf(plan: Plan, scheduler: Scheduler): Promise<Box | undefined> {
  if (plan.kind !== "stored") return cellExtent(plan, scheduler);
  return plan.parts.length === 0 ? undefined : boxAround(plan.parts);
}

/** Of the attributes at `wanted`. A stored version's manifests tell; anything else takes a pass over its cells. */
export async function contentsOf(
  { plan, shape }: Rectangle,
  wanted: readonly number[],
  scheduler: Scheduler,
): Promise<Contents[]> {
  if (plan.kind === "stored") return contentsOfTiles(plan, wanted, product(shape), scheduler);
  const calls = wanted.flatMap((index) => {
    const argument = attributeAt(plan.columns, index);
    return (argument.type === "binary" ? ["count"] : ["count", "min", "max"]).map((name) => ({ name, argument }));
  });
  const values = await aggregates(plan, calls, scheduler);
  return wanted.map((index) => {
    const [count, min, max] = values.splice(0, plan.columns[index].type === "binary" ? 1 : 3);
    return { hasGaps: Number(count) < product(shape), min, max };
  });
}

async function contentsOfTiles(node: StoredNode, wanted: readonly number[], positions: number, scheduler: Scheduler) {
  const tiles = wanted.length === 0 ? [] : (await readParts(node.parts, scheduler)).flat();
  const isBelow = (a: Value, b: Value): boolean =>
    typeof a === "string" || typeof b === "string" ? compareText(`${a}`, `${b}`) < 0 : a < b;
  return wanted.map((column): Contents => {
    const { index, fallback } = node.wanted[column];
    const filled = tiles.flatMap(({ cells, columns }) => {
      const { nulls, min, max } =
        columns.at(index) ?? (isMissing(fallback) ? { nulls: cells } : { nulls: 0, min: fallback, max: fallback });
      return nulls < cells ? [{ values: cells - nulls, bounds: [min, max] }] : [];
    });
    const hasGaps = filled.reduce((total, { values }) => total + values, 0) < positions;
    const bounds = filled.flatMap((tile) => tile.bounds);
    if (bounds.length === 0 || !bounds.every((bound) => bound !== undefined)) return { hasGaps };
    return {
      hasGaps,
      min: bounds.reduce((a, b) => (isBelow(b, a) ? b : a)),
      max: bounds.reduce((a, b) => (isBelow(a, b) ? b : a)),
    };
  });
}

/** By the index of each column of strings, the bytes of its longest. */
export async function longestStrings(plan: Plan, scheduler: Scheduler): Promise<Map<number, number>> {
  const strings = allAttributes(plan.columns).filter(({ type }) => type === "string");
  const calls = strings.map((string) => ({ name: "max", argument: call("strlen", [string]) }));
  const lengths = await aggregates(plan, calls, scheduler);
  return new Map(strings.map(({ index }, at) => [index, Number(lengths[at] ?? 0)]));
}

/** Each pass reads only its own columns, and a loop over thousands of them would take minutes to compile. */
const CALLS_IN_A_PASS = 96;

export async function aggregates(plan: Plan, calls: readonly AggregateCall[], scheduler: Scheduler) {
  const totals: Scalar[] = [];
  for (let start = 0; start < calls.length; start += CALLS_IN_A_PASS) {
    const some = calls.slice(start, start + CALLS_IN_A_PASS);
    totals.push(...(await fetchTotals(plan, some, scheduler)));
  }
  return totals.map((scalar) => (isMissing(scalar) ? undefined : scalar));
}
