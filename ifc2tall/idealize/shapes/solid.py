"""A closed surface of triangles, and the cuts and views by which it is measured."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import Floats, Ints, Region
from ifc2tall.idealize.shapes.regions import enclosed, hull_of, parts, region_of, tightest_rectangle, united

PLAN = np.eye(3)  # a frame is three rows: two axes of a plane, and its normal
UP = PLAN[2]
PARALLEL = 0.005  # radians


def cross(a: Floats, b: Floats) -> Floats:
    """As numpy's, which is several times slower on small arrays."""
    return np.asarray(a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]])


def frame_across(normal: Floats) -> Floats:
    """A right-handed frame whose first axis is level and whose second points upwards."""
    x, y, z = normal.tolist()
    level = (x * x + y * y) ** 0.5
    if level < 1e-9:
        return np.array([[1.0, 0.0, 0.0], [0.0, z, 0.0], [0.0, 0.0, z]])
    return np.array([[-y / level, x / level, 0.0], [-z * x / level, -z * y / level, level], [x, y, z]])


@dataclass(frozen=True, eq=False)
class Solid:
    corners: Floats  # (m, 3, 3), anticlockwise from outside

    @staticmethod
    def of(solids: Sequence["Solid"]) -> "Solid":
        return solids[0] if len(solids) == 1 else Solid(np.concatenate([solid.corners for solid in solids]))

    @property
    def points(self) -> Floats:
        return self.corners.reshape(-1, 3)

    @cached_property
    def faces(self) -> Floats:
        """Each triangle's outward normal times its area."""
        return cross(self.corners[:, 1] - self.corners[:, 0], self.corners[:, 2] - self.corners[:, 0]) / 2

    @cached_property
    def areas(self) -> Floats:
        return np.asarray(np.sqrt((self.faces**2).sum(axis=1)))

    @cached_property
    def normals(self) -> Floats:
        return np.asarray(self.faces / np.maximum(self.areas, 1e-30)[:, None])

    @cached_property
    def _cones(self) -> Floats:
        return np.asarray(((self.corners[:, 0] - self.corners[0, 0]) * self.faces).sum(axis=1) / 3)

    @cached_property
    def volume(self) -> float:
        return float(self._cones.sum())

    @cached_property
    def centre(self) -> Floats:
        if abs(self.volume) < 1e-12:
            return np.asarray(self.points.mean(axis=0))
        apex = self.corners[0, 0]
        return np.asarray(apex + self._cones @ (self.corners - apex).sum(axis=1) / (4 * self.volume))

    @cached_property
    def main_normals(self) -> Floats:
        """The directions that most of the surface faces, one way or the other, in order of area."""
        left = self.areas.copy()
        found: list[Floats] = []
        while left.any() and len(found) < 24:
            cosines = self.normals @ self.normals[np.argmax(left)]
            share = np.where(abs(cosines) > 1 - PARALLEL**2 / 2, left, 0.0)
            if not share.any():
                break
            found.append(share * np.sign(cosines) @ self.normals)
            left -= share
        sums = np.array(found or [UP])
        areas = np.linalg.norm(sums, axis=1)
        return np.asarray((sums / areas[:, None])[np.argsort(-areas, kind="stable")])

    @cached_property
    def box(self) -> tuple[Floats, Floats]:
        """The axes and sizes of the tightest box, longest first."""
        boxes = []
        for normal in (UP, *(normal for normal in self.main_normals[:4] if abs(normal[2]) < 1 - 1e-12)):
            frame = frame_across(normal)
            local = (self.points - self.corners[0, 0]) @ frame.T
            (c, s), length, width = tightest_rectangle(local[:, :2])
            axes = np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]]) @ frame
            boxes.append((axes, np.array([length, width, np.ptp(local[:, 2])])))
        axes, sizes = min(boxes, key=lambda box: float(np.prod(box[1] + 0.01)))
        order = np.argsort(-sizes, kind="stable")
        return axes[order], sizes[order]

    @cached_property
    def hull(self) -> Polygon:
        return hull_of(self.points[:, :2])

    def reach(self, direction: Floats) -> tuple[float, float]:
        along = self.points @ direction
        return float(along.min()), float(along.max())

    def crossings(self, frame: Floats, levels: Floats) -> tuple[Floats, Floats]:
        """The (n, 2, 2) segments in which planes cut the surface, with the matter on their left, and their levels."""
        local = (self.points @ frame.T).reshape(-1, 3, 3)
        above = local[:, :, 2] > levels[:, None, None]
        plane, triangle = np.nonzero(above.any(axis=2) & ~above.all(axis=2))
        above, level = above[plane, triangle], levels[plane]
        next_above = above[:, [1, 2, 0]]
        falling, rising = np.argmax(above & ~next_above, axis=1), np.argmax(~above & next_above, axis=1)
        # Always from the low end of an edge, so that both its triangles get the very same point.
        low = local[triangle[:, None], np.column_stack([(falling + 1) % 3, rising])]
        high = local[triangle[:, None], np.column_stack([falling, (rising + 1) % 3])]
        share = (level[:, None] - low[:, :, 2]) / (high[:, :, 2] - low[:, :, 2])
        return low[:, :, :2] + share[:, :, None] * (high - low)[:, :, :2], level

    def cut(self, frame: Floats, level: float) -> Region:
        segments, _ = self.crossings(frame, np.array([level]))
        return united(enclosed(segments) if len(segments) else [])

    def shadow(self, frame: Floats, chosen: Ints | None = None) -> Region:
        """The outline seen along the frame's normal: of the triangles with the chosen numbers, or of the whole."""
        facing = np.flatnonzero(self.normals @ frame[2] > 1e-6) if chosen is None else chosen
        flat = self.corners[facing] @ frame[:2].T
        # Edges that two triangles share cancel, which leaves the outline.
        edges: dict[tuple[float, ...], int] = {}
        for a, b, c in flat.tolist():
            for edge, back in (((*a, *b), (*b, *a)), ((*b, *c), (*c, *b)), ((*c, *a), (*a, *c))):
                if edges.get(back):
                    edges[back] -= 1
                else:
                    edges[edge] = edges.get(edge, 0) + 1
        outline = [edge for edge, count in edges.items() for _ in range(count)]
        return united(enclosed(np.reshape(outline, (-1, 2, 2))) if outline else [])


def cut_all(solids: Sequence[Solid], frame: Floats, level: float) -> Region:
    return united([cut for solid in solids if not (cut := solid.cut(frame, level)).is_empty])


def to_plan(region: Region, frame: Floats, level: float) -> Region:
    """The plan of a region that lies in a frame's plane at a level."""
    return region_of(parts(shapely.transform(region, lambda points: points @ frame[:2, :2] + level * frame[2, :2])))
