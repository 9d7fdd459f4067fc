"""What the peers share. Each runs in a folder of its own, so paths are relative."""

import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Answer = list[list[float]]
Floats = NDArray[np.float64]

THREADS = int(os.environ["BENCH_THREADS"])
RESULT = "result"
"""What a query writes goes here, and is removed after each run."""


def sum_of_squares(cells: Floats) -> float:
    axes = "ijk"[: cells.ndim]
    return float(np.einsum(f"{axes},{axes}", cells, cells))


def summary(cells: Floats) -> Answer:
    """What every engine makes of a large result."""
    return [[cells.size, sum_of_squares(cells)]]


def rows_of(cells: Floats) -> Answer:
    rows: Answer = cells.reshape(-1, 1).tolist()
    return rows


def make_durable(path: str) -> None:
    """The databases end a write with fsync, so the libraries do too."""
    for each in [Path(path), *Path(path).rglob("*")]:
        descriptor = os.open(each, os.O_RDONLY)
        os.fsync(descriptor)
        os.close(descriptor)
