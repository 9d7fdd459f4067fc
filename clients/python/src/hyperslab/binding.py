"""Puts values into a query as literals, so that no value can change what the query does."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .errors import HyperslabError

Parameters = Mapping[str, object]

# Braces are no part of AFL or AQL. Strings, quoted names and comments end just where the server's lexer ends them.
TOKENS = re.compile(
    r"""
      ' (?: \\[\\'] | '' | (?<=\\)'(?=\w) | [^'] )*+ '?
    | " [^"]* "?
    | (?<![\w$]) \$\$ .*? (?: \$\$ | \Z )
    | (?: -- | // ) [^\r\n]*
    | /\* .*? (?: \*/ | \Z )
    | \{ (?P<name> \w+ ) \}
    """,
    re.VERBOSE | re.DOTALL | re.ASCII,
)
SURROGATE = re.compile("[\ud800-\udfff]")
NOT_UNICODE = "a lone surrogate, which UTF-8 cannot hold"
STRING_ESCAPES = str.maketrans({"\\": "\\\\", "'": "\\'", "\n": "\\n", "\r": "\\r"})


@dataclass(frozen=True)
class Name:
    """Binds as the name of an array, an attribute or a dimension, where a `str` would bind as a string."""

    text: str


def bind(query: str, parameters: Parameters | None) -> str:
    """Replaces each `{name}` that is outside quotes and comments."""
    if SURROGATE.search(query):
        raise HyperslabError("argument", f"The query has {NOT_UNICODE}")
    values = parameters or {}
    unused = set(values)

    def replace(token: re.Match[str]) -> str:
        if (name := token["name"]) is None:
            return token[0]
        if name not in values:
            raise HyperslabError("argument", f"The query has {token[0]}, but no parameter has that name")
        unused.discard(name)
        try:
            # Without the spaces, a literal could join its neighbours: 1-{n} would become the comment 1--5.
            return f" {literal(values[name])} "
        except ValueError as cause:
            raise HyperslabError("argument", f"Cannot bind {token[0]}: {cause}") from None

    bound = TOKENS.sub(replace, query)
    if unused:
        raise HyperslabError("argument", f"The query has no {{{min(unused)}}} outside quotes and comments")
    return bound


def literal(value: object) -> str:
    """Calls the methods of the built-in types, since a subclass may print itself as anything."""
    match value:
        case None:
            return "null"
        case bool() | np.bool_():
            return "true" if value else "false"
        case str():
            return "'" + str.translate(_unicode(value), STRING_ESCAPES) + "'"
        case Name(text):
            return '"' + str.replace(_unicode(text), '"', '""') + '"'
        case int():
            return _integer(int.__int__(value))
        case float():
            return float.__repr__(value)
        case datetime.date() | np.datetime64():
            return _datetime(value)
        case np.number() if value.dtype.kind in "iuf" and value.itemsize <= 8:
            return literal(value.item())
        case list() | tuple() if value:
            return f"({', '.join(map(literal, value))})"
        case list() | tuple():
            raise ValueError("a list needs at least one item")
    raise ValueError(f"there is no literal of the type {type(value).__name__}")


def _unicode(text: str) -> str:
    if SURROGATE.search(text):
        raise ValueError(f"the text has {NOT_UNICODE}")
    return text


def _integer(value: int) -> str:
    if not -(2**63) <= value < 2**64:
        raise ValueError("the integer fits neither int64 nor uint64")
    return str(value) if value < 2**63 else f"uint64('{value}')"


def _datetime(value: datetime.date | np.datetime64) -> str:
    if value != value:  # NaT
        return "datetime(null)"
    if isinstance(value, datetime.datetime) and value.utcoffset() is not None:
        value = value.astimezone(datetime.UTC).replace(tzinfo=None)
    moment = np.datetime64(value) if isinstance(value, datetime.date) else value
    seconds = moment.astype("datetime64[s]")
    if seconds != moment or getattr(value, "nanosecond", 0):
        raise ValueError(f"a datetime has whole seconds, and {value} has a fraction")
    return f"datetime({seconds.astype(np.int64)})"
