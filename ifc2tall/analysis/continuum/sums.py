"""Grouped sums, outer products and safe division of whole arrays."""

import numpy as np

from ifc2tall.common.geometry import Floats, Ints


def sum_by_group(groups: Ints, values: Floats, count: int) -> Floats:
    """Return the (count, ...) sums of the rows of (n, ...) `values`, where row i belongs to group `groups[i]`."""
    row_size = int(np.prod(values.shape[1:]))
    cells = (groups[:, None] * row_size + np.arange(row_size)).ravel()
    sums = np.bincount(cells, values.ravel(), count * row_size).astype(float)
    return sums.reshape(count, *values.shape[1:])


def outer(first: Floats, second: Floats) -> Floats:
    """Return the (..., a, b) outer products of (..., a) and (..., b) vectors."""
    return first[..., :, None] * second[..., None, :]


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Return the quotient, and zero where the denominator is zero."""
    zeros = np.zeros(np.broadcast(numerator, denominator).shape)
    return np.asarray(np.divide(numerator, denominator, out=zeros, where=denominator != 0))
