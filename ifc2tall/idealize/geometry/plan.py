"""Points, lines and outlines in plan.

A line is given by a point `start` and a unit vector `heading`. Points and lines use plain floats, which are faster
than arrays for work that is done member by member.
"""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Polygon

from ifc2tall.common.geometry import XY, Region

PlanPoint = tuple[float, ...]  # a point or vector, (x, y) or (x, y, z); z is ignored


def gap(a: PlanPoint, b: PlanPoint) -> float:
    """Return the distance in plan between two points."""
    return math.hypot(a[0] - b[0], a[1] - b[1])


def direction(start: PlanPoint, end: PlanPoint) -> XY:
    """Return the unit vector in plan from one point to another, or zero if they coincide."""
    length = gap(start, end) or 1.0
    dx = end[0] - start[0]
    dy = end[1] - start[1]
    return dx / length, dy / length


def cross(a: PlanPoint, b: PlanPoint) -> float:
    """Return the z component of a × b, which for unit vectors is the sine of the angle between them."""
    return a[0] * b[1] - a[1] * b[0]


def sine_between(a: PlanPoint, b: PlanPoint) -> float:
    """Return the sine, without its sign, of the angle between two unit vectors."""
    return abs(a[0] * b[1] - a[1] * b[0])


def along(start: PlanPoint, heading: PlanPoint, point: PlanPoint) -> float:
    """Return the distance along a line, from its start, of the point's projection on it."""
    dx = point[0] - start[0]
    dy = point[1] - start[1]
    return dx * heading[0] + dy * heading[1]


def offset(start: PlanPoint, heading: PlanPoint, point: PlanPoint) -> float:
    """Return the distance of a point from a line, positive to its left."""
    dx = point[0] - start[0]
    dy = point[1] - start[1]
    return dy * heading[0] - dx * heading[1]


def step(start: PlanPoint, heading: PlanPoint, distance: float) -> XY:
    """Return the point at this distance along a line."""
    x = start[0] + distance * heading[0]
    y = start[1] + distance * heading[1]
    return x, y


def crossing(start_a: PlanPoint, heading_a: PlanPoint, start_b: PlanPoint, heading_b: PlanPoint) -> tuple[float, float]:
    """Return the distance along each of two lines, which must not be parallel, to their intersection."""
    between = start_b[0] - start_a[0], start_b[1] - start_a[1]
    sine = cross(heading_a, heading_b)
    return cross(between, heading_b) / sine, cross(between, heading_a) / sine


def clamp(value: float, least: float, most: float) -> float:
    """Return the value, limited to the range from `least` to `most`."""
    return min(max(value, least), most)


def band(start: PlanPoint, end: PlanPoint, width: float) -> Polygon:
    """Return the rectangular footprint of a wall or beam with this centre line and width."""
    return _band(start[:2], end[:2], width)


@lru_cache(maxsize=4096)
def _band(start: PlanPoint, end: PlanPoint, width: float) -> Polygon:
    """Make the footprint, cached so that walls that stand on each other share one object."""
    return LineString([start, end]).buffer(width / 2, cap_style="flat")


def polygons(geometry: shapely.Geometry) -> list[Polygon]:
    """Return the polygons in a geometry that have an area."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, Polygon) and part.area > 1e-9]


def region(geometry: shapely.Geometry) -> Region:
    """Return the geometry without the stray lines and points that overlays leave."""
    parts = polygons(geometry)
    return parts[0] if len(parts) == 1 else MultiPolygon(parts)


def hull(shapes: Iterable[shapely.Geometry]) -> Polygon:
    """Return the convex hull of the shapes, which is empty if they enclose no area."""
    collection = shapely.geometrycollections(np.array(list(shapes), dtype=object))
    convex_hull = shapely.convex_hull(collection)
    return convex_hull if isinstance(convex_hull, Polygon) else Polygon()


def fill_gaps(shapes: Iterable[shapely.Geometry], closing: float) -> Region:
    """Return the union of the shapes, with its holes filled and gaps narrower than `closing` (m) closed."""
    encoded = shapely.to_wkb(np.fromiter(shapes, object))
    return _fill(tuple(encoded), closing)


@lru_cache(maxsize=64)
def _fill(encoded_shapes: tuple[bytes, ...], closing: float) -> Region:
    """Grow the shapes, fill the holes of their union, and shrink it again. Cached, as typical floors repeat."""
    shapes = shapely.from_wkb(np.fromiter(encoded_shapes, object))
    grown = shapely.union_all(shapely.buffer(shapes, closing / 2, join_style="mitre"))
    without_holes = shapely.union_all([Polygon(part.exterior) for part in polygons(grown)])
    return region(shapely.buffer(without_holes, -closing / 2, join_style="mitre"))
