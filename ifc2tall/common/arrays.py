"""Builds NumPy arrays quickly from the tuples in which a building keeps its numbers.

`np.array` takes several times as long, as it must first find out the shape of a list of tuples.
"""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from ifc2tall.common.geometry import Floats, Ints


def float_rows(rows: Iterable[Iterable[float]], width: int) -> Floats:
    """Return rows of `width` numbers each as an array of shape (rows, width)."""
    return np.fromiter(chain.from_iterable(rows), float).reshape(-1, width)


def int_rows(rows: Iterable[Iterable[int]], width: int) -> Ints:
    """Return rows of `width` integers each as an array of shape (rows, width)."""
    return np.fromiter(chain.from_iterable(rows), np.int64).reshape(-1, width)
