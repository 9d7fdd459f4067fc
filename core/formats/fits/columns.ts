// The columns of a binary table. Each element of a vector, and each half of a complex number, is a field of its own.

import { product } from "../../model/box.ts";
import { type Column, unlessClear } from "../../model/column.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Type } from "../../model/types.ts";
import { decodedType } from "../cf/conventions.ts";
import { columnOfField, fieldBytes } from "../grid/items.ts";
import { reject } from "../importing/files.ts";
import type { Field, UnfitField } from "../tables/columnar/importer.ts";
import type { Header } from "./cards.ts";
import { codingOf, decodeNumbers, NUMBER_TYPES, type NumberCoding } from "./numbers.ts";

/** Where a field lies in each row, and how it is written. */
export interface Place {
  readonly offset: number;
  readonly size: number;
  readonly coding: NumberCoding | "text" | "logical" | { readonly bit: number };
}

export interface FitsColumn {
  readonly title: string;
  readonly units: string;
  readonly fields: readonly (Field<Place> | UnfitField)[];
}

const FORM = /^(\d*)([LXBIJKAEDCMPQ])(.*)$/;
const BYTES: Record<string, number> = {
  L: 1,
  X: 1 / 8,
  A: 1,
  B: 1,
  I: 2,
  J: 4,
  K: 8,
  E: 4,
  D: 8,
  C: 8,
  M: 16,
  P: 8,
  Q: 16,
};
const HALVES: Record<string, string | undefined> = { C: "E", M: "D" };
export const MOST_COLUMNS = 999;
export const [TRUE, FALSE] = [..."TF"].map((letter) => letter.charCodeAt(0));

export function columnsOf(header: Header, rowBytes: number, isDecoded: boolean): FitsColumn[] {
  const count = header.count("TFIELDS");
  if (count > MOST_COLUMNS) reject(`its table claims ${count} columns`);
  let end = 0;
  const columns = Array.from({ length: count }, (_, index): FitsColumn => {
    const number = index + 1;
    const form = header.text(`TFORM${number}`);
    const [, digits, letter, rest] =
      FORM.exec(form.toUpperCase()) ?? reject(`TFORM${number} is '${form}', which is no type`);
    const repeat = Number(digits || 1);
    const offset = end;
    end += Math.ceil(repeat * BYTES[letter]);
    const title = header.text(`TTYPE${number}`) || `column${number}`;
    const fields = repeat === 0 ? [] : fieldsOf({ title, number, letter, rest, repeat, offset }, header, isDecoded);
    return { title, units: header.text(`TUNIT${number}`), fields };
  });
  return end <= rowBytes ? columns : reject(`its columns take ${end} bytes, but NAXIS1 gives a row ${rowBytes}`);
}

interface Declaration {
  readonly title: string;
  readonly number: number;
  readonly letter: string;
  /** What follows the letter. */
  readonly rest: string;
  readonly repeat: number;
  readonly offset: number;
}

function fieldsOf(column: Declaration, header: Header, isDecoded: boolean): FitsColumn["fields"] {
  const { title, number, letter, offset } = column;
  if (letter === "P" || letter === "Q") return [{ header: title, unfit: "an array of variable length" }];
  const lengths = lengthsOf(column, header.text(`TDIM${number}`));
  const parts = HALVES[letter] ? ["_real", "_imag"] : [""];
  const size = letter === "A" ? (lengths.shift() as number) : BYTES[letter] / parts.length;
  if (product(lengths) * parts.length > LIMITS.attributes) {
    return [{ header: title, unfit: `a vector of ${product(lengths)} elements` }];
  }
  const stored = NUMBER_TYPES.find((each) => each.letter === (HALVES[letter] ?? letter));
  const scaling = isDecoded ? ([`TSCAL${number}`, `TZERO${number}`, `TNULL${number}`] as const) : undefined;
  const numbers = stored && codingOf(stored, header, scaling);
  const type: Type = numbers ? decodedType(numbers) : letter === "A" ? "string" : "bool";
  const elements = (product(lengths) === 1 ? [] : lengths).reduceRight(
    (names, length) => names.flatMap((name) => Array.from({ length }, (_, at) => `${name}_${at}`)),
    [title],
  );
  return elements
    .flatMap((name) => parts.map((part) => name + part))
    .map((name, at): Field<Place> => {
      const coding = numbers ?? (letter === "X" ? { bit: 7 - (at % 8) } : letter === "A" ? "text" : "logical");
      const place = { offset: offset + Math.floor(at * size), size: Math.ceil(size), coding } as const;
      return { header: name, nullable: true, meaning: { kind: "plain", type }, place };
    });
}

/** The one that varies fastest comes first, which for text is the length of each string. */
function lengthsOf({ letter, rest, repeat }: Declaration, declared: string): number[] {
  const lengths = declared.match(/\d+/g)?.map(Number) ?? [];
  if (lengths.length > 0 && product(lengths) > 0 && product(lengths) <= repeat) return lengths;
  const width = letter === "A" && /^\d+$/.test(rest) ? Number(rest) : 0;
  return width > 0 && width < repeat ? [width, Math.floor(repeat / width)] : [repeat];
}

export function readField(rows: Uint8Array, rowBytes: number, { offset, size, coding }: Place): Column {
  const field = { name: "", offset, element: { kind: "bytes", size, ending: "spaces" } } as const;
  const bytes = fieldBytes(rows, rowBytes, field);
  if (coding === "text") return columnOfField(endedAtNul(bytes, size), size, { ...field, offset: 0 });
  if (coding !== "logical" && "stored" in coding) return decodeNumbers(bytes, coding);
  const [values, missing] = [new Uint8Array(bytes.length), new Uint8Array(bytes.length)];
  if (coding !== "logical") for (let row = 0; row < bytes.length; row++) values[row] = (bytes[row] >> coding.bit) & 1;
  else {
    for (let row = 0; row < bytes.length; row++) {
      values[row] = Number(bytes[row] === TRUE);
      missing[row] = Number(bytes[row] !== TRUE && bytes[row] !== FALSE);
    }
  }
  return { type: "bool", values, missing: unlessClear(missing) };
}

/** Anything may follow the NUL that ends a string. */
function endedAtNul(padded: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(padded.length);
  for (let start = 0; start < padded.length; start += size) {
    for (let at = start; at < start + size && padded[at] !== 0; at++) bytes[at] = padded[at];
  }
  return bytes;
}
