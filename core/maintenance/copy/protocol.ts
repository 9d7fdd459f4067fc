// What a copy asks of the databases at its two ends. No call carries more than a Lambda can, or takes long, and any
// call may be repeated. Whoever copies holds the state in between.

import type { StoredDefinition } from "../../catalog/definitions.ts";
import type { VersionRange } from "../../catalog/references.ts";
import type { StoredHead, StoredVersion } from "../../catalog/stored-forms.ts";
import type { ByteRange } from "../../ports.ts";
import type { StoredTile } from "../../storage/manifest.ts";

/** In base64, this still fits a Lambda's 6 MB. */
export const PIECE_BYTES = 4_000_000;
/** How long a session lasts without being renewed. */
export const SESSION_MS = 60_000;

export interface CopyEnd {
  /** Gives the id of a new session, which is a lease on all that is read or written through it. */
  open(): Promise<string>;
  renew(session: string): Promise<void>;
  close(session: string): Promise<void>;

  /** The key of a document that holds the array's `StoredHead`, the first few of the `StoredVersion`s asked for, or all definitions. */
  describe(session: string, subject: Subject): Promise<string>;
  /** At most a piece of such a document, a manifest or a chunk object. */
  read(session: string, key: string, range: ByteRange): Promise<Uint8Array>;

  /** Each piece of a session has a number of its own. */
  upload(session: string, piece: number, bytes: Uint8Array): Promise<void>;
  /** Verifies the `Message` whose JSON is in these pieces, and acts on it. */
  deliver(session: string, pieces: readonly number[]): Promise<void>;
}

export type Subject = { readonly name: string } | VersionRange | { readonly definitions: true };

/** One of the things that an earlier message listed. A message goes by the number of its first piece. */
export type Reference = readonly [message: number, index: number];

/** A version without its distribution map, and where the receiver is to find that. */
export interface SentVersion {
  readonly record: StoredVersion;
  readonly parts: readonly Reference[];
}

/** `array` comes first and `commit` last; `definitions` stands alone. The receiver never takes a key from the sender. */
export type Message =
  | { readonly kind: "definitions"; readonly definitions: readonly StoredDefinition[] }
  | { readonly kind: "array"; readonly head: StoredHead }
  | { readonly kind: "tiles"; readonly tiles: readonly StoredTile[]; readonly pieces: readonly number[] }
  | { readonly kind: "parts"; readonly parts: readonly (readonly Reference[])[] }
  | { readonly kind: "versions"; readonly versions: readonly SentVersion[] }
  | { readonly kind: "commit"; readonly parts: readonly Reference[] };
