import { Buffer } from "node:buffer";
import { fail } from "../../model/errors.ts";

const MAX_BYTES = 2 ** 31 - 1;

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer);

/** Bytes in the making. A writer may `reserve` room and then fill `bytes` itself, or by words through `view`. */
export class Output {
  bytes: Buffer;
  view: DataView;
  length = 0;

  constructor(expectedBytes = 256) {
    this.bytes = Buffer.allocUnsafeSlow(Math.min(expectedBytes, MAX_BYTES));
    this.view = viewOf(this.bytes);
  }

  reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.grow(this.length + count);
  }

  byte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  /** A loop, since most copies are a few bytes long and `set` would need a view for each. */
  copy(from: Uint8Array, start = 0, end = from.length): void {
    this.reserve(end - start);
    const { bytes } = this;
    let at = this.length;
    for (let i = start; i < end; i++) bytes[at++] = from[i];
    this.length = at;
  }

  append(from: Uint8Array): void {
    this.reserve(from.length);
    this.bytes.set(from, this.length);
    this.length += from.length;
  }

  zeros(count: number): void {
    this.reserve(count);
    for (let i = 0; i < count; i++) this.bytes[this.length++] = 0;
  }

  uint32(value: number): void {
    this.reserve(4);
    this.length = this.bytes.writeUInt32LE(value, this.length);
  }

  /** Quicker than `text` for a few characters. */
  ascii(text: string): void {
    this.reserve(text.length);
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) bytes[length + i] = text.charCodeAt(i);
    this.length += text.length;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  /** Nothing may be written after this. It copies only if that frees much. */
  finish(): Uint8Array {
    const { bytes, length } = this;
    const written = new Uint8Array(bytes.buffer, 0, length);
    if (2 * length < bytes.length) return written.slice();
    // The rest was never initialised, and would go wherever the buffer does.
    bytes.fill(0, length);
    return written;
  }

  private grow(needed: number): void {
    if (needed > MAX_BYTES) fail("limit", "One piece of a file takes more than 2 GB");
    const larger = Buffer.allocUnsafeSlow(Math.min(Math.max(needed, 2 * this.bytes.length), MAX_BYTES));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}
