import { type Buffer, isUtf8 } from "node:buffer";
import { SECONDS_PER_DAY } from "../../model/calendar.ts";
import { type Column, unlessClear, viewValues } from "../../model/column.ts";
import { byteWidth, isText, packZoned, type Type, unpackZoned } from "../../model/types.ts";
import { excerpt } from "../reading/problems.ts";
import { Output } from "../writing/output.ts";
import type { Entry } from "./template.ts";

/** Where one entry's values lie among records of equal size. */
interface Run extends Pick<Entry, "nullable"> {
  readonly start: number;
  readonly stride: number;
  readonly width: number;
}

/** The values of one entry, in the template's own type. */
export class RawColumn {
  private readonly type: Type;
  private readonly data = new Output();
  private readonly missing = new Output();
  private readonly ends = new Output();

  constructor(type: Type) {
    this.type = type;
    this.ends.uint32(0);
  }

  /** Gives the cause if the bytes are no value, and then adds nothing. */
  add(bytes: Buffer, start: number, end: number, isPadded: boolean): string | undefined {
    if (this.type === "string") {
      let last = isPadded ? start : Math.max(start, end - 1);
      if (isPadded) while (last < end && bytes[last] !== 0) last++;
      if (last < end && bytes[last] !== 0)
        return `The string ${excerpt(bytes, start, end)} does not end in a zero byte`;
      if (!holdsUtf8(bytes, start, last)) return `${excerpt(bytes, start, last)} is not valid UTF-8`;
      this.data.copy(bytes, start, last);
    } else if (this.type === "datetimetz") {
      const packed = zonedAt(bytes, start);
      if (packed === undefined) return "The time or its offset is out of range for a datetimetz";
      this.data.reserve(8);
      this.data.length = this.data.bytes.writeBigInt64LE(packed, this.data.length);
    } else if (this.type === "bool") this.data.byte(bytes[start] === 0 ? 0 : 1);
    else this.data.copy(bytes, start, end);
    this.endRow(0);
    return undefined;
  }

  /** Adds `count` numbers whose flags are sound. */
  addRun(bytes: Buffer, { start, stride, nullable, width }: Run, count: number): void {
    const { data, missing } = this;
    missing.zeros(count);
    for (let row = 0, first = missing.length - count; nullable && row < count; row++) {
      missing.bytes[first + row] = bytes[start + row * stride] + 1; // `PRESENT` wraps round to 0.
    }
    data.reserve(count * width);
    const [from, to] = [bytes, data.bytes].map((all) => new DataView(all.buffer, all.byteOffset, all.length));
    let next = data.length;
    for (let row = 0, at = start + Number(nullable); row < count; row++, at += stride, next += width) {
      if (width === 8) to.setInt32(next + 4, from.getInt32(at + 4, true), true);
      if (width >= 4) to.setInt32(next, from.getInt32(at, true), true);
      else for (let i = 0; i < width; i++) to.setUint8(next + i, from.getUint8(at + i));
    }
    data.length = next;
  }

  /** `mark` is what `missing` holds. */
  addNone(mark: number): void {
    if (!isText(this.type)) this.data.zeros(byteWidth(this.type));
    this.endRow(mark);
  }

  finish(): Column {
    const { type } = this;
    const missing = unlessClear(this.missing.finish());
    if (!isText(type)) return { type, values: viewValues(type, this.data.finish()), missing };
    return { type, offsets: new Uint32Array(this.ends.finish().buffer), bytes: this.data.finish(), missing };
  }

  private endRow(mark: number): void {
    this.missing.byte(mark);
    if (this.type === "string" || this.type === "binary") this.ends.uint32(this.data.length);
  }
}

/** Needs no view of the bytes while they are ASCII. */
function holdsUtf8(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] >= 0x80) return isUtf8(bytes.subarray(at, end));
  return true;
}

function zonedAt(bytes: Buffer, at: number): bigint | undefined {
  const offset = bytes.readBigInt64LE(at + 8);
  if (offset < -SECONDS_PER_DAY || offset > SECONDS_PER_DAY) return undefined;
  const utcSeconds = bytes.readBigInt64LE(at) - offset;
  const packed = packZoned(utcSeconds, Number(offset));
  return unpackZoned(packed).utcSeconds === utcSeconds ? packed : undefined;
}
