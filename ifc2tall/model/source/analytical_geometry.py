"""Local axes and measures of the lines and faces of an analysis model."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.common.geometry import XYZ, Floats

_MIN_SINE_TO_AXIS = 1e-3  # a direction closer to the axis than this does not fix the section's orientation


def xyz(vector: Floats) -> XYZ:
    """Return an array of three numbers as a tuple."""
    x, y, z = vector.tolist()
    return x, y, z


def local_axes(along: Floats, z_axis: ArrayLike = (0.0, 0.0, 0.0)) -> Floats:
    """Return a member's local axes as the rows x, y and z of a (3, 3) array.

    Args:
        along: The direction of x.
        z_axis: A direction in the x-z plane. If it is zero or parallel to x, z points upwards, or along the world's x
            for a vertical member.
    """
    x = along / math.hypot(*along)
    for candidate in (np.asarray(z_axis, dtype=float), np.array([0.0, 0.0, 1.0]), np.array([1.0, 0.0, 0.0])):
        z = candidate - (candidate @ x) * x
        length = math.hypot(*z)
        if length > _MIN_SINE_TO_AXIS * math.hypot(*candidate):
            break
    z1, z2, z3 = (z / length).tolist()
    x1, x2, x3 = x.tolist()
    y = [z2 * x3 - z3 * x2, z3 * x1 - z1 * x3, z1 * x2 - z2 * x1]  # z × x; np.cross is slow for one pair
    return np.array([[x1, x2, x3], y, [z1, z2, z3]])


def area_vector(loop: Floats) -> Floats:
    """Return the normal of a closed loop of (n, 3) points, as long as the area within it (Newell's method)."""
    spokes = loop - loop[0]
    products = spokes[:-1].T @ spokes[1:]
    return np.asarray((products - products.T)[(1, 2, 0), (2, 0, 1)] / 2)


def distances_along(path: Floats) -> Floats:
    """Return the distance of each point of an (n, 3) path from its start, measured along it."""
    return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])


def nearest_on(path: Floats, point: Floats) -> tuple[float, float]:
    """Project a point on an (n, 3) path, and return the distance along the path and the distance from it."""
    starts = path[:-1]
    segments = path[1:] - starts
    lengths = np.sqrt((segments * segments).sum(axis=1))
    along = ((point - starts) * segments).sum(axis=1) / lengths
    along = np.minimum(np.maximum(along, 0.0), lengths)
    projections = starts + segments * (along / lengths)[:, None]
    squared_distances = ((projections - point) ** 2).sum(axis=1)
    nearest = int(squared_distances.argmin())
    return float(lengths[:nearest].sum() + along[nearest]), math.sqrt(squared_distances[nearest])
