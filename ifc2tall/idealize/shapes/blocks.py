"""Recognize bodies that are right prisms or boxes, and measure them without triangles.

Most elements are one of these. The vectors are tuples of floats, because NumPy is slow on arrays this small.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import XY, XYZ
from ifc2tall.idealize.shapes.regions import convex_hull, tightest_rectangle
from ifc2tall.model.sections import SAME_OUTLINE_M
from ifc2tall.model.source.physical import Body, Mesh, Prism

ZERO_COSINE = 1e-9  # a cosine that is zero but for round-off
_STEEP_COSINE = 0.9  # to the vertical: at most one axis of a box exceeds it
_MAX_BOX_SKEW = 1e-4  # the sum of the cosines between a box's edges


@dataclass(frozen=True, eq=False)
class CentredProfile:
    """A prism's outline about its centroid, with the long side of its tightest rectangle along the first axis."""

    outline: Polygon
    name: str
    area: float  # m²
    hull: list[XY]  # the closed ring of its convex hull, m


class Block(NamedTuple):
    """A right prism or a box."""

    centre: XYZ  # the centroid, m
    axes: tuple[XYZ, XYZ, XYZ]  # unit vectors: the profile's two, and the extrusion
    sizes: XYZ  # along those axes, m
    profile: CentredProfile | None  # None for a box
    name: str = ""  # of the profile

    @property
    def volume(self) -> float:
        """The volume, m³."""
        area = self.profile.area if self.profile else self.sizes[0] * self.sizes[1]
        return area * self.sizes[2]

    @property
    def is_upright_box(self) -> bool:
        """Whether it is a box with a vertical axis."""
        return not self.profile and max(abs(axis[2]) for axis in self.axes) > 1 - ZERO_COSINE

    def extent(self) -> tuple[Polygon, float, float]:
        """Return the convex hull in plan, and the elevations of the lowest and highest points."""
        x, y, z = self.centre
        u, v, w = self.axes
        size_u, size_v, size_w = self.sizes
        if self.profile:
            ring = self.profile.hull
        else:
            # A box is an extrusion along any of its axes, so take the steep one.
            if abs(u[2]) > _STEEP_COSINE:
                u, w = w, u
                size_u, size_w = size_w, size_u
            elif abs(v[2]) > _STEEP_COSINE:
                v, w = w, v
                size_v, size_w = size_w, size_v
            a = size_u / 2
            b = size_v / 2
            ring = [(-a, -b), (a, -b), (a, b), (-a, b), (-a, -b)]
        if abs(w[0]) + abs(w[1]) < ZERO_COSINE:  # a vertical extrusion
            plan = [(x + p * u[0] + q * v[0], y + p * u[1] + q * v[1]) for p, q in ring]
            return _shared_polygon(tuple(plan)), z - size_w / 2, z + size_w / 2
        middle_ring = np.dot(ring, (u, v)) + self.centre
        half_extrusion = np.multiply(w, size_w / 2)
        points = np.concatenate([middle_ring - half_extrusion, middle_ring + half_extrusion])
        heights = points[:, 2].tolist()
        return convex_hull(points[:, :2]), min(heights), max(heights)


@lru_cache(maxsize=4096)
def _shared_polygon(corners: tuple[XY, ...]) -> Polygon:
    """Return a cached polygon, which members that lie over each other on different storeys share."""
    return Polygon(corners)


