"""The groups into which links join things, such as the panels of one wall."""

import numpy as np

from ifc2tall.common.geometry import Ints


def component_roots(count: int, links: Ints) -> Ints:
    """For each of `count` things, the first of all that the (n, 2) links join it to."""
    first, (one, other) = np.arange(count), links.T
    while (apart := one != other).any():  # every two rounds halve the number of groups that are still to be joined
        one, other = one[apart], other[apart]
        np.minimum.at(first, np.maximum(one, other), np.minimum(one, other))
        while ((further := first[first]) != first).any():
            first = further
        one, other = first[one], first[other]
    return first


def component_labels(count: int, links: Ints) -> Ints:
    """For each thing, the number of its group, counted in the order of their first things."""
    first = component_roots(count, links)
    return np.asarray((np.cumsum(first == np.arange(count)) - 1)[first])
