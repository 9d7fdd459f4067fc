import { type Column, columnLength, isTextColumn, scalarAt, type TextColumn } from "../../../model/column.ts";
import { columnOf, constantColumn } from "../../../model/columns/builder.ts";
import type { Attribute } from "../../../model/schema.ts";
import { isFloat, isInteger, isMissing, isNumeric, isText, NULL, type Type } from "../../../model/types.ts";
import { EXACT_DIGITS } from "../../../model/value-text.ts";
import { canConvert, conform } from "../../conversion.ts";
import { reject } from "../../importing/files.ts";
import { isValidText } from "../../text-columns.ts";
import { decimalsAs } from "./decimals.ts";
import { floatsOfHalves, type Meaning, retyped, splitTimes, textsOfUuids, typesFor } from "./meanings.ts";

/** Whether all values of `raw` survive in `type`, which is one of those for their meaning. */
export function holds(type: Type, raw: Column, meaning: Meaning): boolean {
  if (meaning.kind === "decimal") return decimalsAs(type, raw, meaning) !== undefined;
  return type !== "string" || !isTextColumn(raw) || isValidText(raw);
}

/** The stored values as those of `target`. What it cannot hold is refused. */
export function converted(raw: Column, meaning: Meaning, target: Attribute): Column {
  const { name, type } = target;
  const column = natural(raw, meaning, type);
  if (isTextColumn(column) && isText(type)) {
    if (type === "string" && !isValidText(column)) reject(`the column ${name} has text that is not valid UTF-8`);
    return { ...column, type };
  }
  if (column.type === type) return column;
  if (!canConvert(column.type, type))
    reject(`the column ${name} is of type ${column.type}, which cannot become ${type}`);
  if (column.type === "double" && type === "string") return shortestTexts(column);
  const result = conform(column, { ...target, nullable: true }, EXACT_DIGITS, (_, message) => reject(message));
  if (isNumeric(column.type) && (isInteger(type) || (isFloat(type) && isInteger(column.type)))) {
    checkNothingLost(column, result, name);
  }
  return result;
}

/** In the type that the meaning calls for; where that leaves a choice, in the one that leads to `wanted`. */
function natural(raw: Column, meaning: Meaning, wanted: Type): Column {
  switch (meaning.kind) {
    case "plain":
      return retyped(raw, meaning.type);
    case "bytes":
      return raw;
    case "null":
      return constantColumn(wanted, NULL, columnLength(raw));
    case "half":
      return floatsOfHalves(raw as TextColumn);
    case "uuid":
      return textsOfUuids(raw as TextColumn);
    case "decimal": {
      const via = isFloat(wanted)
        ? "double"
        : wanted === "int64" && typesFor(meaning)[0] === wanted
          ? wanted
          : "string";
      return decimalsAs(via, raw, meaning, true) ?? natural(raw, meaning, "string");
    }
    default:
      return splitTimes(raw, meaning)[0];
  }
}

function shortestTexts(column: Column): Column {
  const scalars = Array.from({ length: columnLength(column) }, (_, row) => scalarAt(column, row));
  return columnOf(
    "string",
    scalars.map((scalar) => (isMissing(scalar) ? scalar : String(scalar))),
  );
}

function checkNothingLost(before: Column, after: Column, name: string): void {
  if (isTextColumn(before) || isTextColumn(after)) return;
  for (let row = 0; row < before.values.length; row++) {
    // A number and a bigint compare exactly.
    const isChanged = before.values[row] < after.values[row] || before.values[row] > after.values[row];
    if (isChanged && !before.missing?.[row]) reject(`${before.values[row]} is not a valid ${after.type} for ${name}`);
  }
}
