"""The Arrow export's file."""

import pyarrow as pa

from common import RESULT, Answer, make_durable, summary


def write_stream(batches: pa.RecordBatchReader) -> None:
    with pa.ipc.new_stream(RESULT, batches.schema) as writer:
        for batch in batches:
            writer.write_batch(batch)
    make_durable(RESULT)


def check() -> Answer:
    table = pa.ipc.open_stream(pa.memory_map(RESULT)).read_all()
    ids, lat, lon, v = (table[name].to_numpy() for name in ("id", "lat", "lon", "v"))
    return summary(ids % 7 + lat + lon + v)
