/** The first word of each encoded sequence. These numbers are stored: add to them, and never change one. */
export const TAG = {
  // Sequences of 32-bit integers.
  constant: 1,
  frame1: 2,
  frame8: 3,
  frame16: 4,
  frame32: 5,
  delta: 6,
  runs: 7,
  dictionary: 8,
  // Values of a fixed width.
  raw: 16,
  integers: 17,
  halves: 18,
  decimal: 19,
  // Strings and binaries.
  text: 32,
  textDictionary: 33,
  // Compressed pages.
  zlib: 48,
  bzlib: 49,
} as const;
