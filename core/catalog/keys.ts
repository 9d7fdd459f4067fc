// Where the catalog keeps things. What it knows of uploads is in loads.ts.

import { createHash } from "node:crypto";
import type { ItemKey } from "../ports.ts";

export const HEADS_PARTITION = "arrays";
export const COMMITS_PARTITION = "commits";
export const LEASES_PARTITION = "leases";
export const DEFINITIONS_PARTITION = "definitions";
export const SUMMARY_PREFIX = "summary/";
export const SPILL_PREFIX = "catalog/";
export const SERIAL_KEY: ItemKey = { partition: "counters", key: "array-serial" };
export const COLLECTOR_KEY: ItemKey = { partition: "collector", key: "state" };
export const GATE_KEY: ItemKey = { partition: COLLECTOR_KEY.partition, key: "gate" };

/** Keys sort as text. */
const sortable = (number: number): string => String(number).padStart(16, "0");

export const sha256 = (text: string): string => createHash("sha256").update(text).digest("hex");

/** How messages name an item. */
export const labelOf = ({ partition, key }: ItemKey): string => `${partition} ${key}`;

export function headKey(name: string): ItemKey {
  return { partition: HEADS_PARTITION, key: sha256(name) };
}

export function definitionKey(name: string): ItemKey {
  return { partition: DEFINITIONS_PARTITION, key: sha256(name) };
}

export function historyPartition(id: string): string {
  return `array/${id}`;
}

export function versionKey(id: string, number: number): ItemKey {
  return { partition: historyPartition(id), key: `version/${sortable(number)}` };
}

export function summaryKey(id: string, number: number): ItemKey {
  return { partition: historyPartition(id), key: SUMMARY_PREFIX + sortable(number) };
}

export function commitKey(timestamp: number, commitId: string): ItemKey {
  return { partition: COMMITS_PARTITION, key: `${sortable(Math.floor(timestamp))}/${commitId}` };
}

export function leaseKey(id: string): ItemKey {
  return { partition: LEASES_PARTITION, key: id };
}
