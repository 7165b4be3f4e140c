"""The building while it is being read, with the names by which the file refers to its parts."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product

from ifc2tall.common.geometry import XY, XYZ, Region
from ifc2tall.model.building import Bar, DeadWeight, Slab, Springs, WallPanel
from ifc2tall.read.model_xml.grid import Grid, Point
from ifc2tall.read.model_xml.node import Node
from ifc2tall.read.model_xml.properties import Properties

TOUCH = 0.002  # m: in plans, what lies closer is at one place
MOST_PARTS = 400_000  # members, slabs and weights, once the plans are repeated


@dataclass(frozen=True, slots=True)
class DraftMember:
    """What a name stands for in one storey: a chain of bars, a wall panel or a slab."""

    storey: int | None = None  # None: a single part
    bars: tuple[int, ...] = ()
    panels: tuple[int, ...] = ()
    slabs: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class StatedFloor:
    node: Node
    name: str
    level: float
    outline: Region | None = None
    storey: int | None = None


@dataclass(eq=False)
class Draft:
    """Floors are known by their ids until all are there to be put in order."""

    grid: Grid
    properties: Properties
    rigid_joints: bool
    floors: dict[str, StatedFloor] = field(default_factory=dict)
    places: list[XYZ] = field(default_factory=list)  # of the joints
    floor_of: dict[int, str] = field(default_factory=dict)
    joint_ids: dict[str, int | None] = field(default_factory=dict)  # None: no member reaches it
    on_level: dict[int, dict[XY, int]] = field(default_factory=lambda: defaultdict(dict))
    bars: list[Bar] = field(default_factory=list)
    panels: list[WallPanel] = field(default_factory=list)
    supports: dict[int, Springs] = field(default_factory=dict)
    grounded: dict[int, None] = field(default_factory=dict)  # the joints at points on level 0
    untied: dict[int, int] = field(default_factory=dict)  # the levels of the joints that single parts name as P@3
    slabs: list[tuple[Slab, str | None]] = field(default_factory=list)
    weights: list[tuple[DeadWeight, str | None]] = field(default_factory=list)
    members: dict[str, list[DraftMember]] = field(default_factory=lambda: defaultdict(list))
    columns: dict[XY, list[DraftMember]] = field(default_factory=lambda: defaultdict(list))  # by their point's foot
    frames: dict[str, list[int]] = field(default_factory=dict)  # their bars
    wall_ids: dict[int, str] = field(default_factory=dict)  # by panel
    parts: int = 0
    _snapped: dict[XY, XY] = field(default_factory=dict)
    _cells: dict[tuple[int, int], list[XY]] = field(default_factory=dict)

    def reserve(self, node: Node, parts: int) -> None:
        """Called before parts are made, so that a slip in a count is refused at once."""
        self.parts += parts
        if self.parts > MOST_PARTS:
            raise node.fault(
                f"with this the model passes {MOST_PARTS:,} members; check the numbers of storeys and bays"
            )

    def snapped(self, place: XY) -> XY:
        """The first place in plan that was seen within TOUCH of this one."""
        if place not in self._snapped:
            i, j = (math.floor(value / TOUCH) for value in place)
            near = (
                seen for cell in product((i - 1, i, i + 1), (j - 1, j, j + 1)) for seen in self._cells.get(cell, ())
            )
            self._snapped[place] = next((seen for seen in near if math.dist(seen, place) < TOUCH), place)
            if self._snapped[place] is place:
                self._cells.setdefault((i, j), []).append(place)
        return self._snapped[place]

    def joint_at(self, place: XY, level: int, floor: str | None = None) -> int:
        """The joint at a place on a level, made if need be."""
        place = self.snapped(place)
        joint = self.on_level[level].setdefault(place, len(self.places))
        if joint == len(self.places):
            self.places.append((*place, self.grid.levels[level]))
        if not level:
            self.grounded[joint] = None
        self.tie(joint, floor)
        return joint

    def joint_of(self, point: Point, level: int, floor: str | None = None) -> int:
        return self.joint_at(self.grid.place(point, level), level, floor)

    def tie(self, joint: int, floor: str | None) -> None:
        if floor is not None and (other := self.floor_of.setdefault(joint, floor)) != floor:
            x, y, _ = self.places[joint]
            raise self.floors[floor].node.fault(
                f'the joint at x = {x:g} m, y = {y:g} m is on both floor "{floor}" and floor "{other}"; give what '
                'links two towers a <plan> of its own, with rigid_floor="false"'
            )

    def point_and_level(self, node: Node, attribute: str, name: str) -> tuple[Point, int | None]:
        """From a name such as P1 or P1@3."""
        stem, at, level = (name, "", "") if name in self.grid.points else name.rpartition("@")
        if (stem if at else name) not in self.grid.points:
            node.named(attribute, stem if at else name, self.joint_ids | self.grid.points, "point or joint")
            raise node.fault(f'"{stem}" is a joint; leave out the @ and the level', attribute)
        point = self.grid.points[stem if at else name]
        if not at:
            return point, None
        level = str(self.grid.storeys) if level == "top" else level
        if not (level.isascii() and level.isdigit() and len(level) < 9 and int(level) <= self.grid.storeys):
            raise node.fault(f"the levels run from 0 to {self.grid.storeys}; write one of them after the @", attribute)
        return point, int(level)

    def existing_joints(self, node: Node, attribute: str, levels: list[int], names: list[str]) -> list[int]:
        """The joints of these names. A point without a level stands for its joints on these levels."""
        joints = []
        for name in dict.fromkeys(names):
            if name in self.joint_ids:
                found = [self.joint_ids[name]]
            else:
                point, level = self.point_and_level(node, attribute, name)
                chosen = levels if level is None else [level]
                found = [self.on_level[n].get(self.snapped(self.grid.place(point, n))) for n in chosen]
            if all(joint is None for joint in found):
                raise node.fault(f'no member reaches "{name}" there; check the name and the level', attribute)
            joints += [joint for joint in found if joint is not None]
        return list(dict.fromkeys(joints))
