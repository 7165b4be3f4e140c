"""Pack data for the page's scripts as JSON in which arrays are base64. scripts/data.js unpacks it."""

from binascii import b2a_base64
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import orjson
from numpy.typing import NDArray

from ifc2tall.write.json.layout import dump_line

Data: TypeAlias = dict[str, Any]


def pack_data(data: Data) -> bytes:
    """Return the text for a script element. Arrays arrive flat, and their floats in single precision."""
    text = dump_line(data, partial(orjson.dumps, default=_encode_numpy))
    return text.replace(b"<", b"\\u003c")  # so that no name in a model can close the element


def _encode_numpy(value: NDArray[Any] | np.generic) -> Any:
    """Return a NumPy scalar as a plain number, and an array as its type and its little-endian bytes in base64."""
    if isinstance(value, np.generic):
        return value.item()
    item_type = _narrowest_type(value)
    packed = np.ascontiguousarray(value, f"<{item_type}")
    text = b2a_base64(packed.data, newline=False)
    return {"array": item_type, "base64": orjson.Fragment(b'"' + text + b'"')}


def _narrowest_type(array: NDArray[Any]) -> str:
    """Return NumPy's code for single precision, or for the narrowest integer that holds all the values."""
    if array.dtype.kind == "f":
        return "f4"
    largest = max(array.max(initial=0), -array.min(initial=0))
    if largest < 2**7:
        return "i1"
    if largest < 2**15:
        return "i2"
    return "i4"
