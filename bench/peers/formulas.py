"""The formulas of suite/datasets.ts, in NumPy."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common import Floats

Integers = NDArray[np.int64]


def noise(cell: Integers, seed: int) -> Integers:
    mixed = (cell * 48271 + seed * 7_654_321) % 2147483647
    return np.asarray((mixed * mixed % 2147483629 * 69621 + cell) % 2147483647)


def fraction(cell: Integers, seed: int) -> Floats:
    return noise(cell, seed) / 2147483647


def cube_map(kind: str, seed: int, t: int, rows: int, columns: int) -> NDArray[Any]:
    """The cube's cells at one time. Null and empty cells are both NaN."""
    y, x = np.ogrid[:rows, :columns]
    cell = (t * rows + y) * columns + x
    hundredths = 3000 - abs(y - rows // 2) * (7200 // rows) + t * 5 + noise(cell, seed) % 1000
    formulas: dict[str, Callable[[], NDArray[Any]]] = {
        "rounded": lambda: hundredths / 100,
        "precise": lambda: (hundredths + fraction(cell, seed + 1)) / 100,
        "counts": lambda: noise(cell, seed) % 1000000,
        "float32": lambda: formulas["precise"]().astype(np.float32),
        "nullable": lambda: np.where(noise(cell, seed + 1) % 10 == 0, np.nan, hundredths / 100),
        "sparse": lambda: np.where(noise(cell, seed + 1) % 50 == 0, hundredths / 100, np.nan),
    }
    return formulas[kind]()


def point_columns(count: int) -> dict[str, NDArray[Any]]:
    ids = np.arange(count)
    lat, lon = fraction(ids, 7) * 180 - 90, fraction(ids, 8) * 360 - 180
    return {"id": ids, "lat": lat, "lon": lon, "v": noise(ids, 9) % 10000 / 100}
