import type { ArrayRecord } from "../../catalog/records.ts";
import { cellExtent } from "../../execute/sinks/extent.ts";
import { MAX_COORDINATE } from "../../model/box.ts";
import { coordinatesWithin } from "../../model/coordinates.ts";
import type { Span } from "../../model/errors.ts";
import { maxOf, minOf } from "../../model/int64.ts";
import { checkCoordinates, chunkingOf, type Dimension, isDataFrame, type Schema } from "../../model/schema.ts";
import { catalogPosition } from "../../model/sky/catalog.ts";
import { clip } from "../../plan/primitives/clip.ts";
import { numberCells } from "../../plan/primitives/number.ts";
import { translate } from "../../plan/primitives/remap.ts";
import type { Arguments } from "../arguments.ts";
import { asDataFrame } from "../data-frames.ts";
import { dimension } from "../fields.ts";
import type { ArrayValue, Context, Operator } from "../operator.ts";
import { aBoolean, aDimensionOf, anArray } from "../parameters.ts";
import { asSkyCatalog } from "../sky/catalog.ts";
import { aStoredArray, filledBox, latestVersion } from "../stored-arrays.ts";
import { insertInto, schemaAfterInsert } from "./insert.ts";
import { written } from "./target.ts";

export const append: Operator = {
  name: "append",
  usage: "append(array, name [, dimension] [, grow: bool])",
  summary:
    "Adds cells to a stored array or data frame. They move along the dimension to just after its last filled coordinate, and keep their other coordinates. " +
    "With `grow` its high bound rises to make room, which is the default if it has coordinate values. " +
    "A sky catalog takes the rows of any array with its attributes, and puts each in its cell.",
  example: "create array A<v:int64>[i]; append(build(<v:int64>[k=5:6], k), A); append(A, A); scan(A)",
  macro: true,
  role: "write",
  async bind(args, context) {
    const given = await args.next(anArray);
    const array = await args.next(aStoredArray);
    const { span } = args;
    const axis = takeAxis(array.schema, args);
    const grow = args.keyword(aBoolean, "grow");
    args.finish();
    const position = catalogPosition(array.schema);
    if (position) return appendToCatalog(given, array, position, span, context);
    return appendTo(given, array, { axis, grow, span }, context);
  },
};

export interface Appending {
  readonly axis: number;
  /** Whether the high bound rises as far as it must. By default it does on a dimension with coordinate values. */
  readonly grow?: boolean;
  readonly span: Span;
}

export async function appendTo(
  given: ArrayValue,
  array: ArrayRecord,
  { axis, grow, span }: Appending,
  context: Context,
): Promise<ArrayValue> {
  const source = shapedLike(array.schema, given);
  const own = array.schema.dimensions[axis];
  const unmoved = schemaAfterInsert(array.schema, along(source.schema, axis, { coordinates: undefined }), span);
  if (context.dry) return written(unmoved, array, source.plan);

  const cells = await context.scheduler.resolve(source.plan);
  const extent = await cellExtent(cells, context.scheduler);
  if (!extent) return insertInto(array, unmoved, cells, context);
  const filled = filledBox(await latestVersion(array, context));
  const start = filled ? filled.high[axis] + 1n : own.low;
  const shifts = extent.low.map((low, each) => (each === axis ? start - low : 0n));
  const end = minOf(MAX_COORDINATE, extent.high[axis] + shifts[axis]);
  const high = (grow ?? own.coordinates) ? maxOf(own.high, end) : own.high;
  const before = coordinatesWithin(own.coordinates, own.low, start - 1n);
  const after = coordinatesWithin(
    source.schema.dimensions[axis].coordinates,
    extent.low[axis],
    extent.high[axis],
    shifts[axis],
  );
  const schema = schemaAfterInsert(
    along(array.schema, axis, { high, coordinates: before }),
    along(source.schema, axis, { coordinates: after }),
    span,
  );
  for (const [each, dimension] of schema.dimensions.entries()) {
    checkCoordinates(dimension, extent.low[each] + shifts[each], extent.high[each] + shifts[each], span);
  }
  return insertInto(array, schema, translate(clip(cells, extent), shifts), context);
}

/** Each row goes to the cell of its position, and lines up behind the rows that any cell has. */
async function appendToCatalog(
  given: ArrayValue,
  array: ArrayRecord,
  position: readonly number[],
  span: Span,
  context: Context,
): Promise<ArrayValue> {
  const schema = schemaAfterInsert(array.schema, { ...given.schema, dimensions: array.schema.dimensions }, span);
  const { plan } = asSkyCatalog(given, position, span);
  if (context.dry) return written(schema, array, plan);
  const filled = filledBox(await latestVersion(array, context));
  return insertInto(array, schema, translate(plan, [0n, filled ? filled.high[1] + 1n : 0n]), context);
}

function along(schema: Schema, axis: number, changes: Partial<Dimension>): Schema {
  return {
    ...schema,
    dimensions: schema.dimensions.map((own, each) => (each === axis ? { ...own, ...changes } : own)),
  };
}

function takeAxis(target: Schema, args: Arguments): number {
  const { name, dimensions } = target;
  if (isDataFrame(target) || catalogPosition(target)) return dimensions.length - 1;
  const axis = args.optional(aDimensionOf(target)) ?? (dimensions.length === 1 ? 0 : undefined);
  if (axis === undefined) return args.misuse(`needs to know along which dimension of '${name}' to add the cells`);
  if (dimensions[axis].labels) args.misuse(`cannot extend the string dimension '${dimensions[axis].name}'`);
  return axis;
}

/** An array's cells go to a data frame as rows, in result order. A data frame's rows go to an array as a vector. */
function shapedLike(target: Schema, { schema, plan }: ArrayValue): ArrayValue {
  if (isDataFrame(target) && !isDataFrame(schema)) return asDataFrame({ schema, plan });
  if (isDataFrame(schema) && target.dimensions.length === 1) {
    const dimensions = [dimension(target.dimensions[0].name, 0n, MAX_COORDINATE)];
    return { schema: { ...schema, dimensions }, plan: numberCells(plan, chunkingOf(schema.dimensions)) };
  }
  return { schema, plan };
}
