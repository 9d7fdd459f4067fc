import { Buffer } from "node:buffer";
import { allocateValues, type Column, type TextColumn } from "../column.ts";
import { isMissing, isText, type Scalar, type TextType, type Type, type Value } from "../types.ts";
import { take } from "./moves.ts";

/** Fills a text column of known length in rising row order. Rows that are skipped stay empty. */
export class TextBuilder {
  private readonly type: TextType;
  private readonly offsets: Uint32Array;
  private bytes = Buffer.allocUnsafeSlow(256);
  private used = 0;
  private nextRow = 0;

  constructor(type: TextType, length: number) {
    this.type = type;
    this.offsets = new Uint32Array(length + 1);
  }

  set(row: number, text: string): void {
    this.skipTo(row);
    if (this.used + 3 * text.length > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * this.bytes.length + 3 * text.length);
      this.bytes.copy(larger, 0, 0, this.used);
      this.bytes = larger;
    }
    this.used += this.bytes.write(text, this.used, this.type === "string" ? "utf8" : "latin1");
    this.offsets[++this.nextRow] = this.used;
  }

  finish(missing?: Uint8Array): TextColumn {
    this.skipTo(this.offsets.length - 1);
    return {
      type: this.type,
      offsets: this.offsets,
      bytes: new Uint8Array(this.bytes.subarray(0, this.used)),
      missing,
    };
  }

  private skipTo(row: number): void {
    while (this.nextRow < row) this.offsets[++this.nextRow] = this.used;
  }
}

export function columnOf(type: Type, scalars: readonly Scalar[]): Column {
  const missing = scalars.some(isMissing)
    ? Uint8Array.from(scalars, (scalar) => (isMissing(scalar) ? scalar.missing + 1 : 0))
    : undefined;
  if (isText(type)) {
    const builder = new TextBuilder(type, scalars.length);
    for (const [row, scalar] of scalars.entries()) if (typeof scalar === "string") builder.set(row, scalar);
    return builder.finish(missing);
  }
  const values = allocateValues(type, scalars.length);
  const cells: Record<number, Value> = values;
  for (const [row, scalar] of scalars.entries()) if (!isMissing(scalar)) cells[row] = scalar;
  return { type, values, missing };
}

export function constantColumn(type: Type, scalar: Scalar, length: number): Column {
  return take(columnOf(type, [scalar]), new Int32Array(length));
}
