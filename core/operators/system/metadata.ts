import { formatDatetime } from "../../model/calendar.ts";
import { formatInCalendar } from "../../model/cf-calendars.ts";
import { printJson } from "../../model/json.ts";
import type { Coordinates, Properties } from "../../model/metadata.ts";
import { type Tick, unpackTicks } from "../../model/ticks.ts";
import { formatValue } from "../../model/value-text.ts";
import { type Row, table } from "../listings.ts";
import type { Operator } from "../operator.ts";
import { anArray } from "../parameters.ts";

const COLUMNS = { kind: "string", name: "string", property: "string", value: "string?" } as const;

export const metadata: Operator = {
  name: "metadata",
  usage: "metadata(array)",
  summary:
    "A cell for each property, such as `units`, that an array's file gave to its dimensions, its attributes, its " +
    "constants and itself. The property `values` sums up a dimension's coordinate values, or is a constant's value.",
  example: "save(build(<v:double>[year=2001:2004], 0), 'years.zarr', format: 'zarr'); metadata(import('years.zarr'))",
  async bind(args, { precision }) {
    const { schema } = await args.next(anArray);
    const rowsOfValues = (kind: string, name: string, own: Coordinates) =>
      rowsOf(kind, name, { values: summaryOf(own, precision), calendar: own.calendar }).concat(
        rowsOf(kind, name, own.properties),
      );
    return table("Metadata", "No", COLUMNS, [
      ...schema.dimensions.flatMap(({ name, coordinates }) =>
        coordinates ? rowsOfValues("dimension", name, coordinates) : [],
      ),
      ...schema.attributes.flatMap(({ name, properties }) => rowsOf("attribute", name, properties)),
      ...(schema.metadata?.constants ?? []).flatMap((constant) => rowsOfValues("constant", constant.name, constant)),
      ...rowsOf("array", "", schema.metadata?.properties),
    ]);
  },
};

function rowsOf(kind: string, name: string, properties: Properties = {}): Row<typeof COLUMNS>[] {
  return Object.entries(properties).flatMap(([property, json]) =>
    json === undefined ? [] : [{ kind, name, property, value: typeof json === "string" ? json : printJson(json) }],
  );
}

const VALUES_SHOWN = 4;

/** As in `90, 89.25, ..., -90`. */
function summaryOf({ type, calendar, ticks }: Coordinates, precision: number): string {
  const textOf = (tick: Tick): string => {
    if (typeof tick !== "number") return String(tick);
    if (type === "datetime") return calendar ? formatInCalendar(tick, calendar) : formatDatetime(BigInt(tick));
    return type === "float" || type === "double" ? formatValue(type, tick, precision) : String(tick);
  };
  const values = unpackTicks(ticks);
  const shown = values.length <= VALUES_SHOWN ? values : [values[0], values[1], "...", values[values.length - 1]];
  return shown.map(textOf).join(", ");
}
