"""Sums and shares over whole arrays."""

import numpy as np

from ifc2tall.common.geometry import Floats, Ints


def totals(owners: Ints, values: Floats, count: int) -> Floats:
    """The sum of the rows that each of `count` owners has."""
    size = int(np.prod(values.shape[1:]))
    cells = (owners[:, None] * size + np.arange(size)).ravel()
    return np.bincount(cells, values.ravel(), count * size).astype(float).reshape(count, *values.shape[1:])


def outer(first: Floats, second: Floats) -> Floats:
    return first[..., :, None] * second[..., None, :]


def share(part: Floats, whole: Floats) -> Floats:
    """Zero where the whole is."""
    return np.asarray(np.divide(part, whole, out=np.zeros(np.broadcast(part, whole).shape), where=whole != 0))
