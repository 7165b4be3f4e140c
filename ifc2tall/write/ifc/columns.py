"""STEP text for many records at once, from a column of values for each attribute.

Texts in an array have one width, and the shorter are filled up with zero bytes. So each column has a fixed place in a
row, and is copied there in one step. The filling is taken out when the rows become text.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, count, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.write.ifc.step import reals

Texts: TypeAlias = NDArray[np.bytes_]
# An array gives each record one value, or with two axes several in a row. A list suits texts of very unequal length.
Column: TypeAlias = Texts | Floats | list[str]
Part: TypeAlias = str | Column  # a lone text is the same in all records
Attribute: TypeAlias = "Part | tuple[Attribute, ...]"  # a tuple is a list in brackets

_BATCH = 2048  # rows: few enough to stay in the processor's cache


class Series:
    """Hands out consecutive texts, which are made a block at a time."""

    def __init__(self, blocks: Iterator[Texts], skipped: int) -> None:
        self._blocks, self._stock = blocks, next(blocks)[skipped:]

    def take(self, number: int) -> Texts:
        pieces, stocked = [self._stock], len(self._stock)
        while stocked < number:
            pieces.append(next(self._blocks))
            stocked += len(pieces[-1])
        stock = np.concatenate(pieces) if len(pieces) > 1 else self._stock
        self._stock = stock[number:]
        return stock[:number]

    def one(self) -> str:
        return bytes(self.take(1)[0]).decode()


def references(first: int) -> Series:
    """From "#7" on, if the first is 7."""
    ends = np.array([b"%03d" % number for number in range(1000)])
    blocks = (
        _table([f"#{thousands}", ends] if thousands else ["#", np.arange(1000).astype("S3")])
        for thousands in count(first // 1000)
    )
    return Series(blocks, first % 1000)


def global_ids(prefix: str) -> Series:
    """The prefix with seven hexadecimal digits that count from 1, in quotes."""
    ends = np.array([b"%03x'" % number for number in range(0x1000)])
    return Series((_table([f"'{prefix}{block:04x}", ends]) for block in count()), 1)


def parts_of(attributes: Iterable[Attribute]) -> list[Part]:
    """With the commas and brackets between them."""
    parts: list[Part] = []
    for attribute in attributes:
        if isinstance(attribute, tuple):
            parts += ["(", *parts_of(attribute), ")"]
        elif isinstance(attribute, np.ndarray) and attribute.dtype.kind == "S" and attribute.ndim == 2:
            parts += parts_of(attribute.T)
        else:
            parts.append(attribute)
        parts.append(",")
    return parts[:-1]


def row_count(parts: Iterable[Part]) -> int:
    (number,) = {len(part) for part in parts if not isinstance(part, str)}
    return number


def chunks(parts: Sequence[Part]) -> Iterator[bytes]:
    """The text of all the rows, one after the other."""
    for start in range(0, row_count(parts), _BATCH):
        text = _table([part if isinstance(part, str) else part[start : start + _BATCH] for part in parts]).tobytes()
        yield text.translate(None, b"\0") if b"\0" in text else text


def spelled(*attributes: Attribute) -> Texts:
    """As one column."""
    return _table(parts_of(attributes))


def strings(*parts: Part) -> list[str]:
    """The text of each row."""
    return b"".join(chunks([*parts, "\n"])).decode().split("\n")[:-1]


def texts(values: Iterable[str]) -> Texts:
    return np.array(list(values), dtype=np.bytes_)


def merged(choice: NDArray[np.bool_], chosen: Texts, others: Texts) -> Texts:
    """The two columns as one, with the first in the rows of the choice."""
    column = np.empty(len(choice), np.result_type(chosen, others))
    column[choice], column[~choice] = chosen, others
    return column


def set_of(items: Texts) -> str:
    """One list of them all, unset if it is empty."""
    return f"({b''.join(chunks([',', items])).decode()[1:]})" if len(items) else "$"


def sets_of(items: Texts, sizes: Iterable[int]) -> list[str]:
    """A list for each run of the items."""
    each = strings(items)
    return [f"({','.join(each[start:end])})" for start, end in pairwise(accumulate(sizes, initial=0))]


def distinct(parts: Sequence[Part]) -> tuple[list[Part], Ints]:
    """The rows that differ, in order of first use, and the place of each given row among them."""
    if not row_count(parts):
        return list(parts), np.zeros(0, dtype=np.int64)
    columns = [texts(part) if isinstance(part, list) else part for part in parts]
    keys = [key for column in columns if not isinstance(column, str) for key in _as_integers(column).T]
    order = np.lexsort(keys)
    is_first = np.r_[True, np.any([np.diff(key[order]) != 0 for key in keys], axis=0)]
    firsts, places = np.sort(order[is_first]), np.empty_like(order)
    places[order] = np.searchsorted(firsts, order[is_first])[is_first.cumsum() - 1]
    return [column if isinstance(column, str) else column[firsts] for column in columns], places


def _as_integers(column: NDArray[Any]) -> NDArray[np.uint64]:
    """The bytes of each row, eight at a time, which sort far quicker than texts."""
    whole = column.astype(f"S{-(-column.itemsize // 8) * 8}") if column.dtype.kind == "S" else column
    return np.ascontiguousarray(whole).view(np.uint64).reshape(len(column), -1)


def _table(parts: Sequence[Part]) -> Texts:
    rows = row_count(parts)
    if not rows:
        return texts([])
    row, places = bytearray(), []
    for part in parts:
        if isinstance(part, str):
            row += part.encode()
        else:
            column = _as_texts(part)
            places.append((len(row), column))
            row += bytes(column.itemsize)
    table = row * rows
    for offset, column in places:
        np.ndarray(rows, column.dtype, table, offset, (len(row),))[:] = column
    return np.frombuffer(table, f"S{len(row)}")


def _as_texts(column: NDArray[Any] | list[str]) -> Texts:
    if isinstance(column, list):
        return texts(column)
    return column if column.dtype.kind == "S" else _cut(reals(column.reshape(len(column), -1)))


def _cut(rows: bytes) -> Texts:
    """As `split(b"],[")`, without making an object of each row."""
    ends = np.append(np.flatnonzero(np.frombuffer(rows, np.uint8) == ord("]")), len(rows))
    starts = np.append(0, ends[:-1] + len("],["))
    width = int((ends - starts).max())
    from_each_byte = np.ndarray(len(rows), f"S{width}", rows + bytes(width), strides=(1,))
    column: Texts = from_each_byte[starts]
    column.view(np.uint8).reshape(-1, width)[:] *= np.tri(width + 1, width, -1, np.uint8).take(ends - starts, axis=0)
    return column
