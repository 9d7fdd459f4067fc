// What the database says of itself.

import { lookUp } from "../api/queries.ts";
import { name, versionOf } from "./afl.ts";

export interface ArrayEntry {
  readonly name: string;
  readonly schema: string;
}

export const listArrays = (signal: AbortSignal): Promise<ArrayEntry[]> => lookUp("list('arrays')", signal);

export interface Version {
  readonly version_id: bigint;
  readonly timestamp: number;
}

export interface StoredDimension {
  readonly name: string;
  readonly chunk_interval: bigint;
  readonly chunk_overlap: bigint;
  /** Of the filled cells. */
  readonly low: bigint;
  readonly high: bigint;
}

export interface StoredArray {
  readonly name: string;
  /** Names the version in a query, so that the views agree whatever is written meanwhile. */
  readonly reference: string;
  /** A temporary array has none, and neither has one that was never written. */
  readonly version?: bigint;
  readonly versions: readonly Version[];
  readonly dimensions: readonly StoredDimension[];
  readonly cells: bigint;
  readonly bytes: bigint;
}

export async function describeArray(
  array: string,
  wanted: bigint | undefined,
  signal: AbortSignal,
): Promise<StoredArray> {
  const versions = await lookUp<Version>(`versions(${name(array)})`, signal);
  const version = wanted ?? versions.at(-1)?.version_id;
  const reference = versionOf(array, version);
  const [dimensions, { count, bytes }] = await Promise.all([
    lookUp<StoredDimension>(`dimensions(${reference})`, signal),
    sizeOf(reference, signal),
  ]);
  return { name: array, reference, version, versions, dimensions, cells: count, bytes };
}

export async function sizeOf(reference: string, signal: AbortSignal): Promise<{ count: bigint; bytes: bigint }> {
  return (await lookUp<{ count: bigint; bytes: bigint }>(`summarize(${reference})`, signal))[0];
}
