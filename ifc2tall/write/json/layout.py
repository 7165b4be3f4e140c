"""Write and read JSON text. It has one line for each storey, member or support, which is short to scroll."""

import codecs
import json
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import orjson

_CONTAINERS = (dict, list, np.ndarray, Iterator)  # a dict that holds one of these has a line for each key
_LINE_ITEMS = (dict, str)  # a list of these has a line for each item
_LINES_PER_CHUNK = 64
_DUMPS_WITH_ARRAYS = partial(orjson.dumps, option=orjson.OPT_SERIALIZE_NUMPY)
_ESCAPE_HANDLER = "ifc2tall.json"  # the name under which `codecs` knows _escape_characters


def dump_json(document: dict[str, Any]) -> list[bytes]:
    """Return a document as chunks of JSON text.

    The text is plain ASCII, which reads the same in every code page: that matters in a pipe on Windows. An array
    stands for a list of numbers, and an iterator for a list whose entries are made as they are written.
    """
    chunks = [_to_ascii(chunk) for chunk in _dump_value(document, b"\n")]
    return [*chunks, b"\n"]


def dump_line(value: Any, dumps: Callable[[Any], bytes] = _DUMPS_WITH_ARRAYS) -> bytes:
    """Return a value as one line of JSON in UTF-8. Arrays must be contiguous, as `round_array` gives them."""
    try:
        return dumps(value)
    except orjson.JSONEncodeError:
        # A name may hold half of a surrogate pair, which orjson refuses. Find it, and let `json` escape it.
        match value:
            case str():
                return json.dumps(value).encode()
            case list() | tuple():
                items = [dump_line(item, dumps) for item in value]
                return b"[" + b",".join(items) + b"]"
            case dict():
                pairs = [dump_line(key) + b":" + dump_line(item, dumps) for key, item in value.items()]
                return b"{" + b",".join(pairs) + b"}"
        raise


def parse_json(text: bytes) -> dict[str, Any]:
    """Read a document that `dump_json` wrote."""
    try:
        return dict(orjson.loads(text))
    except orjson.JSONDecodeError:  # half of a surrogate pair, which only the slower parser accepts
        return dict(json.loads(text))


def _dump_value(value: Any, margin: bytes) -> Iterator[bytes]:
    """Yield the text of any value. `margin` is a line break with the indent of the line on which the value starts."""
    is_nested_dict = isinstance(value, dict) and any(isinstance(item, _CONTAINERS) for item in value.values())
    is_list_of_entries = isinstance(value, list) and value and isinstance(value[0], _LINE_ITEMS)
    if is_nested_dict:
        yield from _dump_object(value, margin)
    elif is_list_of_entries or isinstance(value, Iterator):
        yield from _dump_list(value, margin)
    else:
        yield dump_line(value)


def _dump_object(entry: dict[str, Any], margin: bytes) -> Iterator[bytes]:
    """Yield the text of an object, with each key on a new line."""
    inner_margin = margin + b"  "
    separator = b"{"
    for key, item in entry.items():
        yield separator + inner_margin + dump_line(key) + b": "
        yield from _dump_value(item, inner_margin)
        separator = b","
    yield margin + b"}"


def _dump_list(items: Iterable[Any], margin: bytes) -> Iterator[bytes]:
    """Yield the text of a list, with each item on one line."""
    inner_margin = margin + b"  "
    lines = map(dump_line, items)
    is_empty = True
    while batch := list(islice(lines, _LINES_PER_CHUNK)):
        yield (b"[" if is_empty else b",") + inner_margin
        yield (b"," + inner_margin).join(batch)
        is_empty = False
    yield b"[]" if is_empty else margin + b"]"


def _to_ascii(text: bytes) -> bytes:
    """Replace DEL and every character beyond ASCII by its JSON escape."""
    if not text.isascii():
        text = text.decode().encode("ascii", _ESCAPE_HANDLER)
    return text.replace(b"\x7f", b"\\u007f")


def _escape_characters(error: UnicodeError) -> tuple[str, int]:
    """Return the JSON escapes of the characters that the ASCII codec refused, and where it is to go on."""
    assert isinstance(error, UnicodeEncodeError)
    characters = error.object[error.start : error.end]
    return json.dumps(characters)[1:-1], error.end


codecs.register_error(_ESCAPE_HANDLER, _escape_characters)
