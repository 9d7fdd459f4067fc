// From the variables of a file to the schema of one array.

import { MAX_COORDINATE, product } from "../../model/box.ts";
import { boxOfShape, grownSteps } from "../../model/boxes/grid.ts";
import { fail } from "../../model/errors.ts";
import type { Constant, Coordinates } from "../../model/metadata.ts";
import type { Attribute, Dimension } from "../../model/schema.ts";
import { decodedType } from "../cf/conventions.ts";
import type { Description, ImportRequest, Tiling } from "../importing/importer.ts";
import { listedAtLength } from "../importing/listing.ts";
import { namesFor } from "../importing/names.ts";
import { type Dataset, pathOf, type Variable } from "./dataset.ts";
import { Interpreter, type Meaning } from "./meanings.ts";
import {
  type Axis,
  axesOf,
  isCoordinate,
  placesAmong,
  selectVariables,
  widestOf,
  withDimensions,
} from "./selection.ts";
import type { Slot, SlotReader } from "./slots.ts";

export const REGION_CELLS = 2 ** 20;
const ONE_CELL: readonly Axis[] = [{ name: "dim_0", length: 1 }];

export async function describeDataset<Storage>(
  dataset: Dataset<Storage>,
  request: ImportRequest,
  reader: SlotReader<Storage>,
): Promise<Description<readonly Slot<Storage>[]>> {
  const chosen = selectVariables(dataset, request);
  checkReadable(chosen, request);
  const widest = widestOf(chosen);
  const axes = axesOf(widest).length > 0 ? axesOf(widest) : ONE_CELL;
  const interpreter = new Interpreter(request, reader);
  const { coordinates, constants, unfit, used } = await companionsOf(chosen, axes, dataset, interpreter);

  const meanings: (Meaning<Storage> & { wish: string })[] = [];
  for (const variable of [...chosen, ...unfit]) {
    for (const meaning of await interpreter.meaningsOf(variable, placesAmong(axes, variable) ?? [], "attribute")) {
      meanings.push({ ...meaning, wish: wishOf(variable, meaning.slot, dataset.variables.length === 1) });
    }
  }
  const wishes = [...axes.map(({ name }) => name), ...meanings.map(({ wish }) => wish)];
  const names = namesFor(wishes);
  const attributes = meanings.map(({ slot, properties }, index): Attribute => {
    return { name: names[axes.length + index], type: decodedType(slot.decoding), nullable: true, properties };
  });
  const shape = axes.map(({ length }) => length);
  const tiling = tilingOf(widest, shape);
  const dimensions = shape.map((length, axis): Dimension => {
    const high = length === 0 ? MAX_COORDINATE : BigInt(length - 1);
    const chunk = BigInt(tiling.region[axis]);
    return { name: names[axis], low: 0n, high, chunk, overlap: 0n, coordinates: coordinates[axis] };
  });
  const properties = interpreter.keepable(
    { ...dataset.groups.get(""), ...dataset.groups.get(widest.group) },
    "the file",
  );

  const source = meanings.map(({ slot }) => slot);
  const renamed = wishes.flatMap((wish, at) => (wish === names[at] ? [] : `'${wish}' is named ${names[at]}`));
  const left = dataset.variables.filter((variable) => !used.has(variable)).map(withDimensions);
  return {
    schema: { attributes, dimensions, metadata: { properties, constants } },
    parts: shape.includes(0) ? [] : [{ box: boxOfShape(shape), cells: product(shape), source, tiling }],
    notes: [
      ...(dataset.notes ?? []),
      ...decodingNotes(source),
      ...interpreter.notes,
      ...(renamed.length > 0 ? [listedAtLength(renamed)] : []),
      ...(left.length > 0 ? [`Left out: ${listedAtLength(left)}. Choose others with variables: or group:`] : []),
    ],
  };
}

function checkReadable(chosen: readonly Variable[], { path }: ImportRequest): void {
  const others = chosen.filter(({ contents }) => typeof contents !== "string").map(pathOf);
  const advice = others.length > 0 ? `. To go without it, give variables: '${others.join(", ")}'` : "";
  for (const { contents, ...variable } of chosen) {
    if (typeof contents === "string")
      fail("file", `Cannot import '${pathOf(variable)}' of '${path}': ${contents}${advice}`);
  }
}

/** The variables that describe the chosen ones. Coordinates that do not fit a schema become attributes. */
async function companionsOf<Storage>(
  chosen: readonly Variable<Storage>[],
  axes: readonly Axis[],
  { variables }: Dataset<Storage>,
  interpreter: Interpreter<Storage>,
) {
  const { group } = widestOf(chosen);
  const inScope = variables
    .filter(
      (each) => typeof each.contents !== "string" && (each.group === "" || `${group}/`.startsWith(`${each.group}/`)),
    )
    .sort((a, b) => b.group.length - a.group.length);
  const used = new Set(chosen);
  const unfit: Variable<Storage>[] = [];
  const coordinates: (Coordinates | undefined)[] = [];
  for (const axis of axes) {
    const variable = inScope.find((each) => isCoordinate(each) && placesAmong([axis], each));
    coordinates.push(variable && (await interpreter.coordinatesOf(variable)));
    if (!variable || used.has(variable)) continue;
    used.add(variable);
    if (coordinates.at(-1)) continue;
    unfit.push(variable);
    interpreter.notes.add(
      `The values of '${variable.name}' are too many or too odd for coordinates, so they are an attribute`,
    );
  }
  const constants: Constant[] = [];
  for (const variable of inScope.filter(
    (each) => each.group === group && !used.has(each) && axesOf(each).length === 0,
  )) {
    const value = await interpreter.coordinatesOf(variable);
    if (!value) continue;
    constants.push({ ...value, name: variable.name });
    used.add(variable);
  }
  return { coordinates, constants, unfit, used };
}

/** The fields of a file's only variable need not carry its name. */
function wishOf(variable: Variable, { field }: Slot<unknown>, isAlone: boolean): string {
  if (field.name === "") return isCoordinate(variable) ? `${variable.name}_value` : variable.name;
  return isAlone ? field.name : `${variable.name}_${field.name}`;
}

/** Regions follow the file, so that each of its chunks is decoded once, and neighbouring bytes are read together. */
function tilingOf({ chunk: own, isColumnMajor }: Variable, shape: readonly number[]): Tiling {
  const chunk = shape.map((length, axis) => Math.max(1, Math.min(length, own?.[axis] ?? 1)));
  // An empty dimension is one that grows.
  const room = shape.map((length) => length || REGION_CELLS);
  if (!isColumnMajor) return { chunk, region: grownSteps(chunk, room, REGION_CELLS) };
  return { chunk, region: grownSteps(chunk, room.toReversed(), REGION_CELLS).reverse() };
}

function decodingNotes(slots: readonly Slot<unknown>[]): string[] {
  const note = (text: string, test: (decoding: Slot<unknown>["decoding"]) => unknown): string[] => {
    const names = slots.filter(({ decoding }) => test(decoding)).map(({ name }) => `'${name}'`);
    return names.length === 0 ? [] : [`${text}: ${listedAtLength(names)}`];
  };
  return [
    ...note("Unpacked by scale_factor and add_offset", ({ packing }) => packing),
    ...note("Fill values are nulls in", ({ fills }) => fills.length > 0),
    ...note("Read as times", ({ time }) => time),
  ];
}
