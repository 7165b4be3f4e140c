"""Properties of bar sections by closed form, and of cores by thin-walled theory on their centre lines."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from samples.generator.description import Circle, IShape, Rectangle


class Properties(NamedTuple):
    area: float
    torsion: float
    inertia_depth: float  # for bending in the plane of the depth
    inertia_width: float
    shear_depth: float  # the shear area for a force along the depth
    shear_width: float


def properties(section):
    match section:
        case Rectangle(b, h):
            area, thin, wide = b * h, min(b, h), max(b, h)
            torsion = wide * thin**3 * (1 / 3 - 0.21 * thin / wide * (1 - (thin / wide) ** 4 / 12))
            return Properties(area, torsion, b * h**3 / 12, h * b**3 / 12, area * 5 / 6, area * 5 / 6)
        case Circle(d):
            area, inertia = math.pi * d**2 / 4, math.pi * d**4 / 64
            return Properties(area, 2 * inertia, inertia, inertia, area * 5 / 6, area * 5 / 6)
        case IShape(b, h, web, flange):
            clear = h - 2 * flange
            area, torsion = 2 * b * flange + clear * web, (2 * b * flange**3 + (h - flange) * web**3) / 3
            strong, weak = (b * h**3 - (b - web) * clear**3) / 12, (2 * flange * b**3 + clear * web**3) / 12
            return Properties(area, torsion, strong, weak, h * web, 2 * b * flange * 5 / 6)


def core(walls):
    """The section through the openings of one storey's walls; None unless it is one piece that warps."""
    points, strips = _strips(walls)
    incidence = np.zeros((len(strips), len(points)))
    for row, (i, j, _) in zip(incidence, strips, strict=True):
        row[[i, j]] = -1, 1
    if not strips or connected_components(incidence.T @ incidence)[0] > 1:
        return None
    starts, ends, thickness = (np.array(column) for column in zip(*strips, strict=True))
    length = np.linalg.norm(points[ends] - points[starts], axis=1)
    area, sums = length * thickness, abs(incidence)
    # f @ products @ g is the integral of f g dA, for f and g linear along each strip.
    products = ((sums.T * area) @ sums + np.diag(area @ sums)) / 6

    # The sectorial coordinate leaves the least shear energy; what remains is Bredt's torsion constant.
    swept = points[starts, 0] * points[ends, 1] - points[starts, 1] * points[ends, 0]
    weights = np.sqrt(thickness / length)
    omega = np.linalg.lstsq(incidence * weights[:, None], swept * weights)[0]
    bredt = np.sum(((incidence @ omega - swept) * weights) ** 2)

    plane = np.column_stack([np.ones(len(points)), points])
    fit = np.linalg.solve(plane.T @ products @ plane + 1e-12 * np.eye(3), plane.T @ products @ omega)
    omega -= plane @ fit
    if (warping := omega @ products @ omega) < 1e-6:
        return None
    return {
        "area": area.sum(),
        "warping_constant": warping,
        "torsion_constant": bredt + np.sum(length * thickness**3) / 3,
        "shear_centre": [fit[2], -fit[1]],
    }


def _strips(walls):
    """The corners, and the straight pieces between them as (start, end, thickness)."""
    corners = shapely.points([point for wall in walls for point in (wall.start, wall.end)] or np.empty((0, 2)))
    numbers, strips = {}, []
    for wall in walls:
        holes = [(hole.offset, hole.offset + hole.width) for hole in wall.openings]
        stations = {wall.line.project(corner) for corner in corners if wall.line.distance(corner) < 1e-6}
        for a, b in pairwise(sorted(stations.union(*holes))):
            if not any(near < (a + b) / 2 < far for near, far in holes):
                i, j = (numbers.setdefault(tuple(np.round(wall.at(s), 6)), len(numbers)) for s in (a, b))
                strips.append((i, j, wall.thickness))
    return np.array(list(numbers)), strips
