// An opaque file is a signature and a version, then frames: a description, any number of runs of cells, and an empty
// frame that shows the file to be whole. A frame is its length, a checksum, and that many bytes. All is little-endian.

import { createHash } from "node:crypto";
import { bytesOf } from "../../model/column.ts";
import { concatBytes } from "../../model/columns/moves.ts";
import type { Schema } from "../../model/schema.ts";
import type { Type } from "../../model/types.ts";
import { utf8 } from "../ascii.ts";

export const SIGNATURE = utf8("HYPERSLB");
export const FORMAT_VERSION = 1;
export const PREAMBLE = concatBytes([SIGNATURE, uint32(FORMAT_VERSION)]);
export const FRAME_HEAD_BYTES = 8;

/** The first frame, as JSON. Coordinates are decimal strings. */
export interface Description {
  readonly attributes: readonly { readonly name: string; readonly type: Type; readonly nullable: boolean }[];
  readonly dimensions: readonly {
    readonly name: string;
    readonly low: string;
    readonly high: string;
    readonly labels?: readonly string[];
  }[];
}

export function describe({ attributes, dimensions }: Schema): Description {
  return {
    attributes: attributes.map(({ name, type, nullable }) => ({ name, type, nullable })),
    dimensions: dimensions.map(({ name, low, high, labels }) => ({ name, low: `${low}`, high: `${high}`, labels })),
  };
}

export function uint32(value: number): Uint8Array {
  return bytesOf(Uint32Array.of(value));
}

/** The first four bytes of the SHA-256. */
export function checksumOf(parts: readonly Uint8Array[]): number {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest().readUInt32LE(0);
}

export function frameOf(parts: readonly Uint8Array[]): Uint8Array {
  const length = parts.reduce((total, part) => total + part.length, 0);
  return concatBytes([uint32(length), uint32(checksumOf(parts)), ...parts]);
}
