import { closeSync, fdatasync, fsync, write, writev, writevSync } from "node:fs";
import { promisify } from "node:util";
import { MAX_TRANSFER } from "./disk.ts";

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The disk is set to work on so many bytes while the next are made and written. */
const FLUSH_BYTES = 4 << 20;

const writeOne = promisify(write);
const writeMany = promisify(writev);
const flushData = promisify(fdatasync);
const flushAll = promisify(fsync);

/** Closes `file`, whatever happens. */
export async function writeChunks(file: number, chunks: Chunks, { durable }: { durable: boolean }): Promise<void> {
  const flusher = durable ? new Flusher(file) : undefined;
  try {
    for await (const chunk of Array.isArray(chunks) ? await writeAtOnce(file, chunks, durable) : chunks) {
      for (let at = 0; at < chunk.length; ) {
        flusher?.keepUp();
        const { bytesWritten } = await writeOne(file, chunk, at, Math.min(chunk.length - at, MAX_TRANSFER));
        flusher?.count(bytesWritten);
        at += bytesWritten;
      }
    }
    await flusher?.finish();
  } finally {
    await flusher?.rest();
    closeSync(file);
  }
}

/** Gives what one call did not write. If it is made directly, a sync can start before the thread is busy again. */
async function writeAtOnce(file: number, chunks: readonly Uint8Array[], isDirect: boolean): Promise<Uint8Array[]> {
  if (chunks.length === 0) return [];
  let done = isDirect ? writevSync(file, chunks) : (await writeMany(file, chunks)).bytesWritten;
  return chunks.flatMap((chunk) => {
    done -= chunk.length;
    return done < 0 ? [chunk.subarray(Math.max(0, chunk.length + done))] : [];
  });
}

/** Makes a file durable as it grows, so that little is left to wait for at its end. */
class Flusher {
  private readonly file: number;
  private unflushed = 0;
  /** One that has failed stays, since the system reports a lost write only once. */
  private flushing?: Promise<void>;

  constructor(file: number) {
    this.file = file;
  }

  count(bytes: number): void {
    this.unflushed += bytes;
  }

  keepUp(): void {
    if (this.flushing || this.unflushed < FLUSH_BYTES) return;
    this.unflushed = 0;
    this.flushing = flushData(this.file).then(() => {
      this.flushing = undefined;
    });
    this.rest();
  }

  async finish(): Promise<void> {
    if (this.flushing) await this.flushing;
    await flushAll(this.file);
  }

  /** Until the file is no longer in use, whatever the outcome. */
  async rest(): Promise<void> {
    await this.flushing?.catch(() => undefined);
  }
}
