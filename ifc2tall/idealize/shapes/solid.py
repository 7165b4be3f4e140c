"""A solid as a closed surface of triangles, with the plane cuts and projections by which it is measured.

A frame is a (3, 3) array whose rows are two unit axes of a plane and its normal. A level is a distance along that
normal from the origin. Lengths are in metres.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import Floats, Ints, Region
from ifc2tall.idealize.shapes.regions import clean_region, convex_hull, enclosed_polygons, tightest_rectangle, union

PLAN = np.eye(3)  # the frame of a level plane
UP = PLAN[2]
PARALLEL_RAD = 0.005  # faces within this angle are parallel
PARALLEL_COSINE = 1 - PARALLEL_RAD**2 / 2
SAME_PLANE_M = 1e-3  # parallel faces that are closer than this lie in one plane
_MAX_MAIN_NORMALS = 24
_BOX_MARGIN_M = 0.01  # added to each size, so that the boxes round a flat sheet still differ in volume


def cross(a: Floats, b: Floats) -> Floats:
    """Return the vector product along the last axis. `np.cross` is several times slower on small arrays."""
    following = [1, 2, 0]
    preceding = [2, 0, 1]
    return np.asarray(a[..., following] * b[..., preceding] - a[..., preceding] * b[..., following])


def frame_from_normal(normal: Floats) -> Floats:
    """Return the right-handed (3, 3) frame of a unit normal, with its first axis level and its second upwards."""
    x, y, z = normal.tolist()
    horizontal = (x * x + y * y) ** 0.5
    if horizontal < 1e-9:
        return np.array([[1.0, 0.0, 0.0], [0.0, z, 0.0], [0.0, 0.0, z]])
    level_axis = [-y / horizontal, x / horizontal, 0.0]
    rising_axis = [-z * x / horizontal, -z * y / horizontal, horizontal]
    return np.array([level_axis, rising_axis, [x, y, z]])


class OrientedBox(NamedTuple):
    """A bounding box in any orientation."""

    axes: Floats  # (3, 3) unit vectors as rows
    sizes: Floats  # (3,) along those axes, m


@dataclass(frozen=True, eq=False)
class Solid:
    """A closed surface of m triangles."""

    corners: Floats  # (m, 3, 3): triangle, corner, coordinate; anticlockwise seen from outside

    @staticmethod
    def concatenate(solids: Sequence["Solid"]) -> "Solid":
        """Return one solid with the triangles of all. This is no Boolean union: an overlap counts twice."""
        if len(solids) == 1:
            return solids[0]
        return Solid(np.concatenate([solid.corners for solid in solids]))

    @property
    def points(self) -> Floats:
        """The (3m, 3) corners of all triangles."""
        return self.corners.reshape(-1, 3)

    @cached_property
    def area_vectors(self) -> Floats:
        """Each triangle's outward normal times its area, (m, 3)."""
        first_edges = self.corners[:, 1] - self.corners[:, 0]
        second_edges = self.corners[:, 2] - self.corners[:, 0]
        return cross(first_edges, second_edges) / 2

    @cached_property
    def areas(self) -> Floats:
        """The (m,) areas of the triangles."""
        return np.asarray(np.sqrt((self.area_vectors**2).sum(axis=1)))

    @cached_property
    def normals(self) -> Floats:
        """The (m, 3) outward unit normals, or zero where a triangle has no area."""
        return np.asarray(self.area_vectors / np.maximum(self.areas, 1e-30)[:, None])

    @cached_property
    def _tetrahedron_volumes(self) -> Floats:
        """The (m,) signed volumes between each triangle and the solid's first corner."""
        from_apex = self.corners[:, 0] - self.corners[0, 0]
        return np.asarray((from_apex * self.area_vectors).sum(axis=1) / 3)

    @cached_property
    def volume(self) -> float:
        """The volume, which is negative if the triangles are wound inwards."""
        return float(self._tetrahedron_volumes.sum())

    @cached_property
    def centre(self) -> Floats:
        """The (3,) centroid, or the mean of the corners if there is no volume."""
        if abs(self.volume) < 1e-12:
            return np.asarray(self.points.mean(axis=0))
        apex = self.corners[0, 0]
        corner_sums = (self.corners - apex).sum(axis=1)  # four times each tetrahedron's centroid
        return np.asarray(apex + self._tetrahedron_volumes @ corner_sums / (4 * self.volume))

    @cached_property
    def main_normals(self) -> Floats:
        """The (n, 3) directions that most of the surface faces, in either sense, largest area first."""
        ungrouped_areas = self.areas.copy()
        resultants: list[Floats] = []
        while ungrouped_areas.any() and len(resultants) < _MAX_MAIN_NORMALS:
            cosines = self.normals @ self.normals[np.argmax(ungrouped_areas)]
            parallel_areas = np.where(abs(cosines) > PARALLEL_COSINE, ungrouped_areas, 0.0)
            if not parallel_areas.any():
                break
            resultants.append(parallel_areas * np.sign(cosines) @ self.normals)
            ungrouped_areas -= parallel_areas
        vectors = np.array(resultants or [UP])
        areas = np.linalg.norm(vectors, axis=1)
        directions = vectors / areas[:, None]
        return np.asarray(directions[np.argsort(-areas, kind="stable")])

    @cached_property
    def box(self) -> OrientedBox:
        """The tightest of the bounding boxes that stand upright or lie on a main face, with its longest axis first."""
        not_vertical = [normal for normal in self.main_normals[:4] if abs(normal[2]) < 1 - 1e-12]
        boxes = [self._box_with_axis(normal) for normal in (UP, *not_vertical)]
        axes, sizes = min(boxes, key=lambda box: float(np.prod(box.sizes + _BOX_MARGIN_M)))
        order = np.argsort(-sizes, kind="stable")
        return OrientedBox(axes[order], sizes[order])

    def _box_with_axis(self, normal: Floats) -> OrientedBox:
        """Return the tightest bounding box whose third axis is the normal."""
        frame = frame_from_normal(normal)
        local = (self.points - self.corners[0, 0]) @ frame.T
        (cos, sin), length, width = tightest_rectangle(local[:, :2])
        rotation = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        sizes = np.array([length, width, np.ptp(local[:, 2])])
        return OrientedBox(rotation @ frame, sizes)

    @cached_property
    def hull(self) -> Polygon:
        """The convex hull in plan."""
        return convex_hull(self.points[:, :2])

    def extent_along(self, direction: Floats) -> tuple[float, float]:
        """Return the solid's least and greatest coordinates along a unit direction."""
        along = self.points @ direction
        return float(along.min()), float(along.max())

    def cut_segments(self, frame: Floats, levels: Floats) -> tuple[Floats, Floats]:
        """Cut the surface with parallel planes.

        Args:
            frame: The (3, 3) frame of the planes.
            levels: The (k,) levels of the planes.

        Returns:
            The (n, 2, 2) segments of the cuts in the frame's two axes, each with the material on its left, and the
            (n,) level of each.
        """
        local = (self.points @ frame.T).reshape(-1, 3, 3)
        above = local[:, :, 2] > levels[:, None, None]  # (plane, triangle, corner)
        plane, triangle = np.nonzero(above.any(axis=2) & ~above.all(axis=2))
        above = above[plane, triangle]
        level = levels[plane]
        # The corners at which an edge starts that falls through the plane, and one that rises through it.
        next_above = above[:, [1, 2, 0]]
        falling = np.argmax(above & ~next_above, axis=1)
        rising = np.argmax(~above & next_above, axis=1)
        # Interpolate from the low end of an edge, so that both its triangles get the very same point.
        low_corners = np.column_stack([(falling + 1) % 3, rising])
        high_corners = np.column_stack([falling, (rising + 1) % 3])
        low = local[triangle[:, None], low_corners]
        high = local[triangle[:, None], high_corners]
        edges = high - low
        fractions = (level[:, None] - low[..., 2]) / edges[..., 2]
        segments = low[..., :2] + fractions[..., None] * edges[..., :2]
        return segments, level

    def cut(self, frame: Floats, level: float) -> Region:
        """Return the cross-section at a level, in the frame's two axes."""
        segments, _ = self.cut_segments(frame, np.array([level]))
        return union(enclosed_polygons(segments) if len(segments) else [])

    def projection(self, frame: Floats, triangles: Ints | None = None) -> Region:
        """Return the outline seen along the frame's normal: of the triangles with these numbers, or of the whole."""
        if triangles is None:
            triangles = np.flatnonzero(self.normals @ frame[2] > 1e-6)
        projected = self.corners[triangles] @ frame[:2].T
        # An edge that two triangles share cancels, which leaves the outline.
        edge_counts: dict[tuple[float, ...], int] = {}
        for a, b, c in projected.tolist():
            for start, end in ((a, b), (b, c), (c, a)):
                opposite = (*end, *start)
                if edge_counts.get(opposite):
                    edge_counts[opposite] -= 1
                else:
                    edge = (*start, *end)
                    edge_counts[edge] = edge_counts.get(edge, 0) + 1
        outline = [edge for edge, count in edge_counts.items() for _ in range(count)]
        return union(enclosed_polygons(np.reshape(outline, (-1, 2, 2))) if outline else [])


def cut_all(solids: Sequence[Solid], frame: Floats, level: float) -> Region:
    """Return the union of the solids' cross-sections at a level."""
    cuts = [solid.cut(frame, level) for solid in solids]
    return union([cut for cut in cuts if not cut.is_empty])


def to_plan(region: Region, frame: Floats, level: float) -> Region:
    """Return the plan of a region that lies in a frame's plane at a level."""
    plan_axes = frame[:2, :2]
    plan_origin = level * frame[2, :2]
    return clean_region(shapely.transform(region, lambda points: points @ plan_axes + plan_origin))
