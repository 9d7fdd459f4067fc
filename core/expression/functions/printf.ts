// C's printf, for one number. It is written here because it must round as C does, which `toFixed` does not.

import { fail } from "../../model/errors.ts";
import { formatNumber } from "../../model/value-text.ts";

const DIRECTIVE = /%(?:%|([-+ 0]*)([1-9]\d{0,2})?(?:\.(\d{0,2}))?l{0,2}([dieEfFgG]))|%/g;
const DEFAULT_PRECISION = 6;

export function printf(x: number, template: string): string {
  return template.replace(DIRECTIVE, (directive, flags: string, width = "0", precision?: string, letter?: string) => {
    if (directive === "%%") return "%";
    if (!letter) fail("value", `The format '${template}' may hold only %d, %e, %f, %g and %%, such as %8.3f`);
    const places = precision === undefined ? DEFAULT_PRECISION : Number(precision);
    const text = magnitude(Math.abs(x), letter.toLowerCase(), places);
    const digits = /[EFG]/.test(letter) ? text.toUpperCase() : text;
    const negative = /[di]/.test(letter) ? x <= -1 : x < 0 || Object.is(x, -0);
    const sign = negative ? "-" : (["+", " "].find((flag) => flags.includes(flag)) ?? "");
    if (flags.includes("-")) return (sign + digits).padEnd(Number(width));
    if (flags.includes("0") && Number.isFinite(x)) return sign + digits.padStart(Number(width) - sign.length, "0");
    return (sign + digits).padStart(Number(width));
  });
}

function magnitude(x: number, letter: string, places: number): string {
  if (letter === "g" || !Number.isFinite(x)) return formatNumber(x, Math.max(1, places));
  if (letter === "f") return withPoint(scaled(x, places), places);
  if (letter !== "e") return BigInt(Math.trunc(x)).toString();
  const exponent = Number(x.toExponential(places).split("e")[1]);
  const suffix = `e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
  return withPoint(scaled(x, places - exponent), places) + suffix;
}

/** `x * 10^power`, rounded exactly, with ties going to the even neighbour. `toFixed` sends them up. */
function scaled(x: number, power: number): bigint {
  let whole = x;
  let denominator = 10n ** BigInt(Math.max(0, -power));
  for (; !Number.isInteger(whole); whole *= 2) denominator *= 2n;
  const numerator = BigInt(whole) * 10n ** BigInt(Math.max(0, power));
  const quotient = numerator / denominator;
  return 2n * (numerator % denominator) + (quotient % 2n) > denominator ? quotient + 1n : quotient;
}

function withPoint(units: bigint, places: number): string {
  const digits = units.toString().padStart(places + 1, "0");
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}
