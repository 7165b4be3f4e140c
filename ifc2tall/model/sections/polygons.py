"""Moments, simpler forms and triangles of a polygon."""

from contextlib import suppress
from typing import cast

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon


def second_moments(outline: Polygon) -> tuple[float, float, float]:
    """∫z², ∫y² and ∫yz about the origin."""
    total = np.zeros(3)
    for ring in shapely.get_rings(shapely.orient_polygons(outline)):
        y, z = shapely.get_coordinates(ring).T
        y0, z0, y1, z1 = y[:-1], z[:-1], y[1:], z[1:]
        terms = [z0**2 + z0 * z1 + z1**2, y0**2 + y0 * y1 + y1**2, y0 * z0 + y1 * z1 + (y0 * z1 + y1 * z0) / 2]
        total += np.array(terms) @ (y0 * z1 - y1 * z0) / 12
    return float(total[0]), float(total[1]), float(total[2])


def simplified(outline: Polygon, tolerance: float) -> Polygon:
    return cast(Polygon, outline.simplify(tolerance))  # it keeps the topology, and so the type


def triangles_of(outline: Polygon) -> NDArray[np.object_]:
    """Triangles that fill the outline. GEOS fails on some whose rings touch, so those are shrunk by a hair."""
    for hair in (0.0, 1e-8, 1e-6):
        with suppress(shapely.errors.GEOSException), np.errstate(all="ignore"):
            shrunk = max(shapely.get_parts(outline.buffer(-hair)), key=shapely.area) if hair else outline
            pieces = shapely.get_parts(shapely.constrained_delaunay_triangles(shrunk))
            if len(pieces):
                return pieces
    return np.array([], dtype=object)
