// The WebAssembly instructions that the engine uses. They are written as nested calls, operands first, the way the
// stack machine runs them. Routines are generated as queries run, so a whole compiler would slow every cold start.

export type Code = readonly (number | Code)[];
export type Instruction = (...operands: Code[]) => Code;

export const I32 = 0x7f;
export const I64 = 0x7e;
export const V128 = 0x7b;
const NO_RESULT = 0x40;
export const END = 0x0b;

export function unsigned(value: number): Code {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: bigint): Code {
  const low = Number(value & 0x7fn);
  return value >= -0x40n && value < 0x40n ? [low] : [low | 0x80, signed(value >> 7n)];
}

const plain =
  (...opcode: Code): Instruction =>
  (...operands) => [operands, opcode];
const simd = (opcode: number) => plain(0xfd, unsigned(opcode));
const onLane = (opcode: number) => (lane: number) => plain(0xfd, opcode, lane);

/** Takes a constant to add to the address, which is the first operand. Nothing is promised about alignment. */
const access =
  (opcode: Code, ...lane: Code) =>
  (offset: number, ...operands: Code[]): Code => [operands, opcode, 0, unsigned(offset), lane];

/** A number gives the bits of a double, and a bigint those of an integer. */
export function bitsOf(value: number | bigint): bigint {
  return typeof value === "bigint" ? value : new BigInt64Array(Float64Array.of(value).buffer)[0];
}

export const local = {
  get: (index: number): Code => [0x20, unsigned(index)],
  set: (index: number, value: Code): Code => [value, 0x21, unsigned(index)],
};

export const control = {
  when: (condition: Code, body: Code): Code => [condition, 0x04, NO_RESULT, body, END],
  either: (condition: Code, then: Code, otherwise: Code): Code => [
    condition,
    0x04,
    NO_RESULT,
    then,
    0x05,
    otherwise,
    END,
  ],
  /** Of two scalars, the first if the third operand is true. Both are computed. */
  select: plain(0x1b),
  return: plain(0x0f),
  /** `do body; while (condition)` */
  repeat: (body: Code, condition: Code): Code => [0x03, NO_RESULT, body, condition, 0x0d, 0, END],
  choose: (condition: Code, then: Code, otherwise: Code): Code => [condition, 0x04, V128, then, 0x05, otherwise, END],
  /** `if (condition) loop { body; br_if condition }` */
  while: (condition: Code, body: Code): Code => [
    [condition, 0x04, NO_RESULT],
    [0x03, NO_RESULT, body, condition, 0x0d, 0, END],
    END,
  ],
};

export const i32 = {
  const: (value: number): Code => [0x41, signed(BigInt(value | 0))],
  eqz: plain(0x45),
  eq: plain(0x46),
  ne: plain(0x47),
  ctz: plain(0x68),
  divU: plain(0x6e),
  or: plain(0x72),
  shl: plain(0x74),
  shrU: plain(0x76),
  fromI64: plain(0xa7),
  load: access([0x28]),
  load8U: access([0x2d]),
  load16U: access([0x2f]),
  store: access([0x36]),
  store8: access([0x3a]),
  lt: plain(0x48),
  ltU: plain(0x49),
  add: plain(0x6a),
  sub: plain(0x6b),
  mul: plain(0x6c),
  and: plain(0x71),
  store16: access([0x3b]),
};

export const i64 = {
  const: (value: bigint): Code => [0x42, signed(BigInt.asIntN(64, value))],
  eqz: plain(0x50),
  eq: plain(0x51),
  le: plain(0x57),
  clz: plain(0x79),
  ctz: plain(0x7a),
  add: plain(0x7c),
  sub: plain(0x7d),
  mul: plain(0x7e),
  and: plain(0x83),
  or: plain(0x84),
  xor: plain(0x85),
  shl: plain(0x86),
  shrU: plain(0x88),
  fromU32: plain(0xad),
  bitsOf: plain(0xbd),
  load: access([0x29]),
  store: access([0x37]),
  divS: plain(0x7f),
  divU: plain(0x80),
  remS: plain(0x81),
  remU: plain(0x82),
  fromI32: plain(0xac),
  load32: access([0x34]),
  store8: access([0x3c]),
  store16: access([0x3d]),
  store32: access([0x3e]),
};

