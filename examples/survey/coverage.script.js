// Counts the stars in each pixel of the sky, which is `size` degrees on a side. The mapper bins its rows into patches,
// and the reducer adds up those of one place, so no one has to hold the whole map.

const PATCH_DEGREES = 30;

export const query = "SELECT ra, dec FROM Stars";
export const result = { dec: "double", ra: "double", stars: "int32" };

export function* map({ length, columns: { ra, dec } }, { size }) {
  const [side, across] = [PATCH_DEGREES / size, 360 / PATCH_DEGREES];
  const patches = new Map();
  for (let row = 0; row < length; row++) {
    // The pole itself belongs to the last row.
    const y = Math.min(Math.floor((dec[row] + 90) / size), 180 / size - 1);
    const x = Math.floor(ra[row] / size);
    const place = Math.floor(y / side) * across + Math.floor(x / side);
    if (!patches.has(place)) patches.set(place, new Int32Array(side * side));
    patches.get(place)[(y % side) * side + (x % side)]++;
  }
  for (const [place, patch] of patches) yield [[Math.floor(place / across), place % across], patch];
}

/** A row for each pixel, with the position of its centre. */
export function* reduce([patchY, patchX], patches, { size }) {
  const side = PATCH_DEGREES / size;
  for (let pixel = 0; pixel < side * side; pixel++) {
    const [y, x] = [patchY * side + Math.floor(pixel / side), patchX * side + (pixel % side)];
    yield [(y + 0.5) * size - 90, (x + 0.5) * size, patches.reduce((stars, patch) => stars + patch[pixel], 0)];
  }
}
