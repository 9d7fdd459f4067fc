// The vocabulary of the scanner's WebAssembly. Conditions are 0 or 1, and `all` and `any` compute each of theirs.

import { type Code, i32, i64 } from "../../../expression/wasm/binary.ts";
import type { Locals, Variable } from "../../../expression/wasm/locals.ts";
import { RULE } from "./memory.ts";

/** What the code for each kind of field works on. */
export interface Field {
  readonly locals: Locals;
  /** An address in the input, to be moved past the value. */
  readonly at: Variable;
  /** The address of its column's rule. */
  readonly rule: Variable;
  readonly row: Variable;
  /** 64 bits, of which the column keeps as many as its type has. */
  readonly value: Variable;
  /** Whether `value` is what the bytes up to `at` spell. */
  readonly isTaken: Variable;
}

type Operand = Code | number;

export const int = (operand: Operand): Code => (typeof operand === "number" ? i32.const(operand) : operand);
export const long = (value: bigint | number): Code => i64.const(BigInt(value));

export const all = (...conditions: Code[]): Code => conditions.reduce((a, b) => i32.and(a, b));
export const any = (...conditions: Code[]): Code => conditions.reduce((a, b) => i32.or(a, b));
export const not = i32.eqz;
export const sum = (...terms: Operand[]): Code => terms.map(int).reduce((a, b) => i32.add(a, b));
export const times = (factor: number, code: Code): Code => i32.mul(code, int(factor));
export const is = (code: Code, ...options: Operand[]): Code => any(...options.map((one) => i32.eq(code, int(one))));
export const isBetween = (code: Code, least: number, most: number): Code =>
  i32.ltU(i32.sub(code, int(least)), int(most - least + 1));

export const byteAt = (address: Code, offset = 0): Code => i32.load8U(offset, address);
export const demand = ({ isTaken }: Field, ...conditions: Code[]): Code => isTaken.set(all(isTaken, ...conditions));
export const hasFlag = ({ rule }: Field, flag: number): Code =>
  i32.ne(i32.and(i32.load(RULE.flags, rule), int(flag)), int(0));