export const f64 = {
  fromS: plain(0xb9),
  fromU: plain(0xba),
  div: plain(0xa3),
  fromBits: plain(0xbf),
  load: access([0x2b]),
};

export const f32 = { demote: plain(0xb6), store: access([0x38]) };

export const v128 = {
  const: (bytes: Uint8Array): Code => [0xfd, 0x0c, ...bytes],
  load: access([0xfd, 0x00]),
  /** Four 16-bit numbers, each widened with zeros. */
  load16x4: access([0xfd, 0x04]),
  load32Splat: access([0xfd, 0x09]),
  load64Splat: access([0xfd, 0x0a]),
  load64: access([0xfd, 0x5d]),
  store: access([0xfd, 0x0b]),
  store64: access([0xfd, 0x5b], 0),
  not: simd(0x4d),
  and: simd(0x4e),
  andNot: simd(0x4f),
  or: simd(0x50),
  xor: simd(0x51),
  /** The first where the third is set, else the second. */
  select: simd(0x52),
  anyTrue: simd(0x53),
};

/** Doubles the width of the lower lanes: from 1 byte to 2, from 2 to 4, and from 4 to 8. */
export const widen = { signed: [0x87, 0xa7, 0xc7].map(simd), unsigned: [0x89, 0xa9, 0xc9].map(simd) };

/** Picks 16 of the 32 bytes of two vectors. */
export const shuffle = (bytes: readonly number[]): Instruction => plain(0xfd, 0x0d, bytes);

/** Picks four of the eight 32-bit words of two vectors. */
export const pickWords = (...words: number[]): Instruction =>
  shuffle(words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte)));

export const i8x16 = { splat: simd(0x0f), eq: simd(0x23), ltU: simd(0x26), bitmask: simd(0x64) };

export const i32x4 = { splat: simd(0x11), shrS: simd(0xac), add: simd(0xae), sub: simd(0xb1) };

export const i64x2 = {
  splat: simd(0x12),
  extract: onLane(0x1d),
  replace: onLane(0x1e),
  abs: simd(0xc0),
  neg: simd(0xc1),
  bitmask: simd(0xc4),
  shl: simd(0xcb),
  shrS: simd(0xcc),
  shrU: simd(0xcd),
  add: simd(0xce),
  sub: simd(0xd1),
  mul: simd(0xd5),
  eq: simd(0xd6),
  ne: simd(0xd7),
  lt: simd(0xd8),
  gt: simd(0xd9),
  le: simd(0xda),
  ge: simd(0xdb),
};

/** The least and the greatest of integer lanes of 1, 2 or 4 bytes. */
export function extremesOf(width: number, isSigned: boolean): [min: Instruction, max: Instruction] {
  const min = 0x76 + 0x20 * Math.log2(width) + Number(!isSigned);
  return [simd(min), simd(min + 2)];
}

export const f32x4 = { ne: simd(0x42), pmin: simd(0xea), pmax: simd(0xeb) };

export const f64x2 = {
  splat: simd(0x14),
  replace: onLane(0x22),
  eq: simd(0x47),
  ne: simd(0x48),
  lt: simd(0x49),
  gt: simd(0x4a),
  le: simd(0x4b),
  ge: simd(0x4c),
  demote: simd(0x5e),
  promote: simd(0x5f),
  ceil: simd(0x74),
  floor: simd(0x75),
  trunc: simd(0x7a),
  abs: simd(0xec),
  neg: simd(0xed),
  sqrt: simd(0xef),
  add: simd(0xf0),
  sub: simd(0xf1),
  mul: simd(0xf2),
  div: simd(0xf3),
  min: simd(0xf4),
  max: simd(0xf5),
  /** The second if it is less than the first, and else the first: one instruction, where `min` takes eight. */
  pmin: simd(0xf6),
  pmax: simd(0xf7),
  /** The third plus the product of the first two, rounded once if the processor can. Not every Node has it. */
  multiplyAdd: simd(0x107),
  /** Of the two lower lanes. */
  fromI32: simd(0xfe),
};
