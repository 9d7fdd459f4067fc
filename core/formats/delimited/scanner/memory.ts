// What the scanner's WebAssembly and its driver agree on.

import { allocateMemory } from "../../../expression/wasm/module.ts";
import { LIMITS } from "../../../model/limits.ts";
import { POWERS_OF_TEN } from "../../../model/value-text.ts";
import { daysBefore } from "../../reading/scan-time.ts";

/** Records begin in this much of the input at a time, which stays in the processor's cache. */
export const WINDOW_BYTES = 192 * 1024;
/** With room for the last of them to end. */
export const INPUT_BYTES = WINDOW_BYTES + 64 * 1024;
/** Loads and stores may run this far past the bytes that matter. */
export const SLACK_BYTES = 64;
export const BATCH_FIELDS = 32 * 1024;
/** Times 19 digits, such a power of ten stays among the normal doubles. */
export const MAX_EXPONENT = 250;

export const Kind = { integer: 0, double: 1, float: 2, time: 3, truth: 4, text: 5, other: 6 } as const;

export const Flag = {
  emptyIsNull: 1,
  /** Leading zeros, trailing blanks and empty quotes may mean something. */
  isWary: 2,
  takesZoneless: 4,
  takesFractions: 8,
} as const;

/** Where a column's rule keeps what. `values`, `missing` and `nanoseconds` are addresses. */
export const RULE = {
  kind: 0,
  flags: 4,
  width: 8,
  values: 12,
  missing: 16,
  nanoseconds: 20,
  hasNulls: 24,
  min: 32,
  max: 40,
};
export const RULE_BYTES = 48;

/** A field that was not in a common spelling. */
export const LEFTOVER = { row: 0, line: 4, rule: 8, start: 12 };
export const LEFTOVER_BYTES = 16;

/** How far the whole records reach. */
export const PROGRESS = { at: 0, lines: 4, leftovers: 8 };

let usedBytes = 0;

function reserve(bytes: number): number {
  const start = usedBytes;
  usedBytes += 16 * Math.ceil(bytes / 16) + SLACK_BYTES;
  return start;
}

export const ADDRESS = {
  progress: reserve(12),
  wholePowers: reserve(8 * 16),
  exactPowers: reserve(POWERS_OF_TEN.byteLength),
  /** For each power of ten: its first 64 bits, and the power of two that they are to be multiplied by. */
  longPowers: reserve(16 * (2 * MAX_EXPONENT + 1)),
  /** The days before each month from 1 to 13, in a common year and then in a leap year. */
  monthStarts: reserve(4 * 2 * 16),
  /** By its first byte, a bit for each length at which a text is left over. The last bit is for all longer ones too. */
  doubtfulTexts: reserve(4 * 256),
  input: reserve(INPUT_BYTES),
  /** Without quotes, in the order of the input. The value of a text is its address here, and then its length. */
  texts: reserve(INPUT_BYTES),
  gatheredText: reserve(INPUT_BYTES),
  gatheredEnds: reserve(4 * BATCH_FIELDS),
  values: reserve(8 * BATCH_FIELDS),
  missing: reserve(BATCH_FIELDS),
  nanoseconds: reserve(4 * BATCH_FIELDS),
  leftovers: reserve(LEFTOVER_BYTES * BATCH_FIELDS),
  rules: reserve(RULE_BYTES * LIMITS.attributes),
};

export function memoryWithTables(): WebAssembly.Memory {
  const memory = allocateMemory(usedBytes);
  const { buffer } = memory;
  new BigInt64Array(buffer, ADDRESS.wholePowers).set(Array.from(POWERS_OF_TEN.subarray(0, 16), BigInt));
  new Float64Array(buffer, ADDRESS.exactPowers).set(POWERS_OF_TEN);
  const longPowers = Array.from({ length: 2 * MAX_EXPONENT + 1 }, (_, index) => longPower(index - MAX_EXPONENT));
  new BigInt64Array(buffer, ADDRESS.longPowers).set(longPowers.flat());
  const monthStarts = [2001, 2004].flatMap((year) =>
    Array.from({ length: 16 }, (_, month) => daysBefore(year, month) - daysBefore(year, 1)),
  );
  new Int32Array(buffer, ADDRESS.monthStarts).set(monthStarts);
  return memory;
}

/** Rounded down. */
function longPower(exponent: number): [bits: bigint, powerOfTwo: bigint] {
  const powerOfTwo = BigInt(Math.floor(exponent * Math.log2(10)) - 63);
  const power = 10n ** BigInt(Math.abs(exponent));
  return [exponent < 0 ? (1n << -powerOfTwo) / power : power >> powerOfTwo, powerOfTwo];
}
