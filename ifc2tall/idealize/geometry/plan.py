"""Plane geometry that the rules share, on plain floats because it runs once for each member."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Polygon

from ifc2tall.common.geometry import XY, Region

Place = tuple[float, ...]  # in plan, with or without a z


def gap(a: Place, b: Place) -> float:
    return math.hypot(a[0] - b[0], a[1] - b[1])


def direction(start: Place, end: Place) -> XY:
    length = gap(start, end) or 1.0
    return (end[0] - start[0]) / length, (end[1] - start[1]) / length


def cross(a: Place, b: Place) -> float:
    """The sine of the angle between two directions."""
    return a[0] * b[1] - a[1] * b[0]


def along(start: Place, heading: Place, point: Place) -> float:
    return (point[0] - start[0]) * heading[0] + (point[1] - start[1]) * heading[1]


def beside(start: Place, heading: Place, point: Place) -> float:
    """How far the point lies to the left of the line."""
    return (point[1] - start[1]) * heading[0] - (point[0] - start[0]) * heading[1]


def step(start: Place, heading: Place, distance: float) -> XY:
    return start[0] + distance * heading[0], start[1] + distance * heading[1]


def crossing(start_a: Place, heading_a: Place, start_b: Place, heading_b: Place) -> tuple[float, float]:
    """How far along each of two lines, which must not be parallel, they meet."""
    apart, sine = (start_b[0] - start_a[0], start_b[1] - start_a[1]), cross(heading_a, heading_b)
    return cross(apart, heading_b) / sine, cross(apart, heading_a) / sine


def clamp(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)


def band(start: Place, end: Place, width: float) -> Polygon:
    """The footprint of a wall or beam with this centre line."""
    return _band(start[:2], end[:2], width)


@lru_cache(maxsize=4096)
def _band(start: Place, end: Place, width: float) -> Polygon:
    """Walls that stand on each other share one."""
    return LineString([start, end]).buffer(width / 2, cap_style="flat")


def polygons(geometry: shapely.Geometry) -> list[Polygon]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, Polygon) and part.area > 1e-9]


def region(geometry: shapely.Geometry) -> Region:
    """The geometry without the stray lines and points that overlays leave."""
    parts = polygons(geometry)
    return parts[0] if len(parts) == 1 else MultiPolygon(parts)


def hull(shapes: Iterable[shapely.Geometry]) -> Polygon:
    found = shapely.convex_hull(shapely.geometrycollections(np.array(list(shapes), dtype=object)))
    return found if isinstance(found, Polygon) else Polygon()


def filled(shapes: Iterable[shapely.Geometry], closing: float) -> Region:
    """The union of the shapes, with its holes filled and gaps narrower than `closing` closed."""
    return _filled(tuple(shapely.to_wkb(np.fromiter(shapes, object))), closing)


@lru_cache(maxsize=64)
def _filled(shapes: tuple[bytes, ...], closing: float) -> Region:
    """Typical floors share one."""
    grown = shapely.union_all(
        shapely.buffer(shapely.from_wkb(np.fromiter(shapes, object)), closing / 2, join_style="mitre")
    )
    whole = shapely.union_all([Polygon(part.exterior) for part in polygons(grown)])
    return region(shapely.buffer(whole, -closing / 2, join_style="mitre"))
