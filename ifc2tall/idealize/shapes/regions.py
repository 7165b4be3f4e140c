"""Operations on polygons that tolerate the noise in exported geometry. Lengths are in metres."""

from collections.abc import Sequence
from typing import cast

import numpy as np
import shapely
from shapely import Geometry, MultiPolygon, Polygon

from ifc2tall.common.geometry import Floats, Region
from ifc2tall.model.sections import SAME_OUTLINE_M

# Overlays in floating point can lose whole faces where edges all but coincide. On a grid they cannot.
_GRID_M = 2.0**-30
_MIN_CLOSED_AREA_RATIO = 0.99  # closing cracks can only add area, so an offset that loses some has failed
_MAX_SIDES_TRIED = 64  # of a convex hull, as the direction of its tightest rectangle
TO_COMPLEX = (1, 1j)  # `points @ TO_COMPLEX` turns (x, y) into x + iy


def polygons_of(geometry: Geometry) -> list[Polygon]:
    """Return the geometry's polygons that have an area, largest first."""
    if not shapely.is_valid(geometry):  # round-off can fold an outline that touches itself
        geometry = shapely.make_valid(geometry)
    if isinstance(geometry, Polygon):
        return [geometry] if geometry.area > 0 else []
    parts = shapely.get_parts(shapely.get_parts(geometry))  # a collection may hold multipolygons
    polygons = [part for part in parts if part.area > 0]
    return sorted(polygons, key=lambda polygon: -polygon.area)


def region_of(polygons: Sequence[Polygon]) -> Region:
    """Return the only polygon, or else a multipolygon, which may be empty."""
    return polygons[0] if len(polygons) == 1 else MultiPolygon(polygons)


def clean_region(geometry: Geometry) -> Region:
    """Return the geometry as a valid region, without stray lines and points."""
    return region_of(polygons_of(geometry))


def translate_x(region: Geometry, distance: float) -> Region:
    """Return the region moved along its first axis."""
    return clean_region(shapely.transform(region, lambda points: np.add(points, (distance, 0.0))))


def union(regions: Sequence[Region], gap: float = 2 * SAME_OUTLINE_M) -> Region:
    """Return the union of regions, with cracks narrower than the gap closed."""
    polygons = [polygon for region in regions for polygon in polygons_of(region)]
    if len(polygons) < 2:
        return region_of(polygons)
    merged = clean_region(shapely.union_all(polygons, grid_size=_GRID_M).simplify(SAME_OUTLINE_M / 100))
    is_convex = merged.convex_hull.length > merged.length - 1e-9 and isinstance(merged, Polygon)
    if is_convex:  # so it has no cracks
        return merged
    closed = _offset_and_back(merged, gap / 2)
    has_kept_area = closed.area > _MIN_CLOSED_AREA_RATIO * merged.area
    return closed if has_kept_area else merged


def intersection(first: Region, second: Region) -> Region:
    """Return the area that two regions have in common."""
    return clean_region(shapely.intersection(first, second, grid_size=_GRID_M))


def difference(region: Region, holes: Region) -> Region:
    """Return the region less the holes, without the slivers that noise leaves where a hole is flush with an edge."""
    if holes.is_empty:
        return region
    rest = clean_region(shapely.difference(region, holes, grid_size=_GRID_M).simplify(SAME_OUTLINE_M / 100))
    opened = _offset_and_back(rest, -SAME_OUTLINE_M)
    return opened if abs(opened.area - rest.area) <= SAME_OUTLINE_M * rest.length else rest


def _offset_and_back(region: Region, distance: float) -> Region:
    """Offset the outline and offset it back: outwards first closes cracks, and inwards first removes slivers."""
    with np.errstate(all="ignore"):  # GEOS divides by zero at a spike, and carries on correctly
        offset = region.buffer(distance, join_style="mitre")
        restored = offset.buffer(-distance, join_style="mitre")
    return clean_region(restored.simplify(SAME_OUTLINE_M / 100))


def convex_hull(points: Floats) -> Polygon:
    """Return the convex hull of (n, 2) points. If they lie in a line, it is given a tiny width."""
    if len(points) <= 1:
        points = np.vstack([points, points])
    hull = shapely.convex_hull(shapely.linestrings(points))
    if isinstance(hull, Polygon):
        return hull
    return shapely.buffer(cast(Geometry, hull), 1e-6, cap_style="square")


def tightest_rectangle(points: Floats) -> tuple[Floats, float, float]:
    """Find the rectangle of least area round (n, 2) points, which has a side along a side of their convex hull.

    Returns:
        The (2,) unit direction of its long side, its length and its width.
    """
    corners = shapely.get_coordinates(convex_hull(points)) @ TO_COMPLEX
    corners -= corners[0]
    sides = np.diff(corners)
    sides = sides[np.argsort(-abs(sides))[:_MAX_SIDES_TRIED]]
    sides = sides[sides != 0]
    directions = sides / abs(sides)
    local = corners * directions.conj()[:, None]
    along = np.ptp(local.real, axis=1)
    across = np.ptp(local.imag, axis=1)
    # Round a triangle several rectangles have the same area. The margin favours the least perimeter.
    margin = 100 * SAME_OUTLINE_M
    best = np.argmin((along + margin) * (across + margin))
    direction = directions[best] * (1 if along[best] >= across[best] else 1j)
    width, length = sorted((float(along[best]), float(across[best])))
    return np.array([direction.real, direction.imag]), length, width


def enclosed_polygons(segments: Floats) -> list[Polygon]:
    """Return the polygons that directed (n, 2, 2) segments enclose, by the non-zero winding rule.

    The segments may cross and overlap.
    """
    lines = shapely.multilinestrings(np.asarray(shapely.linestrings(segments)))
    noded = shapely.union_all(lines, grid_size=_GRID_M)
    cells = shapely.get_parts(shapely.polygonize([noded]))
    if len(cells) < 2:
        return list(cells)
    inner_points = shapely.get_coordinates(shapely.point_on_surface(cells)) @ TO_COMPLEX
    rays = (segments @ TO_COMPLEX)[None] - inner_points[:, None, None]  # (cell, segment, end)
    subtended = np.angle(rays[:, :, 1] * rays[:, :, 0].conj())
    return list(cells[abs(subtended.sum(axis=1)) > np.pi])
