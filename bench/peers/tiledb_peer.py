"""The slices in TileDB. Maps are kept apart, as in every engine, and cut into tiles of the size that it likes."""

import shutil
from functools import cache

import numpy as np
import tiledb

from common import THREADS, Answer, rows_of
from formulas import cube_map

TILE = (1, 90, 180)

# By default it reads 20 MB at a time, which suits S3, and here would make a slice ten to twenty times slower.
tiledb.default_ctx(
    {"sm.compute_concurrency_level": THREADS, "sm.io_concurrency_level": THREADS, "vfs.min_batch_size": 0}
)


def make_cube(name: str, kind: str, seed: int, shape: list[int]) -> None:
    times, rows, columns = shape
    dimensions = [
        tiledb.Dim(dimension, (0, length - 1), min(extent, length), dtype=np.int64)
        for dimension, length, extent in zip("tyx", shape, TILE, strict=True)
    ]
    shutil.rmtree(name, ignore_errors=True)
    tiledb.Array.create(name, tiledb.ArraySchema(tiledb.Domain(*dimensions), attrs=[tiledb.Attr("v", np.float64)]))
    with tiledb.open(name, "w") as array:
        # One write makes one fragment, which is the quickest to read.
        array[:] = np.stack([cube_map(kind, seed, t, rows, columns) for t in range(times)])


@cache
def opened(name: str) -> tiledb.Array:
    return tiledb.open(name)


def box(cube: str, lows: list[int], highs: list[int]) -> Answer:
    return rows_of(opened(cube)[tuple(slice(low, high + 1) for low, high in zip(lows, highs, strict=True))]["v"])
