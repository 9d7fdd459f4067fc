// What the destination remembers between calls: pieces as they came, and what it made of each message.
// All is written once, so nothing that has been verified can be swapped.

import { collect, mapAhead } from "../../execute/ahead.ts";
import { deserialize, serialize } from "../../execute/serial.ts";
import { scratchOf } from "../../execute/task.ts";
import { concatBytes } from "../../model/columns/moves.ts";
import { fail } from "../../model/errors.ts";
import { isNotFound, type ObjectStore } from "../../ports.ts";
import type { Reference } from "./protocol.ts";

const READS_UNDER_WAY = 16;
/** So a message, or the tiles that it lists, may take a gigabyte. */
const MOST_PIECES = 256;

export class Staging {
  private readonly objects: ObjectStore;
  private readonly prefix: string;

  constructor(objects: ObjectStore, session: string) {
    this.objects = objects;
    this.prefix = scratchOf(session);
  }

  keysOf(pieces: readonly number[]): string[] {
    if (pieces.length === 0 || pieces.length > MOST_PIECES || !pieces.every(Number.isSafeInteger)) {
      fail("argument", `Expected the numbers of 1 to ${MOST_PIECES} pieces`);
    }
    return pieces.map((piece) => `${this.prefix}piece-${piece}`);
  }

  async putPiece(piece: number, bytes: Uint8Array): Promise<void> {
    await this.objects.put(this.keysOf([piece])[0], bytes);
  }

  async join(pieces: readonly number[]): Promise<Uint8Array> {
    const read = async (key: string, index: number) =>
      (await this.find(key)) ?? fail("argument", `Piece ${pieces[index]} has not been uploaded`);
    return concatBytes(await collect(mapAhead(this.keysOf(pieces), READS_UNDER_WAY, read)));
  }

  async keep(name: string, value: unknown): Promise<void> {
    await this.objects.put(this.prefix + name, serialize(value));
  }

  async recall<T>(name: string): Promise<T | undefined> {
    const bytes = await this.find(this.prefix + name);
    return bytes && deserialize<T>(bytes);
  }

  /** Gives a function that looks up any of `references` in the lists kept as `KIND-MESSAGE`. */
  async resolver<T>(kind: string, references: readonly Reference[]): Promise<(reference: Reference) => T> {
    const recall = async (message: number) =>
      [message, Number.isSafeInteger(message) ? await this.recall<T[]>(`${kind}-${message}`) : []] as const;
    const messages = new Set(references.map(([message]) => message));
    const lists = new Map(await collect(mapAhead(messages, READS_UNDER_WAY, recall)));
    return ([message, index]) =>
      (Number.isInteger(index) && lists.get(message)?.[index]) ||
      fail("argument", `Message ${message} has no ${kind} numbered ${index}`);
  }

  async clear(): Promise<void> {
    await this.objects.delete((await collect(this.objects.list(this.prefix))).map(({ key }) => key));
  }

  private find(key: string): Promise<Uint8Array | undefined> {
    return this.objects.get(key).catch((error: unknown) => {
      if (isNotFound(error)) return undefined;
      throw error;
    });
  }
}
