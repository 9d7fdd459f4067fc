// PNG pictures and heat maps in text. The workers average the cells down to pixels, and then one of them paints those.

import { call, cast } from "../../expression/build.ts";
import { attributeAt, constant } from "../../expression/expression.ts";
import { utf8 } from "../../formats/ascii.ts";
import { levelsOf, type Scale } from "../../formats/pictures/colours.ts";
import { type Frame, frameOf, pixelsOf, type Side } from "../../formats/pictures/frame.ts";
import { drawHeatMap, fitted, type HeatMap } from "../../formats/pictures/heat-map.ts";
import { MOST_PIXELS, type PictureOptions, pictureOptionsIn } from "../../formats/pictures/options.ts";
import { encodePng } from "../../formats/pictures/png.ts";
import { toSparse } from "../../model/block.ts";
import type { Box } from "../../model/box.ts";
import type { FixedColumn } from "../../model/column.ts";
import { fail } from "../../model/errors.ts";
import { offsetsFrom } from "../../model/int64.ts";
import { isDataFrame } from "../../model/schema.ts";
import { isNumeric } from "../../model/types.ts";
import type { Share } from "../../plan/batches.ts";
import type { Plan } from "../../plan/plan.ts";
import { map } from "../../plan/primitives/map.ts";
import { reduce } from "../../plan/primitives/reduce.ts";
import { shared } from "../../plan/primitives/shared.ts";
import type { Scheduler } from "../scheduler.ts";
import { cellExtent } from "../sinks/extent.ts";
import type { Workspace } from "../workspace.ts";
import type { Export, Exporter } from "./index.ts";
import { aggregates, rectangleOf } from "./survey.ts";

/** An old terminal's, less a line for the prompt. */
const [COLUMNS, LINES] = [80, 23];

/** It shows all of the array's bounds, with a pixel for each cell if there is room. */
export const PNG_EXPORTER: Exporter = {
  async *stream(request, scheduler) {
    const options = pictureOptionsIn(request.options, "png");
    const index = drawnAttribute(request);
    const { shape, plan } = await rectangleOf(request, scheduler);
    if (shape.includes(0)) fail("value", "The array has no cells, and so no size for a picture");
    const { dimensions } = request.schema;
    const box = {
      low: dimensions.map(({ low }) => low),
      high: dimensions.map(({ low }, axis) => low + BigInt(shape[axis] - 1)),
    };
    const { across, down } = frameOf(dimensions, box, "png");
    const { width = MOST_PIXELS, height = MOST_PIXELS } = options;
    const step = Math.ceil(Math.max(across.length / width, down.length / height));
    const frame = { across: { ...across, step }, down: { ...down, step } };
    yield await painted({ ...(await pixelsIn(plan, index, frame, options, scheduler)), frame }, scheduler);
  },
};

/** It shows the box around the cells, as large as there is room for. */
export const HEAT_MAP_EXPORTER: Exporter = {
  async *stream(request, scheduler) {
    const options = pictureOptionsIn(request.options, "heatmap");
    const index = drawnAttribute(request);
    const { schema, precision } = request;
    const cells = await scheduler.resolve(request.plan);
    const box = await cellExtent(cells, scheduler);
    if (!box) return yield utf8("The array has no cells\n");
    const { width: columns = COLUMNS, height: lines = LINES, colors = 0 } = options;
    const { frame, size } = fitted(frameOf(schema.dimensions, box, "heatmap"), { columns, lines });
    const text = {
      attribute: schema.attributes[index],
      dimensions: schema.dimensions,
      size,
      columns,
      colors,
      precision,
    };
    const pixels = await pixelsIn(cells, index, frame, options, scheduler);
    if (Number.isNaN(pixels.scale.max)) yield utf8("The array has no value that can be drawn\n");
    else yield await painted({ ...pixels, frame, text }, scheduler);
  },
};

function drawnAttribute({ schema, format }: Export): number {
  const name = format.split(":")[0];
  if (isDataFrame(schema))
    fail("schema", `The format '${name}' draws two dimensions, and a data frame has none; use redimension`);
  const index = schema.attributes.findIndex(({ type }) => isNumeric(type) || type === "bool");
  return index >= 0 ? index : fail("type", `The format '${name}' draws numbers, and no attribute holds any`);
}

/** A cell for each pixel that has a value, which is the mean of the finite ones under it. */
async function pixelsIn(cells: Plan, index: number, frame: Frame, options: PictureOptions, scheduler: Scheduler) {
  const sides = [frame.down, frame.across];
  const value = cast(attributeAt(cells.columns, index), "double");
  const finite = map(cells, [value], [call("<=", [call("abs", [value]), constant("double", Number.MAX_VALUE)])]);
  const axes = sides.map(({ axis, low, step }) => ({ from: axis, origin: low, step: BigInt(step) }));
  const means = reduce(finite, axes, [{ name: "avg", argument: attributeAt(finite.columns, 0) }]);
  const mean = attributeAt(means.columns, 0);
  const shown = options.log ? map(means, [mean], [call(">", [mean, constant("double", 0)])]) : means;
  const plan = await scheduler.resolve(shared(shown));
  const ends = await aggregates(
    plan,
    ["min", "max"].map((name) => ({ name, argument: mean })),
    scheduler,
  );
  const [least, most] = ends.map((end) => Number(end ?? Number.NaN));
  const { min = Math.min(least, options.max ?? least), max = Math.max(most, min), log: isLog = false } = options;
  const box: Box = {
    low: sides.map(({ low }) => low),
    high: sides.map((side) => side.low + BigInt(pixelsOf(side) - 1)),
  };
  return { plan, box, scale: { min, max, isLog } };
}

interface Painting {
  readonly frame: Frame;
  readonly scale: Scale;
  /** Without it, a PNG. */
  readonly text?: Omit<HeatMap, "frame" | "scale">;
}

async function painted({ plan, box, ...painting }: Painting & { plan: Plan; box: Box }, scheduler: Scheduler) {
  const cells = pixelsOf(painting.frame.across) * pixelsOf(painting.frame.down);
  const [bytes] = await scheduler.tasks.all(
    "paint",
    scheduler.orders(plan, [[{ box, cells }]], () => painting),
  );
  return bytes;
}

export async function paint(
  { frame, scale, text, ...share }: Share & Painting,
  workspace: Workspace,
): Promise<Uint8Array> {
  const { across, down } = frame;
  const width = pixelsOf(across);
  const picture = new Uint8Array(width * pixelsOf(down));
  for await (const block of workspace.stream(share)) {
    const { coordinates, columns } = toSparse(block);
    const [rows, places] = [pixelsAt(coordinates[0], down), pixelsAt(coordinates[1], across)];
    const levels = levelsOf((columns[0] as FixedColumn).values as Float64Array, scale);
    for (let i = 0; i < levels.length; i++) picture[rows[i] * width + places[i]] = levels[i];
  }
  return text ? utf8(drawHeatMap(picture, { ...text, frame, scale })) : encodePng(picture, width, scale);
}

function pixelsAt(coordinates: BigInt64Array, side: Side): Float64Array {
  const pixels = offsetsFrom(coordinates, side.low);
  const last = pixelsOf(side) - 1;
  if (side.isReversed) for (let i = 0; i < pixels.length; i++) pixels[i] = last - pixels[i];
  return pixels;
}
