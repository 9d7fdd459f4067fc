"""The queries in xarray and Dask. Data without gaps skips the search for NaN, and a library loads only if used."""

import numpy as np
import pandas as pd
import xarray as xr

from common import RESULT, Answer, Floats, rows_of, summary
from zarr_store import dataset, summed, without_dask, write, write_table


def scalar(value: xr.DataArray) -> Answer:
    return [[float(value.compute())]]


def filter_sum(cube: str, has_gaps: bool) -> Answer:
    v = dataset(cube).v
    converted = v * np.float64(1.8) + 32
    # A dot product with the mask is three times as fast as `where`, but NaN would spoil it.
    return scalar(converted.where(v > 15, 0).sum(skipna=False) if has_gaps else xr.dot(converted, v > 15))


def int64_arithmetic(cube: str) -> Answer:
    return scalar(((dataset(cube).v * 31 + 7) % 1000).sum())


def variance(cube: str) -> Answer:
    return scalar(dataset(cube).v.var(ddof=1, skipna=False))


def join(cube: str, other: str, has_gaps: bool) -> Answer:
    v = dataset(cube).v
    return scalar(xr.dot(v.fillna(0) if has_gaps else v, dataset(other).v))


def time_mean(cube: str, has_gaps: bool) -> Answer:
    return summed(dataset(cube).v.mean("t", skipna=has_gaps, dtype=np.float64), has_gaps)


def regrid(cube: str, has_gaps: bool) -> Answer:
    def block_sums(cells: xr.DataArray) -> xr.DataArray:
        # One dimension at a time is faster than both at once.
        sums: xr.DataArray = cells.coarsen(y=8).reduce(np.sum, dtype=np.float64).coarsen(x=8).reduce(np.sum)
        return sums

    v = dataset(cube).v
    return summed(block_sums(v.fillna(0)) / block_sums(v.notnull()) if has_gaps else block_sums(v) / 64, has_gaps)


def window_mean(cube: str, reach: int) -> Answer:
    """Each chunk is a whole map, so Bottleneck's running means need no halo, and beat `rolling` and SciPy."""
    import bottleneck

    def of_maps(maps: Floats) -> Floats:
        means = np.pad(maps, [(0, 0), (0, reach), (0, reach)], constant_values=np.nan)
        for axis in (2, 1):
            means = bottleneck.move_mean(means, 2 * reach + 1, min_count=1, axis=axis)
        return means[:, reach:, reach:]

    return summed(xr.apply_ufunc(of_maps, dataset(cube).v, dask="parallelized", output_dtypes=[float]))


def cumulate(cube: str) -> Answer:
    """A chunk has one time and so is its own running sum. Saying so halves the time of `cumsum`."""
    from dask.array.reductions import cumreduction

    v = dataset(cube).v
    return summed(v.copy(data=cumreduction(lambda chunk, axis: chunk, np.add, 0, v.data, axis=0, dtype=v.dtype)))


def box(cube: str, lows: list[int], highs: list[int]) -> Answer:
    ranges = tuple(slice(low, high + 1) for low, high in zip(lows, highs, strict=True))
    return rows_of(without_dask(cube).v[ranges].values)


def median(cube: str) -> Answer:
    return summary(dataset(cube).v.median(["y", "x"], skipna=False).values)


def store(cube: str) -> None:
    write(dataset(cube) + 273.15)


def check_store() -> Answer:
    v = xr.open_zarr(RESULT).v
    return summed(v + v.t)


def rechunk(cube: str) -> None:
    write(dataset(cube).chunk(t=-1, y=90, x=90))


def check_rechunk() -> Answer:
    v = xr.open_zarr(RESULT).v
    return summed(v + v.t + v.y % 7 + v.x % 5)


def load_csv(path: str) -> None:
    table = pd.read_csv(path, names=["id", "lat", "lon", "v"], engine="pyarrow")
    write_table({column: table[column].to_numpy() for column in table.columns})


def check_load_csv() -> Answer:
    table = xr.open_zarr(RESULT)
    return summed(table.id % 7 + table.lat + table.lon + table.v)


def redimension() -> Answer:
    import flox

    points = dataset("points")
    cell = ((np.floor(points.lat * 4) + 360) * 1440 + np.floor(points.lon * 4) + 720).astype(np.int64)
    grid = pd.RangeIndex(720 * 1440)
    means, _ = flox.groupby_reduce(points.v.data, cell.data, func="mean", expected_groups=grid, engine="numpy")
    return summed(xr.DataArray(means), has_gaps=True)


def sort() -> None:
    """Dask cannot sort an array, so this happens in memory."""
    ordered = dataset("points")[["lat", "id"]].compute().sortby(["lat", "id"])
    write_table({"lat": ordered.lat.values, "id": ordered.id.values})


def check_sort() -> Answer:
    table = xr.open_zarr(RESULT)
    return summed((table.id % 100 * (table.row % 7)).astype(float))


def export_arrow() -> None:
    import pyarrow as pa

    from arrow_files import write_stream

    points = dataset("points").compute()
    write_stream(pa.table({name: points[name].values for name in points}).to_reader())
