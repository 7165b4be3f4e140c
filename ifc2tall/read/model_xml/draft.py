"""Holds the building while it is being read, with the names by which the file refers to its parts."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product

from ifc2tall.common.geometry import XY, XYZ, Region
from ifc2tall.model.building import Bar, DeadWeight, Slab, Springs, WallPanel
from ifc2tall.read.model_xml.grid import Grid, GridPoint
from ifc2tall.read.model_xml.node import XmlNode
from ifc2tall.read.model_xml.properties import PropertyTables

SAME_POINT_M = 0.002  # in plans, points that lie closer coincide: coordinates are typed to the millimetre
MAX_PARTS = 400_000  # members, slabs and weights, once the plans are repeated


@dataclass(frozen=True, slots=True)
class DraftMember:
    """What a member's name stands for in one storey: a chain of bars, a wall panel or a slab, as indices."""

    storey: int | None = None  # None for an individual part
    bars: tuple[int, ...] = ()
    panels: tuple[int, ...] = ()
    slabs: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class DraftFloor:
    """A rigid floor, as a <floor> or a <plan> states it."""

    node: XmlNode
    name: str
    level: float  # m
    outline: Region | None = None  # None: that of its slabs, or else of its joints
    storey: int | None = None  # None for a <floor>


@dataclass(eq=False)
class Draft:
    """The parts read so far. Joints, bars and panels are known by index, and floors by id until they are sorted."""

    grid: Grid
    properties: PropertyTables
    rigid_joints: bool  # the job's setting

    # The structure.
    floors: dict[str, DraftFloor] = field(default_factory=dict)
    coordinates: list[XYZ] = field(default_factory=list)  # of the joints (m)
    floor_of_joint: dict[int, str] = field(default_factory=dict)  # for the joints that a rigid floor holds
    bars: list[Bar] = field(default_factory=list)
    panels: list[WallPanel] = field(default_factory=list)
    supports: dict[int, Springs] = field(default_factory=dict)  # by joint
    slabs: list[tuple[Slab, str | None]] = field(default_factory=list)  # each with its floor
    weights: list[tuple[DeadWeight, str | None]] = field(default_factory=list)  # each with its floor
    frames: dict[str, list[int]] = field(default_factory=dict)  # the bars of each frame

    # The joints of the grid.
    joints_by_level: dict[int, dict[XY, int]] = field(default_factory=lambda: defaultdict(dict))  # by snapped position
    base_joints: dict[int, None] = field(default_factory=dict)  # an ordered set of those at points on level 0
    named_joint_levels: dict[int, int] = field(default_factory=dict)  # of the joints that individual parts name as P@3

    # The names in the file.
    joint_by_id: dict[str, int | None] = field(default_factory=dict)  # None if no member reaches that <joint>
    members: dict[str, list[DraftMember]] = field(default_factory=lambda: defaultdict(list))
    columns: dict[XY, list[DraftMember]] = field(default_factory=lambda: defaultdict(list))  # by their point's base
    wall_ids: dict[int, str] = field(default_factory=dict)  # by panel

    _part_count: int = 0
    _snapped: dict[XY, XY] = field(default_factory=dict)
    _positions_by_cell: dict[tuple[int, int], list[XY]] = field(default_factory=dict)  # a spatial hash for `snap`

    def count_parts(self, node: XmlNode, count: int) -> None:
        """Count parts before they are made, so that a mistyped number of storeys or bays is refused at once."""
        self._part_count += count
        if self._part_count > MAX_PARTS:
            raise node.error(f"with this the model passes {MAX_PARTS:,} members; check the numbers of storeys and bays")

    def plan_position(self, joint: int) -> XY:
        """Return a joint's x and y (m)."""
        return self.coordinates[joint][:2]

    def snap(self, position: XY) -> XY:
        """Return an earlier position in plan within SAME_POINT_M of this one, or else the position itself."""
        if position not in self._snapped:
            self._snapped[position] = self._find_or_add_position(position)
        return self._snapped[position]

    def joint_at_position(self, position: XY, level: int, floor: str | None = None) -> int:
        """Return the joint at a position on a level, which is made if it is new, and attach it to any floor given."""
        position = self.snap(position)
        joints = self.joints_by_level[level]
        if position not in joints:
            joints[position] = len(self.coordinates)
            self.coordinates.append((*position, self.grid.levels[level]))
        joint = joints[position]
        if level == 0:
            self.base_joints[joint] = None
        self.attach_to_floor(joint, floor)
        return joint

    def joint_at_point(self, point: GridPoint, level: int, floor: str | None = None) -> int:
        """Return the joint of a grid point on a level, as `joint_at_position` does."""
        return self.joint_at_position(self.grid.position(point, level), level, floor)

    def find_joint(self, point: GridPoint, level: int) -> int | None:
        """Return the joint of a grid point on a level, or None if no member has made one."""
        position = self.snap(self.grid.position(point, level))
        return self.joints_by_level[level].get(position)

    def attach_to_floor(self, joint: int, floor: str | None) -> None:
        """Make a joint move with a rigid floor, if one is given. A joint cannot be on two floors."""
        if floor is None:
            return
        other = self.floor_of_joint.setdefault(joint, floor)
        if other != floor:
            x, y = self.plan_position(joint)
            raise self.floors[floor].node.error(
                f'the joint at x = {x:g} m, y = {y:g} m is on both floor "{floor}" and floor "{other}"; give what '
                'links two towers a <plan> of its own, with rigid_floor="false"'
            )

    def parse_point_name(self, node: XmlNode, attribute: str, name: str) -> tuple[GridPoint, int | None]:
        """Return the point and the level in a name such as P1@3 or P1@top. For a plain P1 the level is None."""
        points = self.grid.points
        if name in points:
            return points[name], None
        point_name, separator, level = name.rpartition("@")
        if not separator:
            point_name = name
        if point_name not in points:
            node.look_up(attribute, point_name, self.joint_by_id | points, "point or joint")  # raises if it is unknown
            raise node.error(f'"{point_name}" is a joint; leave out the @ and the level', attribute)
        top = self.grid.storey_count
        if level == "top":
            return points[point_name], top
        is_number = level.isascii() and level.isdigit() and len(level) < 9
        if not is_number or int(level) > top:
            raise node.error(f"the levels run from 0 to {top}; write one of them after the @", attribute)
        return points[point_name], int(level)

    def existing_joints(self, node: XmlNode, attribute: str, levels: list[int], names: list[str]) -> list[int]:
        """Return the distinct joints of these names. A point without a level stands for its joints on `levels`."""
        joints = []
        for name in dict.fromkeys(names):
            if name in self.joint_by_id:
                candidates = [self.joint_by_id[name]]
            else:
                point, stated_level = self.parse_point_name(node, attribute, name)
                point_levels = levels if stated_level is None else [stated_level]
                candidates = [self.find_joint(point, level) for level in point_levels]
            existing = [joint for joint in candidates if joint is not None]
            if not existing:
                raise node.error(f'no member reaches "{name}" there; check the name and the level', attribute)
            joints += existing
        return list(dict.fromkeys(joints))

    def _find_or_add_position(self, position: XY) -> XY:
        """Search the nine cells around a position for an earlier one that coincides, or else add it to its cell."""
        i, j = (math.floor(value / SAME_POINT_M) for value in position)
        for cell in product((i - 1, i, i + 1), (j - 1, j, j + 1)):
            for earlier in self._positions_by_cell.get(cell, ()):
                if math.dist(earlier, position) < SAME_POINT_M:
                    return earlier
        self._positions_by_cell.setdefault((i, j), []).append(position)
        return position
