// What a variable's stored values mean: as attributes, or as the coordinates of a dimension.

import { product } from "../../model/box.ts";
import { boxOfShape, grownSteps } from "../../model/boxes/grid.ts";
import { type Column, columnLength, scalarAt } from "../../model/column.ts";
import { fitsSchema } from "../../model/coordinates.ts";
import { fail } from "../../model/errors.ts";
import { printJson } from "../../model/json.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Coordinates, Properties } from "../../model/metadata.ts";
import { packTicks, type Tick } from "../../model/ticks.ts";
import { isMissing, isNumeric } from "../../model/types.ts";
import { decodedProperties, decodedType, decodingOf } from "../cf/conventions.ts";
import { decode } from "../cf/decode.ts";
import { isTimeUnits, parseTimeUnits } from "../cf/time-units.ts";
import type { ImportRequest } from "../importing/importer.ts";
import { pathOf, type Variable } from "./dataset.ts";
import { typeOf } from "./items.ts";
import { axesOf } from "./selection.ts";
import type { Slot, SlotReader } from "./slots.ts";

export interface Meaning<Storage> {
  readonly slot: Slot<Storage>;
  readonly properties: Properties;
}

/** A variable is taken for times if this many of its first values are. */
const TIMES_TRIED = 2 ** 18;

export class Interpreter<Storage> {
  readonly notes = new Set<string>();
  private readonly request: ImportRequest;
  private readonly reader: SlotReader<Storage>;

  constructor(request: ImportRequest, reader: SlotReader<Storage>) {
    this.request = request;
    this.reader = reader;
  }

  /** One for each field. Only coordinates can be in a model's calendar. */
  async meaningsOf(variable: Variable<Storage>, places: readonly number[], role: "attribute" | "coordinates") {
    const { contents: stored, singles } = variable;
    const { path, options } = this.request;
    if (typeof stored === "string") fail("file", `Cannot import '${pathOf(variable)}' from '${path}': ${stored}`);
    const meanings: Meaning<Storage>[] = [];
    for (const field of stored.item.fields) {
      const name = field.name === "" ? pathOf(variable) : `${pathOf(variable)}.${field.name}`;
      const given = this.keepable({ ...field.properties, ...variable.properties }, `'${name}'`);
      const decoding = decodingOf(typeOf(field.element), options.decode === false ? {} : given, singles);
      const plain = { name, stored, field, places, decoding };
      if (options.decode === false) meanings.push({ slot: plain, properties: given });
      else {
        const slot = options.times === false ? plain : await this.withTimes(plain, variable, given, role);
        meanings.push({ slot, properties: decodedProperties(given, slot.decoding) });
      }
    }
    return meanings;
  }

  /** Of a variable with one dimension or none. Nothing if the schema cannot hold its values exactly. */
  async coordinatesOf(variable: Variable<Storage>): Promise<Coordinates | undefined> {
    const shape = axesOf(variable).map(({ length }) => length);
    const { contents } = variable;
    if (typeof contents === "string" || contents.item.fields.length > 1) return undefined;
    if (product(shape) > LIMITS.coordinates) return undefined;
    const [{ slot, properties }] = await this.meaningsOf(variable, [...shape.keys()], "coordinates");
    const type = decodedType(slot.decoding);
    if (!isNumeric(type) && type !== "datetime" && type !== "string") return undefined;
    const values = shape.includes(0) ? [] : ticksIn((await this.reader.read([slot], boxOfShape(shape))).columns[0]);
    const ticks = values && packTicks(values);
    if (!ticks || !fitsSchema(ticks)) return undefined;
    return { type, calendar: slot.decoding.time?.calendar, origin: 0n, ticks, properties };
  }

  /** Without those that are too large for a schema. */
  keepable(properties: Properties, owner: string): Properties {
    const fits = ([name, json = null]: [string, Properties[string]]): boolean => {
      const isSmall = printJson(json).length <= LIMITS.propertyLength;
      if (!isSmall) this.notes.add(`The property '${name}' of ${owner} is too long, and was left out`);
      return isSmall;
    };
    return Object.fromEntries(Object.entries(properties).filter(fits));
  }

  private async withTimes(slot: Slot<Storage>, variable: Variable, properties: Properties, role: string) {
    const { units, calendar = "standard" } = properties;
    if (!isTimeUnits(units) || !isNumeric(slot.decoding.stored)) return slot;
    const stays = (reason: string): Slot<Storage> => {
      this.notes.add(`'${slot.name}' stays in ${units}, as ${reason}`);
      return slot;
    };
    const time = parseTimeUnits(units, String(calendar));
    if (!time) return stays(`those give no date in the calendar '${calendar}'`);
    if (time.calendar && role === "attribute") return stays(`a datetime cannot be in the calendar '${calendar}'`);
    const timed = { ...slot, decoding: { ...slot.decoding, time } };
    const { shape } = variable;
    if (shape.includes(0)) return timed;
    const most = role === "attribute" ? TIMES_TRIED : LIMITS.coordinates;
    const oneCell = shape.map(() => 1);
    const [first] = await this.reader.readRaw([slot], boxOfShape(grownSteps(oneCell, shape, most)));
    return decode(first, timed.decoding)
      ? timed
      : stays("not all of its values are whole seconds that a datetime holds");
  }
}

function ticksIn(column: Column): Tick[] | undefined {
  const ticks: Tick[] = [];
  for (let row = 0; row < columnLength(column); row++) {
    const scalar = scalarAt(column, row);
    const tick =
      isMissing(scalar) || Number.isNaN(scalar) ? null : typeof scalar === "string" ? scalar : Number(scalar);
    if (
      typeof tick === "number" &&
      !(typeof scalar === "bigint" ? Number.isSafeInteger(tick) : Number.isFinite(tick))
    ) {
      return undefined;
    }
    ticks.push(tick);
  }
  return ticks;
}
