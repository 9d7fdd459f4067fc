import datetime as dt
import itertools

import numpy as np
import pandas as pd
import pytest

from hyperslab import Connection, HyperslabError, Name

ONE_CELL = "build(<v:int64>[i=0:0], 0)"
HOSTILE = ["'); remove(A); --", "/*", "--", '"', "\0", "\r\n\t\u2028", "{x}", "\\n", "Größe 世界 🌍", "\ufeff", "a\\'b"]


class Sly(int):
    def __repr__(self) -> str:
        return "1), remove(A"


def value_of(db: Connection, expression: str, **parameters: object) -> object:
    return db.query(f"apply({ONE_CELL}, x, {expression})", parameters).to_arrow()["x"][0].as_py()


def test_strings_stay_strings(db: Connection) -> None:
    texts = HOSTILE + ["".join(mix) for length in range(5) for mix in itertools.product("\\'n", repeat=length)]
    values = {f"x{index}": text for index, text in enumerate(texts)}
    pairs = ", ".join(f"{name}, {{{name}}}" for name in values)
    assert db.query(f"apply({ONE_CELL}, {pairs})", values).to_arrow().to_pylist() == [{"i": 0, "v": 0, **values}]


@pytest.mark.parametrize(
    "value",
    [-(2**63), 2**63 - 1, 2**64 - 1, 0.1, -0.0, 1e22, 5e-324, np.nan, np.inf, -np.inf, True, False, None]
    + [dt.datetime(1, 1, 1), dt.datetime(1969, 12, 31, 23, 59, 59), dt.datetime(9999, 12, 31)],
)
def test_values_are_exact(db: Connection, value: object) -> None:
    assert repr(value_of(db, "{x}", x=value)) == repr(value)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (np.int8(-3), -3),
        (np.float32(0.5), 0.5),
        (np.float64(0.1), 0.1),
        (np.True_, True),
        (Sly(7), 7),
        (dt.date(2024, 2, 29), dt.datetime(2024, 2, 29)),
        (np.datetime64("2024-02"), dt.datetime(2024, 2, 1)),
        (pd.Timestamp("2024-01-01 02:00+05:30"), dt.datetime(2023, 12, 31, 20, 30)),
        (pd.NaT, None),
    ],
)
def test_values_of_other_libraries(db: Connection, value: object, expected: object) -> None:
    assert value_of(db, "{x}", x=value) == expected


@pytest.mark.parametrize(
    "value",
    [2**64, -(2**63) - 1, "\ud800", object(), [], np.timedelta64(1, "s"), dt.datetime(2024, 1, 1, microsecond=1)]
    + [pd.Timestamp(1), np.datetime64(1, "ms")],
)
def test_values_without_a_literal(db: Connection, value: object) -> None:
    with pytest.raises(HyperslabError, match=r"Cannot bind \{x\}"):
        value_of(db, "{x}", x=value)


def test_a_literal_does_not_join_its_neighbours(db: Connection) -> None:
    assert value_of(db, "1-{x}", x=-5) == 6
    with pytest.raises(HyperslabError) as caught:
        value_of(db, "'a'{x}", x="b")
    assert caught.value.kind == "syntax"


@pytest.mark.parametrize("text", ["'{x}'", r"'\'{x}'", "'''{x}'", r"'\\'a{x}'", '"{x}"', "1 /* {x} */", "1 -- {x}\n"])
def test_quotes_and_comments_have_no_placeholders(db: Connection, text: str) -> None:
    with pytest.raises(HyperslabError, match=r"no \{x\} outside quotes"):
        value_of(db, text, x="a")


def test_placeholders_after_quotes_and_comments(db: Connection) -> None:
    assert value_of(db, "'--\\\\' /* ' */ + // \"\n {x}", x="a") == "--\\a"


def test_a_raw_string_keeps_its_braces(db: Connection) -> None:
    assert value_of(db, "$$it's {x}$$ + {x}", x="a") == "it's {x}a"


def test_a_query_that_is_not_unicode(db: Connection) -> None:
    with pytest.raises(HyperslabError, match="lone surrogate"):
        value_of(db, "'\ud800'")


def test_missing_parameter(db: Connection) -> None:
    with pytest.raises(HyperslabError, match="no parameter has that name"):
        value_of(db, "{x}")


def test_names_lists_and_bounds(db: Connection) -> None:
    name = 'a"); remove(A'
    result = db.query("apply(build(<v:int64>[i={low}:0], i), {pair})", {"low": -1, "pair": [Name(name), 5]})
    assert result.to_arrow().to_pydict() == {"i": [-1, 0], "v": [-1, 0], name: [5, 5]}
