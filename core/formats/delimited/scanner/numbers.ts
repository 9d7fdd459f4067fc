// Numbers and truth values, in WebAssembly.

import { Buffer } from "node:buffer";
import { type Code, control, f32, f64, i32, i64 } from "../../../expression/wasm/binary.ts";
import { advance, type Variable } from "../../../expression/wasm/locals.ts";
import { EXACT_DIGITS, POWERS_OF_TEN } from "../../../model/value-text.ts";
import { MINUS, PLUS, POINT, utf8, ZERO } from "../../ascii.ts";
import { ADDRESS, Flag, MAX_EXPONENT, RULE } from "./memory.ts";
import { all, any, byteAt, demand, type Field, hasFlag, int, is, isBetween, long, not, sum, times } from "./terms.ts";

const { when, either, repeat, select } = control;

/** This many fit 64 bits. */
const MOST_DIGITS = 19;
const MANTISSA_BITS = 52;
const BITS_LOST_TO_FLOAT = 29n;
const [LETTER_E, CAPITAL_E] = utf8("eE");

const inEachByte = (byte: number): Code => long(BigInt(byte) * 0x0101010101010101n);

/** Appends a run of digits to `number`, eight at a time. */
export function scanDigits({ locals, at }: Field, number: Variable): Code {
  const [count] = locals.ints();
  const [word, halfGap] = locals.longs();
  const notDigits = i64.and(i64.or(i64.add(word, inEachByte(0x80 - 10)), word), inEachByte(0x80));
  const joinNeighbours = (mask: bigint, base: bigint, bits: bigint): Code =>
    word.set(i64.shrU(i64.mul(i64.and(word, long(mask)), long((base << bits) + 1n)), long(bits)));
  return repeat(
    [
      word.set(i64.xor(i64.load(0, at), inEachByte(ZERO))),
      count.set(i32.shrU(i32.fromI64(i64.ctz(notDigits)), int(3))),
      advance(at, count),
      // In two steps, since a shift by 64 would do nothing.
      halfGap.set(i64.fromU32(i32.sub(int(32), times(4, count)))),
      word.set(i64.shl(i64.shl(word, halfGap), halfGap)),
      joinNeighbours(0x0f0f0f0f0f0f0f0fn, 10n, 8n),
      joinNeighbours(0x00ff00ff00ff00ffn, 100n, 16n),
      joinNeighbours(0x0000ffff0000ffffn, 10_000n, 32n),
      number.set(i64.add(i64.mul(number, i64.load(ADDRESS.wholePowers, times(8, count))), word)),
    ],
    is(count, 8),
  );
}

/** A sign and digits. Those of a code, such as 007, may be no number. */
function scanWhole(field: Field, isNegative: Variable, digits: Variable): Code {
  const { locals, at, value, isTaken } = field;
  const [first] = locals.ints();
  return [
    isNegative.set(is(byteAt(at), MINUS)),
    advance(at, isNegative),
    first.set(at),
    value.set(long(0)),
    scanDigits(field, value),
    digits.set(i32.sub(at, first)),
    isTaken.set(not(all(hasFlag(field, Flag.isWary), is(byteAt(first), ZERO), i32.lt(int(1), digits)))),
  ];
}

const isInRange = ({ rule, value }: Field): Code =>
  all(i64.le(i64.load(RULE.min, rule), value), i64.le(value, i64.load(RULE.max, rule)));

export function scanInteger(field: Field): Code {
  const { locals, value } = field;
  const [isNegative, digits] = locals.ints();
  return [
    scanWhole(field, isNegative, digits),
    demand(field, isBetween(digits, 1, MOST_DIGITS), i64.le(long(0), value)),
    value.set(select(i64.sub(long(0), value), value, isNegative)),
    demand(field, isInRange(field)),
  ];
}

