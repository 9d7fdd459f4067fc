// The checksums that Zarr and HDF5 put after their bytes.

const CRC32C_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x82f63b78 : crc >>> 1;
  return crc;
});

export function crc32c(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = CRC32C_TABLE[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export function fletcher32(bytes: Uint8Array): number {
  let low = 0;
  let high = 0;
  for (let i = 0; i < bytes.length; i += 2) {
    low += (bytes[i] << 8) | (i + 1 < bytes.length ? bytes[i + 1] : 0);
    low = (low & 0xffff) + (low >>> 16);
    high += low;
    high = (high & 0xffff) + (high >>> 16);
  }
  return ((high << 16) | low) >>> 0;
}

const MIX_TURNS = [4, 6, 8, 16, 19, 4];
const FINAL_TURNS = [14, 11, 25, 16, 4, 14, 24];
const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Bob Jenkins's lookup3, of at least one byte. */
export function lookup3(bytes: Uint8Array): number {
  const state = new Int32Array(3).fill(0xdeadbeef + bytes.length);
  for (let start = 0; start < bytes.length; start += 12) {
    for (const [step, bits] of start > 0 ? MIX_TURNS.entries() : []) {
      const x = step % 3;
      const y = (step + 1) % 3;
      const z = (step + 2) % 3;
      state[x] = (state[x] - state[z]) ^ rotate(state[z], bits);
      state[z] += state[y];
    }
    for (let i = 0; i < 12 && start + i < bytes.length; i++) state[i >> 2] += bytes[start + i] << (8 * (i & 3));
  }
  for (const [step, bits] of FINAL_TURNS.entries()) {
    const [x, y] = [(step + 2) % 3, (step + 1) % 3];
    state[x] = (state[x] ^ state[y]) - rotate(state[y], bits);
  }
  return state[2] >>> 0;
}
