"""Second moments of area, simplification and triangulation of a polygon."""

from contextlib import suppress
from typing import cast

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon


def second_moments(outline: Polygon) -> tuple[float, float, float]:
    """Return ∫z² dA, ∫y² dA and ∫yz dA about the origin, in m⁴, as sums over the sides (Green's theorem)."""
    total = np.zeros(3)
    for ring in shapely.get_rings(shapely.orient_polygons(outline)):
        points = shapely.get_coordinates(ring)
        y0, z0 = points[:-1].T
        y1, z1 = points[1:].T
        doubled_areas = y0 * z1 - y1 * z0
        zz = z0**2 + z0 * z1 + z1**2
        yy = y0**2 + y0 * y1 + y1**2
        yz = y0 * z0 + y1 * z1 + (y0 * z1 + y1 * z0) / 2
        total += np.array([zz, yy, yz]) @ doubled_areas / 12
    return float(total[0]), float(total[1]), float(total[2])


def simplify_outline(outline: Polygon, tolerance: float) -> Polygon:
    """Return the outline without the corners that lie within a tolerance of a straight side."""
    return cast(Polygon, outline.simplify(tolerance))  # it keeps the topology, and so the type


def triangles_of(outline: Polygon) -> NDArray[np.object_]:
    """Return shapely triangles that fill the outline, or none if it cannot be triangulated.

    GEOS fails on some outlines whose rings touch, so those are shrunk by up to a micrometre.
    """
    for shrinkage in (0.0, 1e-8, 1e-6):
        with suppress(shapely.errors.GEOSException), np.errstate(all="ignore"):
            shrunk = max(shapely.get_parts(outline.buffer(-shrinkage)), key=shapely.area) if shrinkage else outline
            pieces = shapely.get_parts(shapely.constrained_delaunay_triangles(shrunk))
            if len(pieces):
                return pieces
    return np.array([], dtype=object)
