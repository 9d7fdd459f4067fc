import { formatInCalendar } from "../../model/cf-calendars.ts";
import { type Column, int64Column } from "../../model/column.ts";
import { columnOf } from "../../model/columns/builder.ts";
import { take } from "../../model/columns/moves.ts";
import { offsetsFrom } from "../../model/int64.ts";
import type { Coordinates } from "../../model/metadata.ts";
import type { Dimension } from "../../model/schema.ts";
import { unpackTicks } from "../../model/ticks.ts";
import { isWide, NULL } from "../../model/types.ts";

/** What the positions stand for: labels, coordinate values, or just themselves. */
export function valuesOnAxis({ low, labels, coordinates }: Dimension, positions: BigInt64Array): Column {
  const known: Pick<Coordinates, "type" | "origin" | "ticks" | "calendar"> | undefined = labels
    ? { type: "string", origin: low, ticks: labels }
    : coordinates;
  if (!known) return int64Column(positions);
  const { type, origin, calendar } = known;
  const scalars = unpackTicks(known.ticks).map((tick) => {
    if (tick === null) return NULL;
    return calendar ? formatInCalendar(Number(tick), calendar) : isWide(type) ? BigInt(tick) : tick;
  });
  const offsets = offsetsFrom(positions, origin);
  const rows = new Int32Array(offsets.length);
  for (let i = 0; i < rows.length; i++)
    rows[i] = offsets[i] >= 0 && offsets[i] < scalars.length ? offsets[i] : scalars.length;
  return take(columnOf(calendar ? "string" : type, [...scalars, NULL]), rows);
}
