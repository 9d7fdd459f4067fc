// From Arrow's types to what they mean and how they are laid out.

import type { Field as ArrowField, DataType, IntType } from "@uwdata/flechette";
import { DateUnit, Precision, Type, UnionMode } from "@uwdata/flechette/src/constants.js";
import type { FixedType, IntegerType } from "../../model/types.ts";
import type { Field, UnfitField } from "../tables/columnar/importer.ts";
import type { Meaning, TimeUnit } from "../tables/columnar/meanings.ts";

export type Layout =
  | { readonly kind: "null" | "bits" | "views" }
  | { readonly kind: "values"; readonly type: FixedType }
  | { readonly kind: "items"; readonly width: number }
  | { readonly kind: "offsets"; readonly width: 4 | 8 };

/** How many of each come before a column in a batch. Each column of views has more buffers, which the batch counts. */
export interface Position {
  readonly nodes: number;
  readonly buffers: number;
  readonly views: number;
}

export interface Place extends Position {
  readonly layout: Layout;
  /** If the batch has only indices, and the layout is that of the dictionary. */
  readonly dictionary?: { readonly id: number; readonly indices: IntegerType };
}

export const FIRST: Position = { nodes: 0, buffers: 0, views: 0 };
/** By Arrow's number for each. */
export const TIME_UNITS: readonly TimeUnit[] = ["s", "ms", "us", "ns"];

const UNFIT = new Map<number, string>([
  ...[Type.List, Type.LargeList, Type.ListView, Type.LargeListView, Type.FixedSizeList].map(
    (id) => [id, "a nested list"] as const,
  ),
  [Type.Struct, "a nested struct"],
  [Type.Map, "a nested map"],
  [Type.Union, "a union"],
  [Type.Interval, "a calendar interval"],
  [Type.RunEndEncoded, "run-end encoded"],
]);

export function fieldsOf(fields: readonly ArrowField[]): (Field<Place> | UnfitField)[] {
  let next = FIRST;
  return fields.map(({ name, type, nullable, metadata }) => {
    const header = name ?? "";
    const position = next;
    next = after(next, type);
    const isIndexed = type.typeId === Type.Dictionary;
    const valueType = isIndexed ? type.dictionary : type;
    const form = formOf(valueType, metadata?.get("ARROW:extension:name"));
    if (!form) return { header, unfit: UNFIT.get(valueType.typeId) ?? "of an unknown type" };
    const { layout, ...rest } = form;
    const dictionary = isIndexed ? { id: type.id, indices: integerOf(type.indices) } : undefined;
    return {
      ...rest,
      header,
      nullable: nullable || layout.kind === "null",
      place: { ...position, layout, dictionary },
    };
  });
}

const integerOf = ({ signed, bitWidth }: IntType): IntegerType => `${signed ? "int" : "uint"}${bitWidth}`;

interface Form extends Pick<Field, "meaning" | "properties"> {
  readonly layout: Layout;
}

function formOf(type: DataType, extension: string | undefined): Form | undefined {
  const plain = (stored: FixedType, meaning: Meaning = { kind: "plain", type: stored }): Form => ({
    layout: { kind: "values", type: stored },
    meaning,
  });
  const text: Meaning = { kind: "plain", type: "string" };
  const binary: Meaning = { kind: "plain", type: "binary" };
  switch (type.typeId) {
    case Type.Null:
      return { layout: { kind: "null" }, meaning: { kind: "null" } };
    case Type.Bool:
      return { layout: { kind: "bits" }, meaning: { kind: "plain", type: "bool" } };
    case Type.Int:
      return plain(integerOf(type));
    case Type.Float:
      if (type.precision === Precision.HALF) return { layout: { kind: "items", width: 2 }, meaning: { kind: "half" } };
      return plain(type.precision === Precision.SINGLE ? "float" : "double");
    case Type.Decimal: {
      const { bitWidth, precision, scale } = type;
      const meaning = { kind: "decimal", precision, scale, isBigEndian: false } as const;
      return Math.abs(scale) > 100 ? undefined : { layout: { kind: "items", width: bitWidth / 8 }, meaning };
    }
    case Type.Date:
      return type.unit === DateUnit.DAY
        ? plain("int32", { kind: "date" })
        : plain("int64", { kind: "timestamp", unit: "ms" });
    case Type.Timestamp: {
      const unit = TIME_UNITS[type.unit];
      const properties = { resolution: unit, ...(type.timezone && { timezone: type.timezone }) };
      return { ...plain("int64", { kind: "timestamp", unit }), properties };
    }
    case Type.Time:
      return { ...plain(`int${type.bitWidth}`), properties: { units: `${TIME_UNITS[type.unit]} since midnight` } };
    case Type.Duration:
      return { ...plain("int64"), properties: { units: TIME_UNITS[type.unit] } };
    case Type.Utf8:
    case Type.Binary:
      return { layout: { kind: "offsets", width: 4 }, meaning: type.typeId === Type.Utf8 ? text : binary };
    case Type.LargeUtf8:
    case Type.LargeBinary:
      return { layout: { kind: "offsets", width: 8 }, meaning: type.typeId === Type.LargeUtf8 ? text : binary };
    case Type.Utf8View:
    case Type.BinaryView:
      return { layout: { kind: "views" }, meaning: type.typeId === Type.Utf8View ? text : binary };
    case Type.FixedSizeBinary: {
      const isUuid = extension === "arrow.uuid" && type.stride === 16;
      return { layout: { kind: "items", width: type.stride }, meaning: isUuid ? { kind: "uuid" } : binary };
    }
    default:
      return undefined;
  }
}

function after({ nodes, buffers, views }: Position, type: DataType): Position {
  const hasViews = type.typeId === Type.Utf8View || type.typeId === Type.BinaryView;
  const own = { nodes: nodes + 1, buffers: buffers + buffersOf(type), views: views + Number(hasViews) };
  const children: readonly ArrowField[] = "children" in type ? type.children : [];
  return children.reduce((position, child) => after(position, child.type), own);
}

function buffersOf(type: DataType): number {
  switch (type.typeId) {
    case Type.Null:
    case Type.RunEndEncoded:
      return 0;
    case Type.Struct:
    case Type.FixedSizeList:
      return 1;
    case Type.Union:
      return type.mode === UnionMode.Dense ? 2 : 1;
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Binary:
    case Type.LargeBinary:
    case Type.ListView:
    case Type.LargeListView:
      return 3;
    default:
      return 2;
  }
}
