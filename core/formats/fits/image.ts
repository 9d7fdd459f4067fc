// An image's dimensions are its axes from the last to the first, so that its cells lie in the file's order.

import type { DenseBlock } from "../../model/block.ts";
import { type Box, product, volume } from "../../model/box.ts";
import { boxOfShape, grownSteps } from "../../model/boxes/grid.ts";
import { fail } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Attribute, Dimension } from "../../model/schema.ts";
import { decodedType } from "../cf/conventions.ts";
import { REGION_CELLS } from "../grid/describe.ts";
import { readStrided, rowMajor, type Strided } from "../grid/strided.ts";
import type { ImportFiles } from "../importing/files.ts";
import type { Description, ImportRequest } from "../importing/importer.ts";
import { namesFor } from "../importing/names.ts";
import type { Hdu } from "./hdus.ts";
import { codingOf, decodeNumbers, NUMBER_TYPES, type NumberCoding, type NumberType } from "./numbers.ts";
import { axesOf } from "./wcs.ts";

export interface ImageSource {
  readonly path: string;
  readonly size: number;
  /** One for each attribute. */
  readonly images: readonly { readonly layout: Strided; readonly coding: NumberCoding }[];
}

const UNNAMED = "value";

/** The HDUs have one shape, and the first gives the coordinates. */
export function describeImages(hdus: readonly Hdu[], { path, options }: ImportRequest): Description<ImageSource> {
  const odd = ["columns", "types", "ragged"].find((name) => options[name] !== undefined);
  const [{ header, lengths, number }] = hdus;
  if (odd) fail("argument", `The option ${odd} is for tables, and HDU ${number} of '${path}' is an image`);
  if (lengths.length > LIMITS.dimensions) fail("limit", `'${path}' has more than ${LIMITS.dimensions} axes`);
  const shape = lengths.toReversed();
  const axes = axesOf(header, lengths).reverse();
  const images = hdus.map((hdu) => {
    const stored = NUMBER_TYPES.find(({ bitpix }) => bitpix === hdu.header.number("BITPIX", 0)) as NumberType;
    const coding = codingOf(stored, hdu.header, options.decode === false ? undefined : ["BSCALE", "BZERO", "BLANK"]);
    return { layout: rowMajor(hdu.offset, shape, Math.abs(stored.bitpix) / 8), coding };
  });
  const names = namesFor([...axes.map(({ name }) => name), ...hdus.map(({ name }) => name || UNNAMED)]);
  const attributes = hdus.map((hdu, index): Attribute => {
    const name = names[axes.length + index];
    const units = hdu.header.text("BUNIT");
    return { name, type: decodedType(images[index].coding), nullable: true, properties: units ? { units } : {} };
  });
  const chunk = shape.map(() => 1);
  const region = grownSteps(chunk, shape, REGION_CELLS);
  const dimensions = axes.map(
    ({ coordinates }, axis): Dimension => ({
      name: names[axis],
      low: 0n,
      high: BigInt(shape[axis] - 1),
      chunk: BigInt(region[axis]),
      overlap: 0n,
      coordinates,
    }),
  );
  const source = { path, size: Math.max(...hdus.map(({ end }) => end)), images };
  const bent = names.filter((_, axis) => axes[axis]?.isBent);
  return {
    schema: { attributes, dimensions },
    parts: [{ box: boxOfShape(shape), cells: product(shape), source, tiling: { chunk, region } }],
    notes:
      bent.length > 0
        ? [`The world coordinates of ${bent.join(" and ")} are not linear, so their values are pixel numbers`]
        : [],
  };
}

export async function readImages(
  { path, size, images }: ImageSource,
  box: Box,
  wanted: readonly number[],
  files: ImportFiles,
): Promise<DenseBlock> {
  const file = await files.open(path, size);
  const columns = [];
  for (const { layout, coding } of wanted.map((index) => images[index])) {
    columns.push(decodeNumbers(await readStrided(file, layout, box), coding));
  }
  return { kind: "dense", box, length: volume(box), columns };
}
