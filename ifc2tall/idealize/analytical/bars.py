"""The runs, cut at their joints, as the building's bars; and the links that stand for supports that lie askew."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np

from ifc2tall.common.geometry import XYZ, ZERO, Floats
from ifc2tall.idealize.analytical.runs import MemberRun
from ifc2tall.idealize.analytical.sorting import Sorted
from ifc2tall.idealize.assemble.end_springs import PIN, BarEnds
from ifc2tall.idealize.assemble.members import COUPLING_SLENDERNESS, Numbering
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import Context
from ifc2tall.model.building import RIGID, Bar, Material, Role, Springs
from ifc2tall.model.sections import rectangle
from ifc2tall.model.source.analytical_geometry import xyz

NOISE = 1e-4  # a shorter arm is none
LINK = 0.1  # the length of the link to a support that lies askew
_LINK_MATERIAL = Material("support link", "steel", 210e9, 0.3, 0.0)


class BarMaker:
    def __init__(
        self, found: Sorted, held: set[int], floors: dict[int, int], skeleton: Skeleton, context: Context
    ) -> None:
        sticks = [run.stick for run in found.runs]
        self._pinned, self._held, self._floors = found.pinned, held, floors
        self._skeleton, self._notes, self._ends = skeleton, context.notes, BarEnds(sticks, skeleton)
        self._users = Counter(joint for stick in sticks for joint in stick.stations)

    def bars(self, run: MemberRun, number: Numbering) -> list[Bar]:
        stick, joints = run.stick, run.stick.joints
        distances = [stick.stations[joint] for joint in joints]
        offsets = self._offsets(run, joints)
        bars = []
        for i, span in enumerate(pairwise(joints)):
            low, high = distances[i : i + 2]
            role = self._role(run, span, high - low)
            arms = max(run.arms[0] - low, 0.0), max(high - (stick.length - run.arms[1]), 0.0)
            share = min(0.9 * (high - low) / (sum(arms) or 1.0), 1.0)
            outer = i == 0, i == len(joints) - 2
            first, last = (self._springs(run, role, end, joints) if outer[end] else RIGID for end in (0, 1))
            bars.append(
                Bar(
                    role,
                    number(span[0]),
                    number(span[1]),
                    stick.shape.section,
                    stick.material,
                    stick.shape.z_axis,
                    stick.shape.volume * (high - low) / (distances[-1] - distances[0]),
                    guids(stick.elements),
                    stick.name,
                    (offsets[i], offsets[i + 1]),
                    (round(arms[0] * share, 6), round(arms[1] * share, 6)),
                    (first, last),
                )
            )
        return bars

    def _offsets(self, run: MemberRun, joints: list[int]) -> list[XYZ]:
        stick, places = run.stick, self._skeleton.places
        floor = self._floors.get(joints[0])
        in_floor = stick.is_level and floor is not None and floor == self._floors.get(joints[-1])
        offsets = []
        for joint in joints:
            axis = stick.point(stick.stations[joint])
            x, y, z = (on + shift - at for on, shift, at in zip(axis, run.shift, places[joint], strict=True))
            if in_floor and abs(z) > NOISE:  # a rigid floor would act as a flange without end
                self._notes.assume("The beams of a rigid floor lie at its level, whatever their offset in height.")
                z = 0.0
            offsets.append((x, y, z) if math.hypot(x, y, z) > NOISE else ZERO)
        return offsets

    def _role(self, run: MemberRun, span: tuple[int, int], length: float) -> Role:
        stick = run.stick
        if run.role is Role.COUPLING_BEAM:
            return run.role if all(map(self._ends.is_on_wall, (stick.joints[0], stick.joints[-1]))) else Role.BEAM
        is_deep = stick.role is Role.BEAM and length <= COUPLING_SLENDERNESS * stick.shape.section.depth
        is_rigid = run.springs == [RIGID, RIGID]
        return Role.COUPLING_BEAM if is_deep and is_rigid and self._ends.spans_between_walls(stick, span) else run.role

    def _springs(self, run: MemberRun, role: Role, end: int, joints: list[int]) -> Springs:
        joint = joints[-end]
        if run.springs[end] != RIGID:
            return run.springs[end]
        if run.member in self._pinned and run.outer[end]:
            tips = (joints[0], joints[-1])
            is_cantilever = any(
                self._users[n] < 2 and n not in self._held and not self._ends.is_on_wall(n) for n in tips
            )
            return RIGID if is_cantilever and run.role is not Role.COLUMN else PIN
        if run.member is None:
            return self._ends.springs(run.stick, role, joint, joints)
        # The wall gives where a beam ends in its face, as the shells of the file would.
        is_alone = self._users[joint] == 1 and joint not in self._held
        return self._ends.springs(run.stick, Role.BEAM, joint, joints) if is_alone else RIGID


def support_link(ground: int, joint: int, springs: Springs, axes: Floats) -> Bar:
    """From a fixed joint to another at the same place. It lies along the softest axis, and so carries least thrust."""
    first = int(np.argmin(springs[:3]))
    order = [(first + n) % 3 for n in range(3)]
    x, y, z, about_x, about_y, about_z = (springs[start + n] for start in (0, 3) for n in order)
    return Bar(
        Role.BRACE,
        ground,
        joint,
        rectangle(1.0, 1.0, "support link"),
        _LINK_MATERIAL,
        xyz(axes[order[2]]),
        0.0,
        name="Link to a turned support",
        offsets=(xyz(-LINK * axes[first]), ZERO),
        springs=(RIGID, (x, y, z, about_x, about_y, about_z)),
    )
