"""Right prisms and boxes in plain floats. Most elements are one of these, and arrays this small cost too much."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import XY, XYZ
from ifc2tall.idealize.shapes.regions import hull_of, tightest_rectangle
from ifc2tall.model.sections import NOISE
from ifc2tall.model.source.physical import Body, Mesh, Prism

EXACT = 1e-9  # a cosine that is zero but for round-off


@dataclass(frozen=True, eq=False)
class Profile:
    """An outline about its centroid, with the long side of its tightest rectangle along the first axis."""

    outline: Polygon
    name: str
    area: float
    hull: list[XY]


class Block(NamedTuple):
    centre: XYZ
    axes: tuple[XYZ, XYZ, XYZ]  # the profile's two, and the sweep
    sizes: XYZ
    profile: Profile | None  # None for a box
    name: str = ""

    @property
    def volume(self) -> float:
        return (self.profile.area if self.profile else self.sizes[0] * self.sizes[1]) * self.sizes[2]

    def extent(self) -> tuple[Polygon, float, float]:
        """Its hull in plan, its bottom and its top."""
        (x, y, z), (u, v, w), (a, b, c) = self.centre, self.axes, self.sizes
        if self.profile:
            outline = self.profile.hull
        else:
            if abs(u[2]) > 0.9:
                u, w, a, c = w, u, c, a
            elif abs(v[2]) > 0.9:
                v, w, b, c = w, v, c, b
            outline = [(-a / 2, -b / 2), (a / 2, -b / 2), (a / 2, b / 2), (-a / 2, b / 2), (-a / 2, -b / 2)]
        if abs(w[0]) + abs(w[1]) < EXACT:
            plan = [(x + p * u[0] + q * v[0], y + p * u[1] + q * v[1]) for p, q in outline]
            return _polygon(tuple(plan)), z - c / 2, z + c / 2
        middle, half = np.dot(outline, (u, v)) + self.centre, np.multiply(w, c / 2)
        points = np.concatenate([middle - half, middle + half])
        heights = points[:, 2].tolist()
        return hull_of(points[:, :2]), min(heights), max(heights)


@lru_cache(maxsize=4096)
def _polygon(corners: tuple[XY, ...]) -> Polygon:
    """Members that lie over each other share one."""
    return Polygon(corners)


def dot(a: XYZ, b: XYZ) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def scaled(a: XYZ, factor: float) -> XYZ:
    return a[0] * factor, a[1] * factor, a[2] * factor


def mixed(p: float, a: XYZ, q: float, b: XYZ) -> XYZ:
    return p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]


def block_of(body: Body) -> Block | None:
    return _right_prism(body) if isinstance(body, Prism) else _box(body)


class _Same:
    """A key by identity, since hashing a polygon writes out all its coordinates."""

    __slots__ = ("outline",)

    def __init__(self, outline: Polygon) -> None:
        self.outline = outline

    def __hash__(self) -> int:
        return id(self.outline)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.outline is self.outline


@lru_cache(maxsize=4096)
def _measured(key: _Same, name: str) -> tuple[XY, XY, XY, Profile | None] | None:
    """A profile's centroid, the direction and the sizes of its tightest rectangle, and itself if it is no rectangle."""
    outline = key.outline
    if not (outline.is_valid and outline.area > 1e-12):
        return None
    x, y = outline.centroid.coords[0]
    direction, length, width = tightest_rectangle(shapely.get_coordinates(outline))
    c, s = direction.tolist()
    if outline.area > length * width * (1 - 1e-7):
        return (x, y), (c, s), (length, width), None
    local = shapely.transform(outline, lambda points: (points - (x, y)) @ [[c, -s], [s, c]])
    hull = shapely.get_coordinates(local.convex_hull).tolist()
    return (x, y), (c, s), (length, width), Profile(local, name, outline.area, hull)


def _right_prism(prism: Prism) -> Block | None:
    measured = _measured(_Same(prism.profile), prism.profile_name)
    x_axis, y_axis, sweep = prism.x_axis, prism.y_axis, prism.sweep
    length = math.hypot(*sweep)
    if measured is None or not abs(dot(sweep, x_axis)) + abs(dot(sweep, y_axis)) < 1e-7 * length:
        return None
    (p, q), (c, s), (a, b), profile = measured
    x, y, z = prism.origin
    dx, dy, dz = mixed(p, x_axis, q, y_axis)
    if not math.isfinite(x + y + z + length):
        return None
    centre = (x + dx + sweep[0] / 2, y + dy + sweep[1] / 2, z + dz + sweep[2] / 2)
    axes = (mixed(c, x_axis, s, y_axis), mixed(-s, x_axis, c, y_axis), scaled(sweep, 1 / length))
    return Block(centre, axes, (a, b, length), profile, prism.profile_name)


def _box(mesh: Mesh) -> Block | None:
    if len(mesh.triangles) != 12:
        return None
    points = list(dict.fromkeys(map(tuple, mesh.vertices[mesh.triangles.ravel()].tolist())))
    if len(points) != 8:
        return None
    spokes = sorted((mixed(1, point, -1, points[0]) for point in points[1:]), key=lambda spoke: dot(spoke, spoke))
    for edges in combinations(spokes[:4], 3):  # only the diagonal of the smallest face can be shorter than an edge
        a, b, c = (math.hypot(*edge) for edge in edges)
        if not NOISE < a <= c < math.inf:
            return None
        u, v, w = scaled(edges[0], 1 / a), scaled(edges[1], 1 / b), scaled(edges[2], 1 / c)
        if abs(dot(u, v)) + abs(dot(v, w)) + abs(dot(w, u)) < 1e-4:
            centre = np.mean(points, axis=0)
            if abs(abs((points - centre) @ np.transpose([u, v, w])) - (a / 2, b / 2, c / 2)).max() < NOISE / 10:
                return Block(tuple(centre.tolist()), (u, v, w), (a, b, c), None)
    return None
