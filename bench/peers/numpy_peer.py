"""What the machine can do: the matrix product of OpenBLAS, and a pass over memory with next to no arithmetic."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from common import THREADS, Answer, Floats, summary
from formulas import fraction

threads = ThreadPoolExecutor(THREADS)


@cache
def matrix(side: int, seed: int) -> Floats:
    return fraction(np.arange(side * side), seed).reshape(side, side)


def gemm(side: int, left_seed: int, right_seed: int) -> Answer:
    return summary(matrix(side, left_seed) @ matrix(side, right_seed))


@cache
def shares(cells: int) -> list[Floats]:
    return np.array_split(np.arange(cells, dtype=np.float64), THREADS)


def bare_pass(cells: int) -> Answer:
    """Of NumPy's reductions, the greatest byte comes closest to the speed of memory."""
    return [[int(max(threads.map(lambda share: share.view(np.uint8).max(), shares(cells))))]]
