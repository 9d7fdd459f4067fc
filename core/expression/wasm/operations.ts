// The functions that have a form in lanes, by signature. Each gives exactly what its JavaScript gives.

import { byteWidth, FLOAT_TYPES, INTEGER_TYPES, isSigned, isWide, SIGNED_TYPES, type Type } from "../../model/types.ts";
import { signatureOf } from "../definition.ts";
import { type Code, f64x2, type Instruction, i32, i64x2, v128 } from "./binary.ts";
import type { LaneWriter } from "./lanes.ts";
import { SMALL, smallToInteger, toDouble } from "./wholes.ts";

/** `args` are cheap to repeat. `nulls` marks the lanes whose result does not matter. */
type Operation = (writer: LaneWriter, args: readonly Code[], nulls?: Code) => Code;

const operations = new Map<string, Operation>();

export const OPERATIONS: ReadonlyMap<string, Operation> = operations;
/** Divisions of integers, which have a form in lanes if the divisor is a constant from 1 up to `SMALL`. */
export const DIVISIONS: ReadonlyMap<string, "/" | "%"> = new Map(
  INTEGER_TYPES.flatMap((type) =>
    (["/", "%"] as const).map((name) => [signatureOf(name, [type, type]), name] as const),
  ),
);

const toInteger =
  (round: Instruction): Operation =>
  (w, [x], nulls) => {
    w.doubt(v128.not(f64x2.lt(f64x2.abs(x), w.literal(Number(SMALL)))), nulls);
    return smallToInteger(w, round(x));
  };

/** Rounds or wraps lanes to what `type` holds. */
function fitted(type: Type, lanes: Code): Code {
  if (type === "float") return f64x2.promote(f64x2.demote(lanes));
  const integer = INTEGER_TYPES.find((each) => each === type && !isWide(each));
  if (!integer) return lanes;
  const spare = i32.const(64 - 8 * byteWidth(integer));
  return (isSigned(integer) ? i64x2.shrS : i64x2.shrU)(i64x2.shl(lanes, spare), spare);
}

function define(name: string, parameters: readonly Type[], result: Type, operation: Operation): void {
  operations.set(signatureOf(name, parameters), (...args) => fitted(result, operation(...args)));
}

/** Functions whose arguments and result are all of one type, and which are one instruction. */
function defineDirect(types: readonly Type[], arity: number, instructions: Record<string, Instruction>): void {
  for (const type of types) {
    for (const [name, instruction] of Object.entries(instructions)) {
      define(name, Array(arity).fill(type), type, (_, args) => instruction(...args));
    }
  }
}

defineDirect(FLOAT_TYPES, 2, { "+": f64x2.add, "-": f64x2.sub, "*": f64x2.mul, "/": f64x2.div });
defineDirect(FLOAT_TYPES, 2, { min: f64x2.min, max: f64x2.max });
defineDirect(FLOAT_TYPES, 1, { "-": f64x2.neg, abs: f64x2.abs, sqrt: f64x2.sqrt, trunc: f64x2.trunc });
defineDirect(INTEGER_TYPES, 2, { "+": i64x2.add, "-": i64x2.sub, "*": i64x2.mul });
defineDirect(INTEGER_TYPES, 2, { bit_and: v128.and, bit_or: v128.or, bit_xor: v128.xor });
defineDirect(SIGNED_TYPES, 1, { "-": i64x2.neg, abs: i64x2.abs });
defineDirect(["bool"], 1, { not: v128.not });

define("is_nan", ["double"], "bool", (_, [x]) => f64x2.ne(x, x));
define("is_inf", ["double"], "bool", (w, [x]) => f64x2.eq(f64x2.abs(x), w.literal(Infinity)));
define("is_finite", ["double"], "bool", (w, [x]) => f64x2.lt(f64x2.abs(x), w.literal(Infinity)));
define("floor", ["double"], "int64", toInteger(f64x2.floor));
define("ceil", ["double"], "int64", toInteger(f64x2.ceil));
define("float", ["double"], "float", (_, [x]) => x);
define("double", ["float"], "double", (_, [x]) => x);

const RELATIONS = { "=": "eq", "<>": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge" } as const;
for (const [name, relation] of Object.entries(RELATIONS)) {
  for (const type of FLOAT_TYPES) define(name, [type, type], "bool", (_, args) => f64x2[relation](...args));
  for (const type of [...INTEGER_TYPES, "datetime"] as const) {
    // Lanes compare as signed, so a uint64 has its top bit flipped.
    const ordered = (w: LaneWriter, x: Code) => (type === "uint64" ? v128.xor(x, w.literal(-(2n ** 63n))) : x);
    define(name, [type, type], "bool", (w, [a, b]) => i64x2[relation](ordered(w, a), ordered(w, b)));
  }
}

for (const type of INTEGER_TYPES) {
  define(type, ["bool"], type, (_, [x]) => i64x2.neg(x));
  for (const other of INTEGER_TYPES) define(type, [other], type, (_, [x]) => x);
  for (const real of FLOAT_TYPES) {
    define(real, [type], real, (w, [x]) => toDouble(w, type, x));
    define(type, [real], type, toInteger(f64x2.trunc));
  }
}