/** Correctly rounded. The rule's range bounds the bits of its size, unless that is 0. */
export function scanReal(field: Field): Code {
  const { locals, at, value } = field;
  const [isNegative, digits, exponent, fraction, significant] = locals.ints();
  const exactPower = f64.load(ADDRESS.exactPowers, times(-8, exponent));
  return [
    scanWhole(field, isNegative, digits),
    exponent.set(int(0)),
    when(is(byteAt(at), POINT), [
      advance(at),
      fraction.set(at),
      when(all(i64.eqz(value), is(digits, 1), is(byteAt(at), ZERO)), [
        digits.set(int(0)),
        control.while(is(byteAt(at), ZERO), advance(at)),
      ]),
      significant.set(at),
      scanDigits(field, value),
      advance(digits, i32.sub(at, significant)),
      exponent.set(i32.sub(fraction, at)),
    ]),
    demand(field, any(i32.ne(digits, int(0)), i32.ne(exponent, int(0))), isBetween(digits, 0, MOST_DIGITS)),
    when(is(byteAt(at), LETTER_E, CAPITAL_E), scanExponent(field, exponent)),
    either(
      all(isBetween(digits, 0, EXACT_DIGITS), isBetween(exponent, 1 - POWERS_OF_TEN.length, 0)),
      value.set(i64.bitsOf(f64.div(f64.fromS(value), exactPower))),
      scaleLong(field, exponent),
    ),
    demand(field, any(isInRange(field), i64.eqz(value))),
    value.set(i64.or(value, i64.shl(i64.fromU32(isNegative), long(63)))),
  ];
}

function scanExponent(field: Field, exponent: Variable): Code {
  const { locals, at } = field;
  const [sign, first] = locals.ints();
  const [size] = locals.longs();
  return [
    sign.set(byteAt(at, 1)),
    advance(at, sum(1, is(sign, MINUS, PLUS))),
    first.set(at),
    size.set(long(0)),
    scanDigits(field, size),
    demand(field, isBetween(i32.sub(at, first), 1, 3)),
    advance(exponent, i32.mul(i32.fromI64(size), select(int(-1), int(1), is(sign, MINUS)))),
  ];
}

/**
 * After Eisel and Lemire. The first 63 bits of the product with the power of ten come out too low by less than 3.
 * If both ends of that range round to the same double, the true product does too. About one number in 200 is left over.
 */
function scaleLong(field: Field, exponent: Code): Code {
  const { locals, value, isTaken } = field;
  const [entry] = locals.ints();
  const [zeros, power, product] = locals.longs();
  const high = (code: Code): Code => i64.shrU(code, long(32));
  const low = (code: Code): Code => i64.and(code, long(0xffffffffn));
  const rounded = (code: Code): Code => i64.bitsOf(f64.fromS(code));
  const crossTerms = i64.add(high(i64.mul(high(value), low(power))), high(i64.mul(low(value), high(power))));
  const powerOfTwo = i64.sub(i64.add(i64.load(ADDRESS.longPowers + 8, entry), long(65)), zeros);
  return [
    demand(field, isBetween(exponent, -MAX_EXPONENT, MAX_EXPONENT), not(i64.eqz(value))),
    when(isTaken, [
      entry.set(times(16, sum(exponent, MAX_EXPONENT))),
      power.set(i64.load(ADDRESS.longPowers, entry)),
      zeros.set(i64.clz(value)),
      value.set(i64.shl(value, zeros)),
      product.set(i64.shrU(i64.add(i64.mul(high(value), high(power)), crossTerms), long(1))),
      isTaken.set(i64.eq(rounded(product), rounded(i64.add(product, long(3))))),
      value.set(i64.add(rounded(product), i64.shl(powerOfTwo, long(MANTISSA_BITS)))),
    ]),
  ];
}

/** A double halfway between two floats may have been rounded there, and then must not be rounded again. */
export function narrowToFloat(field: Field, scratch: Code): Code {
  const { value } = field;
  const lostBits = i64.and(value, long((1n << BITS_LOST_TO_FLOAT) - 1n));
  return [
    demand(field, not(i64.eq(lostBits, long(1n << (BITS_LOST_TO_FLOAT - 1n))))),
    f32.store(0, scratch, f32.demote(f64.fromBits(value))),
    value.set(i64.load32(0, scratch)),
  ];
}

export function scanTruth({ at, value, isTaken }: Field): Code {
  const spells = (word: string): Code =>
    i64.eq(i64.and(i64.load(0, at), long(256 ** word.length - 1)), long(Buffer.from(word).readIntLE(0, word.length)));
  return [
    isTaken.set(any(...["true", "True", "TRUE"].map(spells))),
    value.set(i64.fromU32(isTaken)),
    isTaken.set(any(isTaken, ...["false", "False", "FALSE"].map(spells))),
    advance(at, i32.sub(int("false".length), i32.fromI64(value))),
  ];
}
