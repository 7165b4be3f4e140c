"""Find the springs at the ends of frame members: pins, and rotational springs for the local deformation of walls."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property

from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.idealize.walls.piers import Pier
from ifc2tall.model.building import RIGID, Role, Springs

PIN: Springs = (math.inf, math.inf, math.inf, math.inf, 0.0, 0.0)  # both bending moments are released
IN_PLANE_SINE = math.sin(math.radians(40.7))  # a beam at a smaller angle to a wall bends it in its plane

# A moment M over a depth d turns the edge of an elastic half-plane of thickness t by this times M / (E·t·d²).
HALF_PLANE_FLEXIBILITY = 16.67 / math.pi


class BarEnds:
    """Knows what meets at each joint, and from that how the end of a frame member is held there."""

    def __init__(self, members: list[LinearPart], skeleton: Skeleton, supported: Collection[int] = ()) -> None:
        self._members = members
        self._skeleton = skeleton
        self._supported = supported
        self._piers_at: dict[int, list[Pier]] = defaultdict(list)
        for panel in skeleton.panels:
            for joint in (*panel.bottom.joints, *panel.top.joints):
                self._piers_at[joint].append(panel.pier)

    @cached_property
    def _member_counts(self) -> Counter[int]:
        """The number of members at each joint."""
        return Counter(joint for member in self._members for joint in member.stations)

    @cached_property
    def _lintel_end_counts(self) -> Counter[int]:
        """The number of lintels that end at each joint."""
        return _count_ends(member for member in self._members if member.role is Role.COUPLING_BEAM and member.stations)

    @cached_property
    def _splices(self) -> set[int]:
        """The joints at which pinned beams and braces end on each other alone, where pins would make a mechanism."""
        end_counts = _count_ends(member for member in self._members if member.pinned and member.role is not Role.COLUMN)
        joints = {joint for joint, count in end_counts.items() if count > 1 and count == self._member_counts[joint]}
        return joints.difference(self._piers_at, self._supported)

    def spans_between_walls(self, member: LinearPart, span: tuple[int, int]) -> bool:
        """Return whether a beam runs, between these two joints, from the top of one wall in its plane to another's."""
        start, end = span
        at_start = {pier for pier in self._piers_in_plane(member, start) if pier.top == member.level}
        at_end = {pier for pier in self._piers_in_plane(member, end) if pier.top == member.level}
        return bool(at_start and at_end) and at_start.isdisjoint(at_end)

    def is_on_wall(self, joint: int) -> bool:
        """Return whether a joint is on the edge of a wall panel."""
        return joint in self._piers_at

    def leads_to_wall(self, joint: int) -> bool:
        """Return whether a lintel ends on a wall here, or goes on in another piece, as over a door in a curved wall."""
        return self.is_on_wall(joint) or self._lintel_end_counts[joint] == 2

    def springs(self, member: LinearPart, role: Role, joint: int, joints: list[int]) -> Springs:
        """Return the springs, in the bar's local axes, at one of the two ends of a whole member.

        Args:
            member: The frame member.
            role: The role of its bar at this end.
            joint: The joint at this end.
            joints: All its joints.
        """
        if member.pinned and joint not in self._splices:
            held = [other for other in joints if self._is_held(member, other)]
            return PIN if joint in held and len(held) > 1 else RIGID  # a cantilever cannot be pinned
        is_on_column = joint in self._skeleton.columns_at
        if not member.is_level or not self.is_on_wall(joint) or is_on_column:
            return RIGID
        in_plane = self._piers_in_plane(member, joint)
        if not in_plane:
            stiffness = sum(self._out_of_plane_stiffness(pier, joint) for pier in self._piers_at[joint])
            return _rotational_spring(stiffness)
        if role is Role.COUPLING_BEAM:
            return _rotational_spring(_coupling_beam_end_stiffness(member, in_plane[0]))
        return RIGID

    def _is_held(self, member: LinearPart, joint: int) -> bool:
        """Return whether a member bears on something at a joint. Columns and braces are taken to at all of theirs."""
        return self._member_counts[joint] > 1 or self.is_on_wall(joint) or not member.is_level

    def _piers_in_plane(self, member: LinearPart, joint: int) -> list[Pier]:
        """Return the piers at a joint that lie in the member's vertical plane, or near it."""
        piers = self._piers_at.get(joint, [])
        return [pier for pier in piers if plan.sine_between(member.heading, pier.heading) < IN_PLANE_SINE]

    def _out_of_plane_stiffness(self, pier: Pier, joint: int) -> float:
        """Return the rotational stiffness, in N·m/rad, with which a pier holds a beam that runs across it.

        The beam bends a vertical strip of the wall, fixed at its far end: k = 4·D·b / h. The plate rigidity is
        D = E·t³ / (12·(1 − ν²)), h is the storey's height, and the width b reaches up to h/2 to each side.
        """
        height = pier.top - pier.bottom
        distance = plan.along(pier.start, pier.heading, self._skeleton.coordinates[joint])
        distance = plan.clamp(distance, 0.0, pier.length)
        width = min(distance, height / 2) + min(pier.length - distance, height / 2)
        material = pier.material
        rigidity = material.modulus * pier.thickness**3 / (12 * (1 - material.poisson**2))
        return 4 * rigidity * width / height


def _count_ends(members: Iterable[LinearPart]) -> Counter[int]:
    """Return how many of the members start or end at each joint."""
    counts: Counter[int] = Counter()
    for member in members:
        joints = member.joints
        counts[joints[0]] += 1
        counts[joints[-1]] += 1
    return counts


def _coupling_beam_end_stiffness(beam: LinearPart, wall: Pier) -> float:
    """Return the stiffness, in N·m/rad, of the rotational spring at the end of a coupling beam.

    The spring stands for the local deformation of the wall, beyond the rotation of its plane section. Its flexibility
    is that of an elastic half-plane (Muskhelishvili, "Some Basic Problems of the Mathematical Theory of Elasticity"),
    reduced for the restraint of the diaphragm and for the wall's shear deformation:

        1/k = α · 16.67 / (π·E·t·d²) − 4 / (G·t·l·h)

    E, G, t and h are the wall's moduli, thickness and storey height, and d and l are the beam's depth and span.

    The end moment acts as two opposite forces, and one that lies at the rigid floor does not indent the wall. So
    α = 0.5 + s/d, but at most 1, where s is the distance from the floor to the nearer of the beam's top and bottom.

    The second term is the wall's shear strain, which tilts its edge the other way: each beam's shear force 2·M/l is
    spread over a storey. If it outweighs the first, the end is rigid and k is infinite.
    """
    depth = beam.shape.section.depth
    material = wall.material
    level = beam.level or 0.0
    to_nearer_edge = min(abs(beam.top - level), abs(beam.bottom - level))
    diaphragm_factor = 0.5 + min(to_nearer_edge / depth, 0.5)
    # Both flexibilities are for a wall of unit thickness.
    indentation = diaphragm_factor * HALF_PLANE_FLEXIBILITY / (material.modulus * depth**2)
    shear = 4 / (material.shear_modulus * beam.length * (wall.top - wall.bottom))
    if indentation > shear:
        return wall.thickness / (indentation - shear)
    return math.inf


def _rotational_spring(stiffness: float) -> Springs:
    """Return springs that are rigid but for this stiffness about the bar's local y axis."""
    return math.inf, math.inf, math.inf, math.inf, stiffness, math.inf
