"""Plane geometry that the measurements share."""

from collections.abc import Sequence
from typing import cast

import numpy as np
import shapely
from shapely import Geometry, MultiPolygon, Polygon

from ifc2tall.common.geometry import Floats, Region
from ifc2tall.model.sections import NOISE

# Overlays in floating point can lose whole faces where edges all but coincide. On a grid they cannot.
GRID = 2.0**-30


def parts(geometry: Geometry) -> list[Polygon]:
    """Its polygons that have an area, largest first."""
    if not shapely.is_valid(geometry):  # round-off can fold an outline that touches itself
        geometry = shapely.make_valid(geometry)
    if isinstance(geometry, Polygon):
        return [geometry] if geometry.area > 0 else []
    found = shapely.get_parts(shapely.get_parts(geometry))
    return sorted((part for part in found if part.area > 0), key=lambda part: -part.area)


def region_of(polygons: Sequence[Polygon]) -> Region:
    return polygons[0] if len(polygons) == 1 else MultiPolygon(polygons)


def shifted(region: Geometry, distance: float) -> Region:
    """Its polygons, moved along the first axis."""
    return region_of(parts(shapely.transform(region, lambda points: np.add(points, (distance, 0.0)))))


def united(regions: Sequence[Region], gap: float = 2 * NOISE) -> Region:
    """The union, with cracks narrower than the gap closed."""
    polygons = [part for region in regions for part in parts(region)]
    if len(polygons) < 2:
        return region_of(polygons)
    whole = region_of(parts(shapely.union_all(polygons, grid_size=GRID).simplify(NOISE / 100)))
    if whole.convex_hull.length > whole.length - 1e-9 and isinstance(whole, Polygon):
        return whole
    closed = _there_and_back(whole, gap / 2)
    return closed if closed.area > 0.99 * whole.area else whole


def common(first: Region, second: Region) -> Region:
    return region_of(parts(shapely.intersection(first, second, grid_size=GRID)))


def less(region: Region, holes: Region) -> Region:
    """The difference, without the slivers that noise leaves where a hole is flush with an edge."""
    if holes.is_empty:
        return region
    rest = region_of(parts(shapely.difference(region, holes, grid_size=GRID).simplify(NOISE / 100)))
    opened = _there_and_back(rest, -NOISE)
    return opened if abs(opened.area - rest.area) <= NOISE * rest.length else rest


def _there_and_back(region: Region, distance: float) -> Region:
    with np.errstate(all="ignore"):  # GEOS divides by zero at a spike, and carries on correctly
        moved = region.buffer(distance, join_style="mitre").buffer(-distance, join_style="mitre")
    return region_of(parts(moved.simplify(NOISE / 100)))


def hull_of(points: Floats) -> Polygon:
    """The convex hull of (n, 2) points. Points in a line get a hair's width."""
    hull = shapely.convex_hull(shapely.linestrings(points if len(points) > 1 else np.vstack([points, points])))
    return hull if isinstance(hull, Polygon) else shapely.buffer(cast(Geometry, hull), 1e-6, cap_style="square")


def tightest_rectangle(points: Floats) -> tuple[Floats, float, float]:
    """The direction of the long side, the length and the width of the smallest rectangle round (n, 2) points."""
    corners = shapely.get_coordinates(hull_of(points)) @ (1, 1j)
    corners -= corners[0]
    sides = np.diff(corners)
    sides = sides[np.argsort(-abs(sides))[:64]]
    directions = sides[sides != 0] / abs(sides[sides != 0])
    local = corners * directions.conj()[:, None]
    along, across = np.ptp(local.real, axis=1), np.ptp(local.imag, axis=1)
    # Round a triangle several rectangles have the same area; the least perimeter settles it.
    best = np.argmin((along + 100 * NOISE) * (across + 100 * NOISE))
    direction = directions[best] * (1 if along[best] >= across[best] else 1j)
    width, length = sorted((float(along[best]), float(across[best])))
    return np.array([direction.real, direction.imag]), length, width


def enclosed(segments: Floats) -> list[Polygon]:
    """The pieces of the plane round which directed (n, 2, 2) segments wind. They may cross and overlap."""
    lines = shapely.multilinestrings(np.asarray(shapely.linestrings(segments)))
    pieces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines, grid_size=GRID)]))
    if len(pieces) < 2:
        return list(pieces)
    inside = shapely.get_coordinates(shapely.point_on_surface(pieces)) @ (1, 1j)
    seen = (segments @ (1, 1j))[None] - inside[:, None, None]
    turns = np.angle(seen[:, :, 1] * seen[:, :, 0].conj()).sum(axis=1)
    return list(pieces[abs(turns) > np.pi])
