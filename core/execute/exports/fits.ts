// FITS gives all sizes in its headers, so the planner surveys the cells first. The workers then encode them.

import { cast } from "../../expression/build.ts";
import { attributeAt } from "../../expression/expression.ts";
import { paddingAfter } from "../../formats/fits/cards.ts";
import { encodePixels, imageHeader, type Typing, typingOf } from "../../formats/fits/image-writer.ts";
import { encodeTableRows, type FitsField, fitsFieldFor, tableHeaders } from "../../formats/fits/table-writer.ts";
import { valuesOnAxis } from "../../formats/tables/axis-values.ts";
import { fieldsOf, isTable, type SheetField, sheetOf } from "../../formats/tables/sheet.ts";
import { toDense } from "../../model/blocks/assemble.ts";
import { inChunkOrder } from "../../model/blocks/chunk-order.ts";
import { product } from "../../model/box.ts";
import { isTextColumn } from "../../model/column.ts";
import { fail } from "../../model/errors.ts";
import { sequence } from "../../model/int64.ts";
import { type Chunking, chunkingOf, type Dimension, isDataFrame, type Schema } from "../../model/schema.ts";
import { tickCount, unpackTicks } from "../../model/ticks.ts";
import { isInteger, isNumeric } from "../../model/types.ts";
import type { Share } from "../../plan/batches.ts";
import { map } from "../../plan/primitives/map.ts";
import { checkSize } from "../dispatcher.ts";
import { arrange } from "../exchange/rearrange.ts";
import type { Scheduler } from "../scheduler.ts";
import { cellSpread } from "../sinks/extent.ts";
import { MOST_RUNS_UNDER_WAY } from "../sinks/render.ts";
import type { Workspace } from "../workspace.ts";
import type { Export, Exporter } from "./index.ts";
import { contentsOf, inRowMajorOrder, longestStrings, type Rectangle, rectangleOf } from "./survey.ts";
import { optionsIn } from "./tables.ts";

export const FITS_EXPORTER: Exporter = {
  stream(request, scheduler) {
    const { schema, options } = request;
    const { flags, placement } = optionsIn(options, "fits", ["image", "table"]);
    const isRows = isDataFrame(schema) || isTable(schema) || unfitForImages(schema) !== undefined;
    if (!flags.has("image") && (isRows || flags.size > 0)) {
      return table(request, fieldsOf(schema, placement, flags.has("plain")), scheduler);
    }
    return flags.size > 1 ? fail("argument", "A FITS image takes no further options") : images(request, scheduler);
  },
};

const unfitForImages = ({ attributes }: Schema) => attributes.find(({ type }) => !isNumeric(type) && type !== "bool");

/** By the index of each attribute that may need a mark for its nulls. */
async function surveyOf(rectangle: Rectangle, wanted: (type: string) => boolean, scheduler: Scheduler) {
  const indices = rectangle.schema.attributes.flatMap(({ type }, index) => (wanted(type) ? [index] : []));
  const found = await contentsOf(rectangle, indices, scheduler);
  return new Map(indices.map((index, at) => [index, found[at]]));
}

async function* images(request: Export, scheduler: Scheduler): AsyncGenerator<Uint8Array> {
  const unfit = unfitForImages(request.schema);
  if (unfit)
    fail("type", `A FITS image holds numbers, and '${unfit.name}' is a ${unfit.type}; use the format 'fits:table'`);
  const rectangle = await rectangleOf(request, scheduler);
  const { schema, shape, plan } = rectangle;
  checkSize(product(shape), scheduler.resources.settings);
  const contents = await surveyOf(rectangle, (type) => isInteger(type) || type === "bool", scheduler);
  const typings = schema.attributes.map((attribute, index) => typingOf(attribute, contents.get(index)));
  for (const [index, typing] of typings.entries()) {
    yield imageHeader(schema, shape, index, typing);
    if (shape.includes(0)) continue;
    const pixels = map(plan, [cast(attributeAt(plan.columns, index), typing.type)]);
    const arranged = await inRowMajorOrder({ ...rectangle, plan: pixels }, scheduler);
    const orders = scheduler.orders(arranged.plan, arranged.batches, () => ({ typing }));
    yield* padded(scheduler.tasks.stream("encodeFits", orders, MOST_RUNS_UNDER_WAY));
  }
}

async function* table({ schema, plan: given }: Export, shown: readonly SheetField[], scheduler: Scheduler) {
  const plan = await scheduler.resolve(given);
  const rows = (await cellSpread(plan, scheduler))?.cells ?? 0;
  const contents = await surveyOf({ schema, plan, shape: [rows] }, isInteger, scheduler);
  const longest = await longestStrings(plan, scheduler);
  const fields = shown.map((field) =>
    "index" in field.source
      ? fitsFieldFor(field, contents.get(field.source.index), longest.get(field.source.index))
      : fieldOfAxis(field, field.source.dimension),
  );
  yield tableHeaders(schema, fields, rows);
  const order = chunkingOf(schema.dimensions);
  const arranged = await arrange(plan, { grid: order, ordered: true, regionsPerTask: 1 }, scheduler);
  const orders = scheduler.orders(arranged.plan, arranged.batches, () => ({ fields, order }));
  yield* padded(scheduler.tasks.stream("encodeFits", orders, MOST_RUNS_UNDER_WAY));
}

/** The schema has all of a dimension's labels or coordinate values, and any position may lack one. */
function fieldOfAxis(field: SheetField, dimension: Dimension): FitsField {
  const { low, labels, coordinates } = dimension;
  const count = labels?.length ?? tickCount(coordinates?.ticks ?? []);
  const values = valuesOnAxis(dimension, sequence(coordinates?.origin ?? low, count));
  if (isTextColumn(values)) {
    const longest = values.offsets.reduce((most, end, at, ends) => Math.max(most, end - (ends[at - 1] ?? end)), 0);
    return fitsFieldFor(field, undefined, longest);
  }
  const known = unpackTicks(coordinates?.ticks ?? [])
    .filter((tick) => typeof tick === "number")
    .sort((a, b) => a - b);
  return fitsFieldFor(field, { hasGaps: field.nullable, min: known.at(0), max: known.at(-1) });
}

async function* padded(replies: AsyncIterable<readonly Uint8Array[]>): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  for await (const pieces of replies) {
    for (const piece of pieces) bytes += piece.length;
    yield* pieces;
  }
  yield new Uint8Array(paddingAfter(bytes));
}

type Encoding = { readonly typing: Typing } | { readonly fields: readonly FitsField[]; readonly order: Chunking };

export async function encodeFits(input: Share & Encoding, workspace: Workspace): Promise<Uint8Array[]> {
  const pieces: Uint8Array[] = [];
  for (const box of input.boxes) {
    const block = await workspace.read(input.plan, box);
    pieces.push(
      "typing" in input
        ? encodePixels(toDense(block, box), input.typing)
        : encodeTableRows(sheetOf(inChunkOrder(block, input.order), input.fields), input.fields),
    );
  }
  return pieces;
}
