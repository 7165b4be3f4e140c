"""Local axes and measures of the lines and faces of an analysis model."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.common.geometry import XYZ, Floats


def xyz(vector: Floats) -> XYZ:
    x, y, z = vector.tolist()
    return x, y, z


def local_axes(along: Floats, z_axis: ArrayLike = (0.0, 0.0, 0.0)) -> Floats:
    """Rows x, y and z. Where `z_axis` says nothing, z points upwards, or along the world's x if x is upright."""
    x = along / math.hypot(*along)
    for given in (np.asarray(z_axis, dtype=float), np.array([0.0, 0.0, 1.0]), np.array([1.0, 0.0, 0.0])):
        z = given - (given @ x) * x
        if (size := math.hypot(*z)) > 1e-3 * math.hypot(*given):
            break
    (a, b, c), (d, e, f) = (z / size).tolist(), x.tolist()
    return np.array([[d, e, f], [b * f - c * e, c * d - a * f, a * e - b * d], [a, b, c]])


def area_vector(loop: Floats) -> Floats:
    """Normal to a closed loop, and as long as the area within it."""
    spokes = loop - loop[0]
    products = spokes[:-1].T @ spokes[1:]
    return np.asarray((products - products.T)[(1, 2, 0), (2, 0, 1)] / 2)


def distances_along(path: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])


def nearest_on(path: Floats, point: Floats) -> tuple[float, float]:
    """How far along a path its nearest place to a point is, and how far the point lies from there."""
    steps = path[1:] - path[:-1]
    lengths = np.sqrt((steps * steps).sum(axis=1))
    along = np.minimum(np.maximum(((point - path[:-1]) * steps).sum(axis=1) / lengths, 0.0), lengths)
    gaps = ((path[:-1] + steps * (along / lengths)[:, None] - point) ** 2).sum(axis=1)
    piece = int(gaps.argmin())
    return float(lengths[:piece].sum() + along[piece]), math.sqrt(gaps[piece])
