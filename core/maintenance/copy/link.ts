// A session with one end of a copy, as the one who copies sees it: whole objects and messages, not pieces.

import { Buffer } from "node:buffer";
import { collect, mapAhead } from "../../execute/ahead.ts";
import { concatBytes } from "../../model/columns/moves.ts";
import type { ByteRange } from "../../ports.ts";
import { getDocument, type ObjectSource } from "../../storage/stored-object.ts";
import { type CopyEnd, type Message, PIECE_BYTES, SESSION_MS, type Subject } from "./protocol.ts";

const PIECES_UNDER_WAY = 2;

export class Link implements ObjectSource {
  private readonly end: CopyEnd;
  private readonly session: string;
  private readonly signal?: AbortSignal;
  private nextPiece = 0;

  /** The session lasts as long as `work`. */
  static async during<T>(end: CopyEnd, signal: AbortSignal | undefined, work: (link: Link) => Promise<T>): Promise<T> {
    const session = await end.open();
    // If renewals keep failing the session ends, and the next call says so.
    const timer = setInterval(() => end.renew(session).catch(() => undefined), SESSION_MS / 4);
    try {
      return await work(new Link(end, session, signal));
    } finally {
      clearInterval(timer);
      await end.close(session).catch(() => undefined);
    }
  }

  private constructor(end: CopyEnd, session: string, signal?: AbortSignal) {
    this.end = end;
    this.session = session;
    this.signal = signal;
  }

  async get(key: string, range?: ByteRange): Promise<Uint8Array> {
    const { offset, length } = range ?? { offset: 0, length: Number.POSITIVE_INFINITY };
    const pieces: Uint8Array[] = [];
    for (let done = 0; done < length; done += PIECE_BYTES) {
      this.signal?.throwIfAborted();
      const wanted = { offset: offset + done, length: Math.min(PIECE_BYTES, length - done) };
      pieces.push(await this.end.read(this.session, key, wanted));
      if (pieces[pieces.length - 1].length < wanted.length) break;
    }
    return concatBytes(pieces);
  }

  async describe<T>(subject: Subject): Promise<T> {
    return getDocument(this, await this.end.describe(this.session, subject), (json: T) => json);
  }

  /** Gives the numbers of the pieces. */
  upload(bytes: Uint8Array): Promise<number[]> {
    const starts = Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) }, (_, index) => index * PIECE_BYTES);
    const uploadPiece = async (start: number): Promise<number> => {
      this.signal?.throwIfAborted();
      const piece = this.nextPiece++;
      await this.end.upload(this.session, piece, bytes.subarray(start, start + PIECE_BYTES));
      return piece;
    };
    return collect(mapAhead(starts, PIECES_UNDER_WAY, uploadPiece));
  }

  /** Gives the number by which later messages refer to it. */
  async send(message: Message): Promise<number> {
    const pieces = await this.upload(Buffer.from(JSON.stringify(message)));
    await this.end.deliver(this.session, pieces);
    return pieces[0];
  }
}
