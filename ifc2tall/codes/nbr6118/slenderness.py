"""NBR 6118: a column's design moment about one axis, with the minimum moment and the standard-column method.

`axial` is the design force in N, positive in compression. `depth` is the section's size in the plane of bending, and
`alpha` is αb. `first_order` is M1d,A: the larger end moment, and at least the minimum. Moments are in N·m.
"""

import numpy as np
from numpy.typing import NDArray

from ifc2tall.codes.nbr6118.materials import Values, fcd
from ifc2tall.common.geometry import Floats

STOCKY_SLENDERNESS = 35.0  # up to it local second order never counts (15.8.2)
MAX_SLENDERNESS = 90.0  # beyond it creep must be counted, and the approximate methods end (15.8.3.3, 15.8.4)

Flags = NDArray[np.bool_] | bool


def slenderness(effective_length: Values, depth: Values, circular: Flags = False) -> Floats:
    """Return λ = le/i of a solid rectangle or circle (15.8.2)."""
    depth_over_radius = np.where(circular, 4.0, np.sqrt(12))
    return np.asarray(depth_over_radius * effective_length / depth)


def minimum_moment(axial: Values, depth: Values) -> Floats:
    """Return M1d,min, which stands for the column's own imperfection (11.3.3.4.3)."""
    return np.maximum(axial, 0.0) * (0.015 + 0.03 * depth)


def alpha_b(
    larger: Values, smaller: Values, minimum: Values, cantilever: Flags = False, loaded: Flags = False
) -> Floats:
    """Return αb, the equivalent uniform moment factor (15.8.2).

    Args:
        larger: The larger end moment MA, not negative.
        smaller: The other end moment MB, positive in single curvature.
        minimum: M1d,min.
        cantilever: Whether one end is free to sway. Its moment at mid-height is taken as the mean of the ends.
        loaded: Whether there are transverse loads between the ends.
    """
    ratio = smaller / np.maximum(larger, 1e-30)
    if_cantilever = np.maximum(0.8 + 0.1 * (1 + ratio), 0.85)
    if_braced = np.maximum(0.6 + 0.4 * ratio, 0.4)
    return np.where(np.less(larger, minimum) | loaded, 1.0, np.where(cantilever, if_cantilever, if_braced))


def limit_slenderness(axial: Values, larger: Values, depth: Values, alpha: Values) -> Floats:
    """Return λ1 = (25 + 12.5·e1/h)/αb, up to which local second order is left out (15.8.2)."""
    eccentricity_term = 12.5 * larger / (np.maximum(axial, 1e-30) * depth)
    return np.asarray(np.clip((25 + eccentricity_term) / alpha, STOCKY_SLENDERNESS, MAX_SLENDERNESS))


def moment_by_curvature(
    axial: Values,
    first_order: Values,
    alpha: Values,
    effective_length: Values,
    depth: Values,
    area: Values,
    fck: Values,
) -> Floats:
    """Return the total moment Md,tot of the standard column with approximate curvature (15.8.3.3.2)."""
    relative_axial = axial / (area * fcd(fck))  # ν
    curvature = 0.005 / (depth * np.maximum(relative_axial + 0.5, 1.0))
    second_order = axial * np.square(effective_length) / 10 * curvature
    return np.maximum(alpha * first_order + second_order, first_order)


def moment_by_stiffness(
    axial: Values, first_order: Values, alpha: Values, effective_length: Values, depth: Values
) -> Floats:
    """Return Md,tot of a rectangular standard column with approximate stiffness κ (15.8.3.3.3).

    It is the positive root of a quadratic, to which the standard's iteration on κ converges.
    """
    size_term = np.square(depth) - np.square(effective_length) / 320
    b = axial * size_term - 5 * depth * alpha * first_order
    discriminant = np.square(b) + 20 * np.power(depth, 3) * axial * alpha * first_order
    return np.asarray(np.maximum((np.sqrt(discriminant) - b) / (10 * depth), first_order))
