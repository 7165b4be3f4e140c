"""Hands data to the page's scripts: JSON in which arrays are base64, and which no name in a model can break out of."""

from binascii import b2a_base64
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import orjson
from numpy.typing import NDArray

from ifc2tall.write.json.layout import dump_line

Data: TypeAlias = dict[str, Any]


def packed(data: Data) -> bytes:
    """The text for a script element. Arrays arrive flat, and their floats in single precision."""
    return dump_line(data, partial(orjson.dumps, default=_plain)).replace(b"<", b"\\u003c")


def _plain(value: NDArray[Any] | np.generic) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if value.dtype.kind == "f":
        kind = "f4"
    else:
        largest = max(value.max(initial=0), -value.min(initial=0))
        kind = "i1" if largest < 2**7 else "i2" if largest < 2**15 else "i4"
    text = b2a_base64(np.ascontiguousarray(value, f"<{kind}").data, newline=False)
    return {"array": kind, "base64": orjson.Fragment(b'"%b"' % text)}
