/** The most cells that a worker handles as one block, and so the most in a tile. */
export const MAX_REGION_CELLS = 2 ** 20;

/** Wide cells come in smaller blocks, of about this size. */
export const REGION_BYTES = 32 * 2 ** 20;

/** A task takes this many full regions, one after another. */
export const REGIONS_PER_TASK = 4;

/** In a large stage it may take up to this many, which a Lambda reads in a minute or two. */
export const MOST_REGIONS_PER_TASK = 1024;

/** A worker takes a region of up to so many blocks as one. */
export const BLOCK_SLACK = 2;
