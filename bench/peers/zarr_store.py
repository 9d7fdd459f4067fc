"""How xarray keeps its data. Zarr is quickest without compression, so only the array that is weighed has any."""

import warnings
from functools import cache
from typing import Any

import dask
import dask.array as da
import numpy as np
import xarray as xr

from common import RESULT, THREADS, Answer, Floats, make_durable, sum_of_squares
from formulas import cube_map, point_columns

POINTS_PER_CHUNK = 2_500_000

dask.config.set(scheduler="threads", num_workers=THREADS)
warnings.filterwarnings("ignore", "Consolidated metadata")


@cache
def dataset(name: str) -> xr.Dataset:
    opened: xr.Dataset = xr.open_zarr(name)
    return opened


@cache
def without_dask(name: str) -> xr.Dataset:
    opened: xr.Dataset = xr.open_zarr(name, chunks=None)
    return opened


def write(data: xr.Dataset, name: str = RESULT, is_compressed: bool = False) -> None:
    encoding = {} if is_compressed else {variable: {"compressors": None} for variable in data.data_vars}
    data.drop_encoding().to_zarr(name, mode="w", encoding=encoding)
    make_durable(name)


def write_table(columns: dict[str, Any], name: str = RESULT) -> None:
    table = xr.Dataset({column: ("row", values) for column, values in columns.items()})
    write(table.chunk(row=POINTS_PER_CHUNK), name)


def summed(cells: xr.DataArray, has_gaps: bool = False) -> Answer:
    """Computes every block, and keeps only its count and its sum of squares."""

    def of_block(block: Floats) -> Floats:
        filled = block[~np.isnan(block)] if has_gaps else block
        return np.array([filled.size, sum_of_squares(filled)]).reshape(*[1] * block.ndim, 2)

    chunks = (*[1] * cells.ndim, 2)
    parts = cells.data.map_blocks(of_block, new_axis=cells.ndim, chunks=chunks, meta=np.empty([0] * len(chunks)))
    return [parts.compute().reshape(-1, 2).sum(axis=0).tolist()]


def make_cube(name: str, kind: str, seed: int, shape: list[int], is_compressed: bool) -> None:
    times, rows, columns = shape
    dtype = cube_map(kind, seed, 0, rows, columns).dtype
    maps = [dask.delayed(cube_map)(kind, seed, t, rows, columns) for t in range(times)]
    cells = da.stack([da.from_delayed(each, (rows, columns), dtype) for each in maps])
    write(xr.Dataset({"v": (("t", "y", "x"), cells)}), name, is_compressed)


def make_points(count: int) -> None:
    write_table(point_columns(count), "points")
