// Undoing the filters that put like bytes, or like bits, of neighbouring items side by side.

export function unshuffle(planes: Uint8Array, size: number): Uint8Array {
  const count = Math.floor(planes.length / size);
  if (size <= 1 || count === 0) return planes;
  const bytes = new Uint8Array(planes);
  for (let plane = 0; plane < size; plane++) {
    for (let i = 0, from = plane * count; i < count; i++) bytes[i * size + plane] = planes[from + i];
  }
  return bytes;
}

/** Per half of a byte, its four bits as the lowest of four bytes. */
const SPREAD = Int32Array.from({ length: 16 }, (_, bits) => (bits * 0x204081) & 0x01010101);

/** Blosc shuffles bits only if the items come in whole eights. */
export function unshuffleBits(rows: Uint8Array, size: number): Uint8Array {
  const eights = Math.floor(rows.length / size) / 8;
  if (!Number.isInteger(eights)) return rows;
  const planes = new Uint8Array(rows);
  const words = new Int32Array(planes.buffer, 0, 2 * size * eights).fill(0);
  for (let row = 0; row < 8 * size; row++) {
    for (let i = 0, to = 2 * (row >> 3) * eights; i < eights; i++, to += 2) {
      const bits = rows[row * eights + i];
      words[to] |= SPREAD[bits & 15] << (row & 7);
      words[to + 1] |= SPREAD[bits >> 4] << (row & 7);
    }
  }
  return unshuffle(planes, size);
}
