"""How a bar's end is held: by a pin, or with the give of the wall that it lands on."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection
from functools import cached_property

from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.idealize.walls.piers import Pier
from ifc2tall.model.building import RIGID, Role, Springs

PIN: Springs = (math.inf, math.inf, math.inf, math.inf, 0.0, 0.0)
IN_PLANE = math.sin(math.radians(40))
# A lintel's moment M turns the edge of a wall by 16.67·M/(π·E·t·d²), as it would a half plane (Muskhelishvili).
HALF_PLANE = 16.67 / math.pi


class BarEnds:
    def __init__(self, sticks: list[LinearPart], skeleton: Skeleton, supported: Collection[int] = ()) -> None:
        self._sticks, self._skeleton, self._supported = sticks, skeleton, supported
        self._piers: dict[int, list[Pier]] = defaultdict(list)
        for panel in skeleton.panels:
            for joint in (*panel.bottom.joints, *panel.top.joints):
                self._piers[joint].append(panel.pier)

    @cached_property
    def _users(self) -> Counter[int]:
        return Counter(joint for stick in self._sticks for joint in stick.stations)

    @cached_property
    def _lintel_ends(self) -> Counter[int]:
        lintels = (stick.joints for stick in self._sticks if stick.role is Role.COUPLING_BEAM and stick.stations)
        return Counter(joint for joints in lintels for joint in (joints[0], joints[-1]))

    @cached_property
    def _splices(self) -> set[int]:
        """Joints at which pinned beams and braces end on each other alone. Pins would leave nothing to hold them."""
        pinned = [stick.joints for stick in self._sticks if stick.pinned and stick.role is not Role.COLUMN]
        ending = Counter(joint for joints in pinned for joint in (joints[0], joints[-1]))
        alone = {joint for joint, count in ending.items() if count == self._users[joint] > 1}
        return alone.difference(self._piers, self._supported)

    def _in_plane(self, stick: LinearPart, joint: int) -> list[Pier]:
        piers = self._piers.get(joint, [])
        return [pier for pier in piers if abs(plan.cross(stick.heading, pier.heading)) < IN_PLANE]

    def spans_between_walls(self, stick: LinearPart, span: tuple[int, int]) -> bool:
        here, there = ({pier for pier in self._in_plane(stick, joint) if pier.top == stick.level} for joint in span)
        return bool(here and there) and here.isdisjoint(there)

    def is_on_wall(self, joint: int) -> bool:
        return joint in self._piers

    def leads_to_wall(self, joint: int) -> bool:
        """Whether a lintel ends on a wall here, or carries on in another piece, as over a door in a curved wall."""
        return joint in self._piers or self._lintel_ends[joint] == 2

    def springs(self, stick: LinearPart, role: Role, joint: int, joints: list[int]) -> Springs:
        """At one of the two ends of a whole stick."""
        if stick.pinned and joint not in self._splices:
            held = [n for n in joints if self._users[n] > 1 or n in self._piers or not stick.is_level]
            return PIN if joint in held and len(held) > 1 else RIGID  # a cantilever cannot be pinned
        if not stick.is_level or joint not in self._piers or joint in self._skeleton.seats:
            return RIGID
        if not (walls := self._in_plane(stick, joint)):
            return _bending_spring(sum(self._plate_stiffness(pier, joint) for pier in self._piers[joint]))
        if role is Role.COUPLING_BEAM:
            return _bending_spring(_lintel_stiffness(stick, walls[0]))
        return RIGID

    def _plate_stiffness(self, pier: Pier, joint: int) -> float:
        """A beam across a wall bends only a strip of it, reaching half a storey to each side."""
        height = pier.top - pier.bottom
        place = plan.clamp(plan.along(pier.start, pier.heading, self._skeleton.places[joint]), 0.0, pier.length)
        strip = min(place, height / 2) + min(pier.length - place, height / 2)
        rigidity = pier.material.modulus * pier.thickness**3 / (12 * (1 - pier.material.poisson**2))
        return 4 * rigidity * strip / height


def _lintel_stiffness(lintel: LinearPart, wall: Pier) -> float:
    """Against the turning of a lintel's end in the wall's edge, beyond that of the wall's plane section."""
    depth, material = lintel.shape.section.depth, wall.material
    # Of the two forces of its moment, one that acts at the rigid floor does not dent the wall.
    off_floor = 0.5 + plan.clamp((lintel.top - (lintel.level or 0.0)) / depth, 0.0, 0.5)
    denting = off_floor * HALF_PLANE / (material.modulus * depth**2)
    # The edge leans by the wall's shear strain, the other way. Each lintel's shear 2M/l spreads over a storey.
    leaning = 4 / (material.shear_modulus * lintel.length * (wall.top - wall.bottom))
    return wall.thickness / (denting - leaning) if denting > leaning else math.inf


def _bending_spring(stiffness: float) -> Springs:
    return math.inf, math.inf, math.inf, math.inf, stiffness, math.inf
