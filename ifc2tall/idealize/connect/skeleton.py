"""The joints, and the wall edges that carry some of them, while the parts are being connected."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from shapely import Geometry, Polygon, STRtree

from ifc2tall.common.geometry import XYZ
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.idealize.walls.piers import Pier

NEAR = 0.15  # a member that arrives this near a wall's joint uses it


@dataclass(eq=False)
class Edge:
    """The top or bottom of a wall panel. It stays straight, and attached joints move with it."""

    pier: Pier
    level: float
    corners: tuple[int, int]
    attached: list[int] = field(default_factory=list)

    @property
    def is_top(self) -> bool:
        return self.level == self.pier.top

    @property
    def joints(self) -> list[int]:
        return [*self.corners, *self.attached]

    @cached_property
    def footprint(self) -> Polygon:
        return self.pier.footprint


@dataclass(eq=False)
class SkeletonPanel:
    pier: Pier
    bottom: Edge
    top: Edge


@dataclass(eq=False)
class Skeleton:
    places: list[XYZ] = field(default_factory=list)
    panels: list[SkeletonPanel] = field(default_factory=list)
    edges: dict[float, list[Edge]] = field(default_factory=dict)  # by level
    seats: dict[int, list[LinearPart]] = field(
        default_factory=lambda: defaultdict(list)
    )  # the columns at a deck's joint
    clear: set[int] = field(default_factory=set)  # joints that touch no floor, whatever their height
    _trees: dict[float, STRtree] = field(default_factory=dict)  # of the edges

    @property
    def wall_joints(self) -> set[int]:
        return {joint for panel in self.panels for edge in (panel.bottom, panel.top) for joint in edge.joints}

    def marked(self, joints: Iterable[int]) -> NDArray[np.bool_]:
        """For each joint, whether it is one of these."""
        marks = np.zeros(len(self.places), dtype=bool)
        marks[np.fromiter(joints, np.int64)] = True
        return marks

    def add_joint(self, at: XYZ) -> int:
        self.places.append(at)
        return len(self.places) - 1

    def index_edges(self) -> dict[float, list[Edge]]:
        """A panel that stands squarely on another shares its edge, which is listed once."""
        distinct = {frozenset(panel.top.corners): panel.top for panel in self.panels}
        for panel in self.panels:
            shared = distinct.setdefault(frozenset(panel.bottom.corners), panel.bottom)
            if shared is not panel.bottom:
                shared.attached += [joint for joint in panel.bottom.attached if joint not in shared.attached]
                panel.bottom.attached = []
        self.edges = {}
        for edge in distinct.values():
            self.edges.setdefault(edge.level, []).append(edge)
        self._trees = {level: STRtree([edge.footprint for edge in edges]) for level, edges in self.edges.items()}
        return self.edges

    def levels_near(self, z: float, reach: float) -> list[float]:
        return [level for level in self.edges if abs(level - z) <= reach]

    def edges_near(self, shapes: Sequence[Geometry], levels: Iterable[float], reach: float) -> list[tuple[int, Edge]]:
        """In order, the index of each shape with each edge at these levels that comes within reach of it in plan."""
        found: list[tuple[int, Edge]] = []
        for level in filter(self._trees.__contains__, levels):
            pairs = self._trees[level].query(np.fromiter(shapes, object), "dwithin", reach)
            found += [(i, self.edges[level][j]) for i, j in sorted(pairs.T.tolist())]
        return sorted(found, key=lambda pair: pair[0])

    def joint_on(self, edge: Edge, distance: float) -> int:
        """The joint of an edge at this distance along it, made if there is none nearby."""
        pier = edge.pier
        point = plan.step(pier.start, pier.heading, plan.clamp(distance, 0.0, pier.length))
        nearest = min(edge.joints, key=lambda joint: plan.gap(self.places[joint], point))
        if plan.gap(self.places[nearest], point) <= max(NEAR, pier.breadth / 2):
            return nearest
        edge.attached.append(self.add_joint((*point, edge.level)))
        return edge.attached[-1]

    def join(self, stick: LinearPart, joint: int) -> None:
        if joint not in stick.stations:
            stick.stations[joint] = stick.distance_to(self.places[joint])

    def joint_along(self, stick: LinearPart, distance: float, tolerance: float) -> int:
        """The joint of a stick at this distance along it, made if there is none within the tolerance."""
        joint = stick.joint_near(distance, tolerance)
        if joint is None:
            joint = self.add_joint(stick.point(distance))
            stick.stations[joint] = distance
        return joint
