"""The joints and wall panels of the model, while its parts are being connected."""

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
from ifc2tall.idealize.tolerances import JOINT_TOLERANCE_M, MODELLING_ERROR_M
from ifc2tall.idealize.walls.piers import Pier


@dataclass(eq=False)
class Edge:
    """The top or bottom edge of a wall panel. It stays straight, and the joints attached to it move with it."""

    pier: Pier
    level: float  # its elevation, in m
    corners: tuple[int, int]  # joints
    attached: list[int] = field(default_factory=list)  # other joints, on the edge or beside it

    @property
    def is_top(self) -> bool:
        """Whether it is the top edge of its panel."""
        return self.level == self.pier.top

    @property
    def joints(self) -> list[int]:
        """Its corners, and then the attached joints."""
        return [*self.corners, *self.attached]

    @property
    def joint_tolerance(self) -> float:
        """A member that arrives this near one of its joints uses that joint, in m."""
        return max(JOINT_TOLERANCE_M, self.pier.overall_thickness / 2 + MODELLING_ERROR_M)

    @cached_property
    def footprint(self) -> Polygon:
        """The outline of its pier in plan."""
        return self.pier.footprint


@dataclass(eq=False)
class SkeletonPanel:
    """A pier with the joints of its two edges."""

    pier: Pier
    bottom: Edge
    top: Edge


@dataclass(eq=False)
class Skeleton:
    """All the joints made so far, and the wall panels. A joint is known by the index of its coordinates."""

    coordinates: list[XYZ] = field(default_factory=list)  # the coordinates of each joint, in m
    panels: list[SkeletonPanel] = field(default_factory=list)
    edges: dict[float, list[Edge]] = field(default_factory=dict)  # by level, once `index_edges` has run
    # For each joint at which columns meet a deck, those columns.
    columns_at: dict[int, list[LinearPart]] = field(default_factory=lambda: defaultdict(list))
    off_floor_joints: set[int] = field(default_factory=set)  # that touch no floor, whatever their height
    wall_plates: list[tuple[LinearPart, Edge]] = field(default_factory=list)  # beams along the tops of walls
    _edge_trees: dict[float, STRtree] = field(default_factory=dict)  # by level

    @property
    def wall_joints(self) -> set[int]:
        """All the joints on the edges of wall panels."""
        joints: set[int] = set()
        for panel in self.panels:
            joints.update(panel.bottom.joints, panel.top.joints)
        return joints

    def joint_mask(self, joints: Iterable[int]) -> NDArray[np.bool_]:
        """Return an array (joints,) that is true at these joints."""
        mask = np.zeros(len(self.coordinates), dtype=bool)
        mask[np.fromiter(joints, np.int64)] = True
        return mask

    def add_joint(self, at: XYZ) -> int:
        """Make a joint at a point, and return its index."""
        self.coordinates.append(at)
        return len(self.coordinates) - 1

    def index_edges(self) -> dict[float, list[Edge]]:
        """List the panels' edges by level for searching, and return them.

        A panel that stands squarely on another shares its edge. That is listed once, as the top of the lower panel,
        and takes the attached joints of both.
        """
        by_corners = {frozenset(panel.top.corners): panel.top for panel in self.panels}
        for panel in self.panels:
            shared = by_corners.setdefault(frozenset(panel.bottom.corners), panel.bottom)
            if shared is not panel.bottom:
                shared.attached += [joint for joint in panel.bottom.attached if joint not in shared.attached]
                panel.bottom.attached = []
        self.edges = {}
        for edge in by_corners.values():
            self.edges.setdefault(edge.level, []).append(edge)
        self._edge_trees = {level: STRtree([edge.footprint for edge in edges]) for level, edges in self.edges.items()}
        return self.edges

    def levels_near(self, z: float, reach: float) -> list[float]:
        """Return the levels of wall edges that are within reach of an elevation."""
        return [level for level in self.edges if abs(level - z) <= reach]

    def edges_near(self, shapes: Sequence[Geometry], levels: Iterable[float], reach: float) -> list[tuple[int, Edge]]:
        """Return the index of each shape, in order, with each edge at these levels that is within reach in plan."""
        contacts: list[tuple[int, Edge]] = []
        for level in levels:
            if level in self._edge_trees:
                pairs = self._edge_trees[level].query(np.fromiter(shapes, object), "dwithin", reach)
                contacts += [(i, self.edges[level][j]) for i, j in sorted(pairs.T.tolist())]
        return sorted(contacts, key=lambda contact: contact[0])

    def joint_on(self, edge: Edge, distance: float) -> int:
        """Return the joint of a wall's edge at this distance along it, making one if there is none nearby."""
        pier = edge.pier
        point = plan.step(pier.start, pier.heading, plan.clamp(distance, 0.0, pier.length))
        nearest = min(edge.joints, key=lambda joint: plan.gap(self.coordinates[joint], point))
        if plan.gap(self.coordinates[nearest], point) <= edge.joint_tolerance:
            return nearest
        joint = self.add_joint((*point, edge.level))
        edge.attached.append(joint)
        return joint

    def join(self, member: LinearPart, joint: int) -> None:
        """Connect a frame member to a joint, at the joint's projection on its axis."""
        if joint not in member.stations:
            member.stations[joint] = member.distance_to(self.coordinates[joint])

    def joint_along(self, member: LinearPart, distance: float, tolerance: float) -> int:
        """Return a frame member's joint at this distance along it, making one if there is none within the tolerance."""
        joint = member.joint_near(distance, tolerance)
        if joint is None:
            joint = self.add_joint(member.point(distance))
            member.stations[joint] = distance
        return joint
