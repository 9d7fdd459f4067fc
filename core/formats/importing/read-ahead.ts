import type { ByteRange } from "../../ports.ts";
import type { ExactSource } from "./files.ts";

/** Answers small reads that lie close together from one larger one. */
export class ReadAhead implements ExactSource {
  readonly path: string;
  readonly size: number;
  /** The least that it reads at a time. */
  ahead: number;
  private readonly file: ExactSource;
  private offset = 0;
  private bytes: Uint8Array = new Uint8Array(0);

  constructor(file: ExactSource, ahead: number) {
    this.path = file.path;
    this.size = file.size;
    this.file = file;
    this.ahead = ahead;
  }

  async read({ offset, length }: ByteRange): Promise<Uint8Array> {
    const start = offset - this.offset;
    if (start >= 0 && length >= 0 && start + length <= this.bytes.length)
      return this.bytes.subarray(start, start + length);
    const longer = length < 0 ? length : Math.max(length, Math.min(this.ahead, this.size - offset));
    const bytes = await this.file.read({ offset, length: longer });
    this.offset = offset;
    this.bytes = bytes;
    return bytes.subarray(0, length);
  }
}
