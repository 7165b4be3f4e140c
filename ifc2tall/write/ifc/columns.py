"""Join columns of text and numbers into rows of text, with no Python object for each row.

A tall building's results take hundreds of thousands of IFC entities, so they are formatted by whole columns. The one
function that does this is `join_columns`.

NumPy stores the texts of an array at one width, and pads the shorter with zero bytes. So each column has a fixed place
in a row, and is copied there for all rows in one step. With dots for the padding:

    "(", ["#9.", "#10"], ",", [1.5, 22.25], ")"   gives   ["(#9.,1.5..)", "(#10,22.25)"]

The padding stays inside the rows until `texts.text_chunks` takes it out.
"""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.geometry import Floats
from ifc2tall.write.ifc.step import reals

Texts: TypeAlias = NDArray[np.bytes_]  # ASCII, padded with zero bytes
# An array gives each row one value, or with two axes several, with commas between them. A list suits texts of very
# unequal length.
Column: TypeAlias = Texts | Floats | list[str]
Field: TypeAlias = str | Column  # a lone text is the same in every row

_ROW_SEPARATOR = b"],["  # between the rows that `reals` writes


def join_columns(fields: Sequence[Field]) -> Texts:
    """Return the text of each row: the fields side by side, with numbers as STEP reals.

    Raises:
        ValueError: The columns differ in length, there is no column, or a number is not finite.
    """
    count = row_count(fields)
    if not count:
        return np.array([], dtype=np.bytes_)

    # Lay out one row, with the constant texts in place and a gap for each column.
    template = bytearray()
    gaps = []
    for field in fields:
        if isinstance(field, str):
            template += field.encode()
        else:
            column = _as_texts(field)
            gaps.append((len(template), column))
            template += bytes(column.itemsize)

    # Repeat that row, and fill each gap through an array that steps from row to row.
    row_width = len(template)
    table = template * count
    for offset, column in gaps:
        gap = np.ndarray(count, column.dtype, buffer=table, offset=offset, strides=(row_width,))
        gap[:] = column
    return np.frombuffer(table, f"S{row_width}")


def row_count(fields: Iterable[Field]) -> int:
    """Return the length of the columns among the fields, which must be the same for all."""
    (count,) = {len(field) for field in fields if not isinstance(field, str)}
    return count


def _as_texts(column: NDArray[Any] | list[str]) -> Texts:
    """Return any column as an array of texts."""
    if isinstance(column, list):
        return np.array(column, dtype=np.bytes_)
    if column.dtype.kind == "S":
        return column
    return _split_rows(reals(column.reshape(len(column), -1)))


def _split_rows(text: bytes) -> Texts:
    """Return `text.split(_ROW_SEPARATOR)` as an array, without making an object of each row."""
    characters = np.frombuffer(text, np.uint8)
    ends = np.append(np.flatnonzero(characters == _ROW_SEPARATOR[0]), len(text))
    starts = np.append(0, ends[:-1] + len(_ROW_SEPARATOR))
    lengths = ends - starts
    width = int(lengths.max())

    # Take `width` bytes from the start of each row, which for a shorter row runs on into the next.
    windows = np.ndarray(len(text), f"S{width}", buffer=text + bytes(width), strides=(1,))
    rows: Texts = windows[starts]

    # Zero what lies beyond each row's end. Mask n has n ones and then zeros.
    masks = np.tri(width + 1, width, -1, np.uint8)
    row_bytes = rows.view(np.uint8).reshape(-1, width)
    row_bytes *= masks.take(lengths, axis=0)
    return rows
