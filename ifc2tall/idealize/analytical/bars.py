"""Cut the runs at their joints into the Building's bars, and make the links that model skew supports."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np

from ifc2tall.common.geometry import XY, XYZ, ZERO, Floats
from ifc2tall.idealize.analytical.classify import ClassifiedMembers
from ifc2tall.idealize.analytical.runs import MemberRun
from ifc2tall.idealize.assemble.end_springs import PIN, BarEnds
from ifc2tall.idealize.assemble.members import MAX_COUPLING_SPAN_TO_DEPTH, JointNumbering
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import Context
from ifc2tall.model.building import RIGID, Bar, Material, Role, Springs
from ifc2tall.model.sections import rectangle
from ifc2tall.model.source.analytical_geometry import xyz

_MIN_OFFSET_M = 1e-4  # a shorter rigid offset is noise
_MAX_RIGID_LENGTH_RATIO = 0.9  # every bar keeps some flexible length
_LINK_LENGTH_M = 0.1  # with a section of 1 m² of steel, the link itself is all but rigid
_LINK_MATERIAL = Material("support link", "steel", 210e9, 0.3, 0.0)


class BarBuilder:
    """Makes the bars of each run, with their roles, offsets, rigid ends and end springs."""

    def __init__(
        self,
        members: ClassifiedMembers,
        supported_joints: set[int],
        floor_of_joint: dict[int, int],
        skeleton: Skeleton,
        context: Context,
    ) -> None:
        linear_parts = members.linear_parts
        self._pinned_members = members.pinned
        self._supported_joints = supported_joints
        self._floor_of_joint = floor_of_joint
        self._skeleton = skeleton
        self._notes = context.notes
        self._ends = BarEnds(linear_parts, skeleton)
        self._runs_at_joint = Counter(joint for part in linear_parts for joint in part.stations)

    def bars_of_run(self, run: MemberRun, numbering: JointNumbering) -> list[Bar]:
        """Return a bar between each two successive joints of a run."""
        part = run.part
        joints = part.joints
        stations = [part.stations[joint] for joint in joints]
        joined_length = stations[-1] - stations[0]
        offsets = self._offsets(run, joints)
        last_span = len(joints) - 2
        bars = []
        for span, (start, end) in enumerate(pairwise(joints)):
            length = stations[span + 1] - stations[span]
            role = self._role(run, (start, end), length)
            start_springs = self._end_springs(run, role, 0, joints) if span == 0 else RIGID
            end_springs = self._end_springs(run, role, 1, joints) if span == last_span else RIGID
            bar = Bar(
                role=role,
                start=numbering(start),
                end=numbering(end),
                section=part.shape.section,
                material=part.material,
                z_axis=part.shape.z_axis,
                volume=part.shape.volume * length / joined_length,
                guids=guids(part.elements),
                name=part.name,
                offsets=(offsets[span], offsets[span + 1]),
                rigid_ends=_rigid_ends(run, stations[span], stations[span + 1]),
                springs=(start_springs, end_springs),
            )
            bars.append(bar)
        return bars

    def _offsets(self, run: MemberRun, joints: list[int]) -> list[XYZ]:
        """Return the rigid offset from each joint to the run's centroidal axis, in global axes."""
        part = run.part
        floor = self._floor_of_joint.get(joints[0])
        is_floor_beam = part.is_level and floor is not None and floor == self._floor_of_joint.get(joints[-1])
        offsets = []
        for joint in joints:
            on_path = part.point(part.stations[joint])
            coordinates = zip(on_path, run.centroid_offset, self._skeleton.coordinates[joint], strict=True)
            x, y, z = (path + to_centroid - position for path, to_centroid, position in coordinates)
            if is_floor_beam and abs(z) > _MIN_OFFSET_M:  # the rigid floor would act as an infinitely stiff flange
                self._notes.assume("The beams of a rigid floor lie at its level, whatever their offset in height.")
                z = 0.0
            offsets.append((x, y, z) if math.hypot(x, y, z) > _MIN_OFFSET_M else ZERO)
        return offsets

    def _role(self, run: MemberRun, span: tuple[int, int], length: float) -> Role:
        """Return a span's role. A lintel, or a deep beam with rigid ends, is a coupling beam only between walls."""
        part = run.part
        if run.role is Role.COUPLING_BEAM:
            is_between_walls = self._ends.is_on_wall(part.joints[0]) and self._ends.is_on_wall(part.joints[-1])
            return Role.COUPLING_BEAM if is_between_walls else Role.BEAM
        is_deep_beam = part.role is Role.BEAM and length <= MAX_COUPLING_SPAN_TO_DEPTH * part.shape.section.depth
        has_rigid_ends = run.springs == [RIGID, RIGID]
        if is_deep_beam and has_rigid_ends and self._ends.spans_between_walls(part, span):
            return Role.COUPLING_BEAM
        return run.role

    def _end_springs(self, run: MemberRun, role: Role, end: int, joints: list[int]) -> Springs:
        """Return the springs at a run's start (0) or end (1): the file's, the job's pin, or a wall's flexibility."""
        if run.springs[end] != RIGID:
            return run.springs[end]
        if run.member in self._pinned_members and run.is_member_end[end]:
            is_cantilever = self._is_free_end(joints[0]) or self._is_free_end(joints[-1])
            return RIGID if is_cantilever and run.role is not Role.COLUMN else PIN
        joint = joints[-1] if end else joints[0]
        if run.member is None:  # a lintel or a slab strip
            return self._ends.springs(run.part, role, joint, joints)
        # A wall deforms locally where a beam ends in its face, as the shells of the file would.
        if self._runs_at_joint[joint] == 1 and joint not in self._supported_joints:
            return self._ends.springs(run.part, Role.BEAM, joint, joints)
        return RIGID

    def _is_free_end(self, joint: int) -> bool:
        """Return whether no other run, no support and no wall holds a joint."""
        is_shared = self._runs_at_joint[joint] > 1
        return not (is_shared or joint in self._supported_joints or self._ends.is_on_wall(joint))


