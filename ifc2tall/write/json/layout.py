"""Lays JSON out with one line for each storey, member or support, which is short to scroll and quick to write."""

import codecs
import json
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import orjson

_NESTED = (dict, list, np.ndarray, Iterator)  # a dict with one of these has a line for each key
_ENTRIES = (dict, str, orjson.Fragment)  # a list of these has a line for each
_LINES_AT_ONCE = 64  # so few that their memory serves again for the next
_WITH_ARRAYS = partial(orjson.dumps, option=orjson.OPT_SERIALIZE_NUMPY)
_ESCAPED = "ifc2tall.json"


def dump_json(document: dict[str, Any]) -> list[bytes]:
    """In chunks of plain ASCII, which reads the same in every code page: that matters in a pipe on Windows.

    An array stands for a list of numbers, and an iterator for a list of entries that are made as they are written.
    """
    return [*map(_in_ascii, _pieces(document, b"\n")), b"\n"]


def one_line(value: Any, dumps: Callable[[Any], bytes] = _WITH_ARRAYS) -> bytes:
    """In UTF-8. Arrays must be contiguous, as `rounded` gives them."""
    try:
        return dumps(value)
    except orjson.JSONEncodeError:  # a name may hold half of a surrogate pair, which only an escape can spell
        match value:
            case str():
                return json.dumps(value).encode()
            case list() | tuple():
                return b"[%b]" % b",".join(one_line(item, dumps) for item in value)
            case dict():
                return b"{%b}" % b",".join(one_line(key) + b":" + one_line(value[key], dumps) for key in value)
        raise


def parsed(text: bytes) -> dict[str, Any]:
    try:
        return dict(orjson.loads(text))
    except orjson.JSONDecodeError:  # half of a surrogate pair again
        return dict(json.loads(text))


def _pieces(value: Any, margin: bytes) -> Iterator[bytes]:
    inner = margin + b"  "
    if isinstance(value, dict) and any(isinstance(v, _NESTED) for v in value.values()):
        for number, (key, item) in enumerate(value.items()):
            yield (b"," if number else b"{") + inner + one_line(key) + b": "
            yield from _pieces(item, inner)
        yield margin + b"}"
    elif isinstance(value, Iterator) or (isinstance(value, list) and value and isinstance(value[0], _ENTRIES)):
        entries, begun = iter(value), False
        while some := list(islice(entries, _LINES_AT_ONCE)):
            yield (b"," if begun else b"[") + inner
            yield (b"," + inner).join(_lines(some))
            begun = True
        yield margin + b"]" if begun else b"[]"
    else:
        yield one_line(value)


def _lines(entries: list[Any]) -> list[bytes]:
    try:
        return list(map(orjson.dumps, entries))
    except orjson.JSONEncodeError:  # few hold an array or a broken name
        return list(map(one_line, entries))


def _in_ascii(text: bytes) -> bytes:
    escaped = text if text.isascii() else text.decode().encode("ascii", _ESCAPED)
    return escaped.replace(b"\x7f", b"\\u007f")


def _escape(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end


codecs.register_error(_ESCAPED, _escape)
