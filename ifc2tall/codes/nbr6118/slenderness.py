"""A column's design moment about one axis: the minimum moment and local second order, by the standard column.

`axial` is positive in compression, and `depth` is the section's size in the plane of bending.
"""

import numpy as np
from numpy.typing import NDArray

from ifc2tall.codes.nbr6118.materials import Values, fcd
from ifc2tall.common.geometry import Floats

STOCKY = 35.0  # up to it local second order never counts (15.8.2)
MOST_SLENDER = 90.0  # beyond it creep must be counted, and the approximate methods end (15.8.3.3, 15.8.4)

Flags = NDArray[np.bool_] | bool


def slenderness(effective_length: Values, depth: Values, circular: Flags = False) -> Floats:
    """λ = le/i (15.8.2)."""
    return np.asarray(np.where(circular, 4.0, np.sqrt(12)) * effective_length / depth)


def minimum_moment(axial: Values, depth: Values) -> Floats:
    """M1d,min, which stands for the column's own imperfection (11.3.3.4.3)."""
    return np.maximum(axial, 0.0) * (0.015 + 0.03 * depth)


def alpha_b(
    larger: Values, smaller: Values, minimum: Values, cantilever: Flags = False, loaded: Flags = False
) -> Floats:
    """From the end moments MA ≥ 0 and MB, which is positive in single curvature (15.8.2).

    A column that is `loaded` has transverse loads between its ends.
    """
    ratio = smaller / np.maximum(larger, 1e-30)
    factor = np.where(cantilever, np.maximum(0.8 + 0.1 * (1 + ratio), 0.85), np.maximum(0.6 + 0.4 * ratio, 0.4))
    return np.where(np.less(larger, minimum) | loaded, 1.0, factor)


def limit_slenderness(axial: Values, larger: Values, depth: Values, alpha: Values) -> Floats:
    """λ1, up to which local second order is left out (15.8.2)."""
    return np.asarray(np.clip((25 + 12.5 * larger / (np.maximum(axial, 1e-30) * depth)) / alpha, STOCKY, MOST_SLENDER))


def by_curvature(
    axial: Values,
    first_order: Values,
    alpha: Values,
    effective_length: Values,
    depth: Values,
    area: Values,
    fck: Values,
) -> Floats:
    """Md,tot with the approximate curvature (15.8.3.3.2)."""
    curvature = 0.005 / (depth * np.maximum(axial / (area * fcd(fck)) + 0.5, 1.0))
    return np.maximum(alpha * first_order + axial * np.square(effective_length) / 10 * curvature, first_order)


def by_stiffness(axial: Values, first_order: Values, alpha: Values, effective_length: Values, depth: Values) -> Floats:
    """Md,tot of a rectangle with the approximate stiffness κ, as the root that the iteration finds (15.8.3.3.3)."""
    linear = axial * (np.square(depth) - np.square(effective_length) / 320) - 5 * depth * alpha * first_order
    root = np.sqrt(np.square(linear) + 20 * np.power(depth, 3) * axial * alpha * first_order)
    return np.asarray(np.maximum((root - linear) / (10 * depth), first_order))
