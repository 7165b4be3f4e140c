"""Curve members as straight runs of one section, before they are cut at their joints."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from shapely import Polygon

from ifc2tall.common.geometry import XYZ, ZERO, Floats
from ifc2tall.common.notes import Notes
from ifc2tall.idealize.analytical.sections import Shaped, between, shaped
from ifc2tall.idealize.assemble.end_springs import PIN
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import LinearPart, Piece
from ifc2tall.idealize.shapes.kinds import BarShape
from ifc2tall.model.building import RIGID, Material, Role, Springs
from ifc2tall.model.source.analytical import AnalyticalModel, Attachment, CurveMember, Profile
from ifc2tall.model.source.analytical_geometry import distances_along, local_axes, nearest_on, xyz

ON = 0.005  # points closer than this are one
TAPER_STEPS = 8
UPRIGHT = math.cos(math.radians(30))  # the rise, for each metre, of the flattest column
RAFTER = math.sin(math.radians(40))  # and of the steepest beam
_NO_HULL = Polygon()


@dataclass(eq=False)
class MemberRun:
    """Its stick lies on the member's path, and reaches on to a node that lies beyond an end."""

    stick: LinearPart
    member: int | None = None  # None: a lintel or a slab strip
    role: Role = Role.BEAM
    places: list[XYZ] = field(default_factory=list)  # where it is joined: at its two ends, then between them
    springs: list[Springs] = field(default_factory=lambda: [RIGID, RIGID])
    arms: list[float] = field(default_factory=lambda: [0.0, 0.0])  # lengths of the stick beyond the member's ends
    shift: XYZ = ZERO  # from the path to the centroid
    outer: tuple[bool, bool] = (True, True)  # whether each end is one of the member's

    @classmethod
    def of(cls, stick: LinearPart) -> "MemberRun":
        return cls(stick, role=stick.role, places=[stick.point(0.0), stick.point(stick.length)])


def above(member: CurveMember, level: float, model: AnalyticalModel) -> CurveMember:
    """Without the end that lies under a level."""
    path, kept = member.path, np.flatnonzero(member.path[:, 2] > level + ON)
    if path[:, 2].min() > level - ON:
        return member
    cut = path[max(kept[0] - 1, 0) : kept[-1] + 2].copy()
    for end, inner in ((0, 1), (-1, -2)):
        if cut[end, 2] < level:
            cut[end] += (cut[inner] - cut[end]) * (level - cut[end, 2]) / (cut[inner, 2] - cut[end, 2])
    nodes = (one for one in member.attachments if model.connections[one.connection].points[0, 2] > level - ON)
    return replace(member, path=cut, attachments=tuple(nodes))