def dot(a: XYZ, b: XYZ) -> float:
    """Return the scalar product a · b."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def scale(a: XYZ, factor: float) -> XYZ:
    """Return a vector times a number."""
    return a[0] * factor, a[1] * factor, a[2] * factor


def combine(p: float, a: XYZ, q: float, b: XYZ) -> XYZ:
    """Return the linear combination p·a + q·b."""
    return (
        p * a[0] + q * b[0],
        p * a[1] + q * b[1],
        p * a[2] + q * b[2],
    )


def as_block(body: Body) -> Block | None:
    """Return the body as a right prism or a box, or None if it is neither."""
    return _prism_as_block(body) if isinstance(body, Prism) else _mesh_as_box(body)


class _IdentityKey:
    """A cache key that compares a polygon by identity, since hashing one writes out all its coordinates."""

    __slots__ = ("outline",)

    def __init__(self, outline: Polygon) -> None:
        self.outline = outline

    def __hash__(self) -> int:
        return id(self.outline)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _IdentityKey) and other.outline is self.outline


class _OutlineMeasures(NamedTuple):
    """An outline's centroid and tightest rectangle, in the prism's own x and y."""

    centroid: XY
    direction: XY  # of the rectangle's long side
    sizes: XY  # the rectangle's length and width, m
    profile: CentredProfile | None  # None if the outline is that rectangle


@lru_cache(maxsize=4096)
def _measure_outline(key: _IdentityKey, name: str) -> _OutlineMeasures | None:
    """Measure a prism's outline, or return None if it is invalid or has no area."""
    outline = key.outline
    if not (outline.is_valid and outline.area > 1e-12):
        return None
    x, y = outline.centroid.coords[0]
    direction, length, width = tightest_rectangle(shapely.get_coordinates(outline))
    cos, sin = direction.tolist()
    is_rectangle = outline.area > length * width * (1 - 1e-7)
    profile = None
    if not is_rectangle:
        rotation = [[cos, -sin], [sin, cos]]
        centred = shapely.transform(outline, lambda points: (points - (x, y)) @ rotation)
        hull = shapely.get_coordinates(centred.convex_hull).tolist()
        profile = CentredProfile(centred, name, outline.area, hull)
    return _OutlineMeasures((x, y), (cos, sin), (length, width), profile)


def _prism_as_block(prism: Prism) -> Block | None:
    """Return the block of a prism, or None if it is oblique, degenerate or not finite."""
    measures = _measure_outline(_IdentityKey(prism.profile), prism.profile_name)
    x_axis, y_axis, sweep = prism.x_axis, prism.y_axis, prism.sweep
    length = math.hypot(*sweep)
    obliquity = abs(dot(sweep, x_axis)) + abs(dot(sweep, y_axis))
    if measures is None or not obliquity < 1e-7 * length:
        return None
    x, y, z = prism.origin
    if not math.isfinite(x + y + z + length):
        return None
    centroid_x, centroid_y = measures.centroid
    dx, dy, dz = combine(centroid_x, x_axis, centroid_y, y_axis)
    centre = (
        x + dx + sweep[0] / 2,
        y + dy + sweep[1] / 2,
        z + dz + sweep[2] / 2,
    )
    cos, sin = measures.direction
    axes = (
        combine(cos, x_axis, sin, y_axis),
        combine(-sin, x_axis, cos, y_axis),
        scale(sweep, 1 / length),
    )
    return Block(centre, axes, (*measures.sizes, length), measures.profile, prism.profile_name)


def _mesh_as_box(mesh: Mesh) -> Block | None:
    """Return the box whose eight corners are the mesh's vertices, or None if there is none."""
    if len(mesh.triangles) != 12:
        return None
    vertices = mesh.vertices[mesh.triangles.ravel()].tolist()
    corners = list(dict.fromkeys(map(tuple, vertices)))
    if len(corners) != 8:
        return None
    from_first = [combine(1, corner, -1, corners[0]) for corner in corners[1:]]
    from_first.sort(key=lambda vector: dot(vector, vector))
    # Only the diagonal of the smallest face can be shorter than an edge, so the edges are among the shortest four.
    for edges in combinations(from_first[:4], 3):
        a, b, c = (math.hypot(*edge) for edge in edges)
        if not SAME_OUTLINE_M < a <= c < math.inf:
            return None
        u = scale(edges[0], 1 / a)
        v = scale(edges[1], 1 / b)
        w = scale(edges[2], 1 / c)
        skew = abs(dot(u, v)) + abs(dot(v, w)) + abs(dot(w, u))
        if skew < _MAX_BOX_SKEW:
            centre = np.mean(corners, axis=0)
            local_corners = (corners - centre) @ np.transpose([u, v, w])
            errors = abs(local_corners) - (a / 2, b / 2, c / 2)
            if abs(errors).max() < SAME_OUTLINE_M / 10:
                return Block(tuple(centre.tolist()), (u, v, w), (a, b, c), None)
    return None
