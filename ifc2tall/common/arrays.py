"""Arrays from the tuples in which a building keeps its numbers."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from ifc2tall.common.geometry import Floats, Ints


def float_rows(rows: Iterable[Iterable[float]], width: int) -> Floats:
    """As `np.array`, which takes several times as long to find out the shape of a list of tuples."""
    return np.fromiter(chain.from_iterable(rows), float).reshape(-1, width)


def int_rows(rows: Iterable[Iterable[int]], width: int) -> Ints:
    return np.fromiter(chain.from_iterable(rows), np.int64).reshape(-1, width)