class RunMaker:
    def __init__(self, model: AnalyticalModel, snap: float, notes: Notes) -> None:
        self._model, self._snap, self._notes = model, snap, notes
        self._shapes: dict[Profile, Shaped] = {}
        self.inner_releases: list[CurveMember] = []

    def shape(self, profile: Profile | None) -> Shaped:
        assert profile is not None
        if profile not in self._shapes:
            self._shapes[profile] = shaped(profile, self._notes)
        return self._shapes[profile]

    def runs(self, number: int, member: CurveMember, material: Material) -> list[MemberRun]:
        path, shapes = self._pieces(member)
        ends, inner = self._attachments(member)
        runs = []
        for n, (line, shape) in enumerate(zip(pairwise(path), shapes, strict=True)):
            outer = n == 0, n == len(shapes) - 1
            own = [attachment if is_outer else None for attachment, is_outer in zip(ends, outer, strict=True)]
            runs.append(run := self._run(member, np.array(line), shape, material, own))
            run.member, run.outer = number, outer
            for end in (0, 1):
                if outer[end] and member.pinned and run.springs[end] == RIGID:
                    run.springs[end] = PIN
        if not runs[0].springs[0][3] and not runs[-1].springs[1][3] and not self._model.is_own:
            self._notes.assume("A member that is released in torsion at both ends is kept from spinning at its start.")
            x, y, z, _, about_y, about_z = runs[0].springs[0]
            runs[0].springs[0] = x, y, z, math.inf, about_y, about_z
        corners = distances_along(path)[1:-1] if inner else np.zeros(0)
        for attachment in inner:
            node = self._node(attachment)
            runs[int(np.searchsorted(corners, nearest_on(path, node)[0]))].places.append(xyz(node))
            self.inner_releases += [member] * (attachment.springs != RIGID)
        return runs

    def _node(self, attachment: Attachment) -> Floats:
        return np.asarray(self._model.connections[attachment.connection].points[0])

    def _pieces(self, member: CurveMember) -> tuple[Floats, list[Shaped]]:
        path = member.path
        if member.profile is None or member.end_profile in (None, member.profile):
            return path, [self.shape(member.profile)] * (len(path) - 1)
        assert member.end_profile is not None
        self._notes.assume(f"A member that tapers is taken in {TAPER_STEPS} steps or more.")
        path = np.linspace(path[0], path[1], TAPER_STEPS + 1) if len(path) == 2 else path
        corners = distances_along(path)
        middles = (corners[1:] + corners[:-1]) / 2 / corners[-1]
        return path, [self.shape(between(member.profile, member.end_profile, share)) for share in middles.tolist()]

    def _attachments(self, member: CurveMember) -> tuple[list[Attachment | None], list[Attachment]]:
        """The node of each end, which lies at it, beside it or beyond it; and the other nodes."""
        nodes = {one.connection: one for one in member.attachments}.values()
        inner = [one for one in nodes if self._model.connections[one.connection].dimension == 0]
        ends: list[Attachment | None] = []
        path = member.path
        for tip, behind, other in ((path[0], path[1], path[-1]), (path[-1], path[-2], path[0])):
            inwards = (behind - tip) / math.dist(behind, tip)
            found = [
                (gap, n)
                for n, node in enumerate(map(self._node, inner))
                if (gap := math.dist(node, tip)) <= math.dist(node, other) and (node - tip) @ inwards < self._snap
            ]
            ends.append(inner.pop(min(found)[1]) if found else None)
        return ends, inner

    def _run(
        self, member: CurveMember, line: Floats, shape: Shaped, material: Material, ends: list[Attachment | None]
    ) -> MemberRun:
        length = math.dist(*line)
        x, y, z = local_axes(line[1] - line[0], member.z_axis)
        nodes = [tip if one is None else self._node(one) for one, tip in zip(ends, line, strict=True)]
        beyond = float((line[0] - nodes[0]) @ x), float((nodes[1] - line[1]) @ x)
        arms = [arm if arm > ON and not self._model.is_own else 0.0 for arm in beyond]
        start, end = xyz(line[0] - arms[0] * x), xyz(line[1] + arms[1] * x)
        rise = abs(x[2])
        is_level = rise * length < ON and rise < 0.05
        sloping = Role.COLUMN if rise > UPRIGHT else Role.BRACE
        z_axis = xyz(z * math.cos(shape.angle) - y * math.sin(shape.angle))
        section, low, high = shape.section, min(start[2], end[2]), max(start[2], end[2])
        hull = plan.band(start, end, section.width) if is_level else _NO_HULL
        stick = LinearPart(
            Role.BEAM if is_level else sloping,
            BarShape(start, end, section, z_axis, section.area * length, hull, low, high),
            material,
            (Piece(member.element),),
            level=round(start[2], 6) if is_level else None,
            name=member.element.name,
        )
        along_y, along_z = shape.shift(member.cardinal_point)
        return MemberRun(
            stick,
            role=Role.BEAM if is_level or (rise < RAFTER and not member.pinned) else sloping,
            places=[xyz(node) for node in nodes],
            springs=[RIGID if one is None else one.springs for one in ends],
            arms=arms,
            shift=xyz(along_y * y + along_z * z),
        )
