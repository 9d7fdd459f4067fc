// A survey would ask in which of its five filters each object was measured. This catalog has no such photometry, so a
// "band" here is a column that may be null: C is a B-V colour, and B, F, V and G are a Bayer letter, a Flamsteed number,
// a variable star's name and a number in Gliese's catalog of nearby stars.
const BANDS = { C: "bv", B: "bayer", F: "flamsteed", V: "variable", G: "gliese" };

export const query = `SELECT ${Object.values(BANDS).join(", ")} FROM Stars`;
export const result = { bands: "string", stars: "int64" };

export function* map({ length, nulls }) {
  const combinations = new Uint8Array(length);
  for (const [bit, column] of Object.values(BANDS).entries()) {
    const isNull = nulls[column];
    for (let row = 0; row < length; row++) if (!isNull?.[row]) combinations[row] |= 1 << bit;
  }
  const counts = new Map();
  for (const bits of combinations) counts.set(bits, (counts.get(bits) ?? 0) + 1);
  yield* counts;
}

export function* reduce(bits, counts) {
  const letters = Object.keys(BANDS).map((letter, bit) => (bits & (1 << bit) ? letter : "-"));
  yield [letters.join(""), counts.reduce((a, b) => a + b)];
}
