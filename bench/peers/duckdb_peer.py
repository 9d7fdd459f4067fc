"""DuckDB's package for Node has no Arrow output, so the same version for Python exports from the same file."""

from functools import cache

import duckdb

from arrow_files import write_stream
from common import THREADS


@cache
def connection() -> duckdb.DuckDBPyConnection:
    return duckdb.connect("bench.duckdb", read_only=True, config={"threads": THREADS})


def export_arrow() -> None:
    write_stream(connection().sql("FROM points").to_arrow_reader())
