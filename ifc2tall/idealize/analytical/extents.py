"""Points, lines and faces as a footprint with a range of heights, the form in which `touching` compares things."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.common.geometry import XYZ, Floats


@dataclass(frozen=True, slots=True, eq=False)
class UprightExtent:
    """A shape in plan between two elevations."""

    footprint: shapely.Geometry
    bottom: float  # m
    top: float  # m


def point_extents(points: list[XYZ] | Floats) -> list[UprightExtent]:
    """Return an extent for each of (n, 3) points."""
    coordinates = np.reshape(points, (-1, 3))
    in_plan = np.asarray(shapely.points(coordinates[:, :2]))
    heights = coordinates[:, 2].tolist()
    return [UprightExtent(point, z, z) for point, z in zip(in_plan, heights, strict=True)]


def hull_extent(points: Floats) -> UprightExtent:
    """Return one extent round all of (n, 3) points."""
    hull = shapely.MultiPoint(points[:, :2]).convex_hull
    heights = points[:, 2]
    return UprightExtent(hull, float(heights.min()), float(heights.max()))