def _rigid_ends(run: MemberRun, first_station: float, last_station: float) -> XY:
    """Return the lengths at each end of a span that lie beyond the member's own ends, and so are rigid."""
    at_start = max(run.extensions[0] - first_station, 0.0)
    at_end = max(last_station - (run.part.length - run.extensions[1]), 0.0)
    max_total = _MAX_RIGID_LENGTH_RATIO * (last_station - first_station)
    factor = min(max_total / (at_start + at_end or 1.0), 1.0)
    return round(at_start * factor, 6), round(at_end * factor, 6)


def skew_support_link(ground: int, joint: int, springs: Springs, axes: Floats) -> Bar:
    """Return a stiff, weightless bar whose end springs are those of a skew support.

    The bar lies along the support's softest axis, so that it carries the least axial force.

    Args:
        ground: A fixed joint.
        joint: The supported joint, at the same position.
        springs: The support's six stiffnesses along and about its own axes, N/m and N·m/rad.
        axes: Those axes, as the rows of a (3, 3) array.
    """
    x = int(np.argmin(springs[:3]))
    y = (x + 1) % 3
    z = (x + 2) % 3
    translations, rotations = springs[:3], springs[3:]
    link_springs = (
        translations[x],
        translations[y],
        translations[z],
        rotations[x],
        rotations[y],
        rotations[z],
    )
    return Bar(
        role=Role.BRACE,
        start=ground,
        end=joint,
        section=rectangle(1.0, 1.0, "support link"),
        material=_LINK_MATERIAL,
        z_axis=xyz(axes[z]),
        volume=0.0,
        name="Link to a turned support",
        offsets=(xyz(-_LINK_LENGTH_M * axes[x]), ZERO),
        springs=(RIGID, link_springs),
    )
