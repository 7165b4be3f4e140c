"""Work with columns of STEP text, which hold one attribute for many entities at once. See `columns` for their form."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.geometry import Ints
from ifc2tall.write.ifc.columns import Field, Texts, join_columns, row_count

Attribute: TypeAlias = "Field | tuple[Attribute, ...]"  # a tuple stands for a STEP list, in brackets

_ROWS_PER_CHUNK = 2048  # few enough to stay in the processor's cache


def to_texts(values: Iterable[str]) -> Texts:
    """Return strings as a column."""
    return np.array(list(values), dtype=np.bytes_)


def to_strings(*fields: Field) -> list[str]:
    """Return the text of each row as a string."""
    text = b"".join(text_chunks([*fields, "\n"]))
    return text.decode().split("\n")[:-1]


def text_chunks(fields: Sequence[Field]) -> Iterator[bytes]:
    """Yield the text of all the rows, one after the other and without their padding."""
    for start in range(0, row_count(fields), _ROWS_PER_CHUNK):
        rows = slice(start, start + _ROWS_PER_CHUNK)
        batch = [field if isinstance(field, str) else field[rows] for field in fields]
        text = join_columns(batch).tobytes()
        yield text.translate(None, delete=b"\0") if b"\0" in text else text


def punctuate(attributes: Iterable[Attribute]) -> list[Field]:
    """Return the attributes as flat fields, with commas between them and brackets round each list."""
    fields: list[Field] = []
    for attribute in attributes:
        if isinstance(attribute, tuple):
            fields += ["(", *punctuate(attribute), ")"]
        elif isinstance(attribute, np.ndarray) and attribute.dtype.kind == "S" and attribute.ndim == 2:
            fields += punctuate(attribute.T)
        else:
            fields.append(attribute)
        fields.append(",")
    return fields[:-1]


def join_attributes(*attributes: Attribute) -> Texts:
    """Return several attributes as one column."""
    return join_columns(punctuate(attributes))


def interleave(mask: NDArray[np.bool_], where_true: Texts, where_false: Texts) -> Texts:
    """Merge two columns into one, taking the rows of the first in turn where the mask is true."""
    column = np.empty(len(mask), np.result_type(where_true, where_false))
    column[mask] = where_true
    column[~mask] = where_false
    return column


def set_of(items: Texts) -> str:
    """Return one STEP list of all the items, or unset if there are none."""
    if not len(items):
        return "$"
    text = b"".join(text_chunks([",", items])).decode()
    return f"({text.removeprefix(',')})"


def sets_of(items: Texts, sizes: Iterable[int]) -> list[str]:
    """Cut the items into consecutive groups of these sizes, and return a STEP list of each."""
    strings = to_strings(items)
    bounds = pairwise(accumulate(sizes, initial=0))
    return [f"({','.join(strings[start:end])})" for start, end in bounds]


def distinct_rows(fields: Sequence[Field]) -> tuple[list[Field], Ints]:
    """Return the fields with only their distinct rows, in order of first use, and each given row's index among them."""
    if not row_count(fields):
        return list(fields), np.zeros(0, dtype=np.int64)
    columns = [to_texts(field) if isinstance(field, list) else field for field in fields]
    keys: list[NDArray[np.uint64]] = []
    for column in columns:
        if not isinstance(column, str):
            keys.extend(_sort_keys(column).T)

    # The sort is stable, so each run of equal rows starts with the one that came first.
    order = np.lexsort(keys)
    key_changes = [np.diff(key[order]) != 0 for key in keys]
    starts_run = np.r_[True, np.any(key_changes, axis=0)]
    first_of_run = order[starts_run]
    first_rows = np.sort(first_of_run)

    run_of_sorted_row = starts_run.cumsum() - 1
    indices = np.empty_like(order)
    indices[order] = np.searchsorted(first_rows, first_of_run)[run_of_sorted_row]
    return [column if isinstance(column, str) else column[first_rows] for column in columns], indices


def _sort_keys(column: NDArray[Any]) -> NDArray[np.uint64]:
    """Return the bytes of each row as integers, eight bytes to each, which sort far quicker than texts."""
    if column.dtype.kind == "S":
        word_count = (column.itemsize + 7) // 8
        column = column.astype(f"S{8 * word_count}")
    return np.ascontiguousarray(column).view(np.uint64).reshape(len(column), -1)
