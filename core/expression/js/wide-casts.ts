// `Number(bigint)` and `BigInt(number)` allocate. Compiled loops go through the halves of a scratch cell instead.

import { FLOAT_TYPES, INTEGER_TYPES, isWide } from "../../model/types.ts";
import { signatureOf } from "../definition.ts";

/** Source for the cast of the variable `x`, by way of cell `scratch` of `signed`, `unsigned` and `halves`. */
type WideCast = (x: string, scratch: number) => string;

const toDouble =
  (array: string, extension: string): WideCast =>
  (x, at) =>
    `(${array}[${at}] = ${x}, (halves[${2 * at + 1}] ${extension}) * 2 ** 32 + (halves[${2 * at}] >>> 0))`;

const toWide =
  (array: string, whole: (x: string) => string): WideCast =>
  (x, at) =>
    `(support.setHalves(halves, ${at}, ${whole(x)}), ${array}[${at}])`;

const casts = new Map<string, WideCast>([
  ["double(int64)", toDouble("signed", "| 0")],
  ["double(uint64)", toDouble("unsigned", ">>> 0")],
  ["floor(double)", toWide("signed", (x) => `rt.wholePart(Math.floor(${x}))`)],
  ["ceil(double)", toWide("signed", (x) => `rt.wholePart(Math.ceil(${x}))`)],
]);

for (const [name, array] of Object.entries({ int64: "signed", uint64: "unsigned" })) {
  const fromInteger = toWide(array, (x) => x);
  const fromFloat = toWide(array, (x) => `rt.wholePart(${x})`);
  for (const type of INTEGER_TYPES) if (!isWide(type)) casts.set(signatureOf(name, [type]), fromInteger);
  for (const type of FLOAT_TYPES) casts.set(signatureOf(name, [type]), fromFloat);
}

/** By signature. Each gives exactly what the function's own definition gives. */
export const WIDE_CASTS: ReadonlyMap<string, WideCast> = casts;
