"""Divide curve members into runs: straight lengths of one section, which are later cut at their joints into bars."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from shapely import Polygon

from ifc2tall.common.geometry import XYZ, ZERO, Floats
from ifc2tall.common.notes import Notes
from ifc2tall.idealize.analytical.sections import ProfileSection, interpolate_profile, section_of_profile
from ifc2tall.idealize.analytical.tolerances import SAME_POINT_M
from ifc2tall.idealize.assemble.end_springs import PIN
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import LinearPart, Piece
from ifc2tall.idealize.shapes.kinds import BarShape
from ifc2tall.model.building import RIGID, Material, Role, Springs
from ifc2tall.model.source.analytical import AnalyticalModel, Attachment, CurveMember, MemberProfile
from ifc2tall.model.source.analytical_geometry import distances_along, local_axes, nearest_on, xyz

_TAPER_STEPS = 8
# Sines of the slope from the horizontal. Between a rafter and a column, a member is a brace.
_MAX_LEVEL_SINE = 0.0507  # however short the member is
_MAX_RAFTER_SINE = math.sin(math.radians(40.3))
_MIN_COLUMN_SINE = math.cos(math.radians(30.3))
_TORSION = 3  # its index among the six springs
_NO_HULL = Polygon()


@dataclass(eq=False)
class MemberRun:
    """A straight length of a curve member with one section, or a lintel or a slab strip."""

    part: LinearPart  # lies on the member's path, and is extended to a node that lies beyond an end
    member: int | None = None  # its index in the analysis model; None for a lintel or a slab strip
    role: Role = Role.BEAM
    nodes: list[XYZ] = field(default_factory=list)  # where it is joined: at its two ends, then between them; m
    springs: list[Springs] = field(default_factory=lambda: [RIGID, RIGID])  # the file's, at its start and end
    extensions: list[float] = field(default_factory=lambda: [0.0, 0.0])  # of the part beyond the member's ends, m
    centroid_offset: XYZ = ZERO  # from the path to the centroidal axis, in global axes, m
    is_member_end: tuple[bool, bool] = (True, True)  # False where another run of the same member follows

    @classmethod
    def from_part(cls, part: LinearPart) -> "MemberRun":
        """Return the run of a lintel or a slab strip, which is no member of the file."""
        return cls(part, role=part.role, nodes=[part.point(0.0), part.point(part.length)])


def clip_at_level(member: CurveMember, level: float, model: AnalyticalModel) -> CurveMember:
    """Return a member that rises above a level, without the ends and the nodes that lie under it."""
    heights = member.path[:, 2]
    if heights.min() > level - SAME_POINT_M:
        return member
    above = np.flatnonzero(heights > level + SAME_POINT_M)
    first = max(above[0] - 1, 0)
    last = above[-1] + 1
    path = member.path[first : last + 1].copy()
    for end, inner in ((0, 1), (-1, -2)):
        if path[end, 2] < level:
            segment = path[inner] - path[end]
            path[end] += segment * (level - path[end, 2]) / segment[2]
    attachments = [
        attachment
        for attachment in member.attachments
        if model.connections[attachment.connection].points[0, 2] > level - SAME_POINT_M
    ]
    return replace(member, path=path, attachments=tuple(attachments))


class RunBuilder:
    """Makes the runs of curve members, and measures each profile only once.

    Attributes:
        inner_releases: The members seen so far that have a release between their ends, which is left out.
    """

    def __init__(self, model: AnalyticalModel, snap: float, notes: Notes) -> None:
        self._model = model
        self._snap = snap
        self._notes = notes
        self._sections: dict[MemberProfile, ProfileSection] = {}
        self.inner_releases: list[CurveMember] = []

    def profile_section(self, profile: MemberProfile | None) -> ProfileSection:
        """Return the section of a profile. Only a faulty member has none."""
        assert profile is not None
        if profile not in self._sections:
            self._sections[profile] = section_of_profile(profile, self._notes)
        return self._sections[profile]

    def runs_of_member(self, number: int, member: CurveMember, material: Material) -> list[MemberRun]:
        """Return a run for each straight piece of a member, and for each step of its taper."""
        path, sections = self._pieces(member)
        (at_start, at_end), inner_attachments = self._sort_attachments(member)
        runs = []
        for piece, (line, section) in enumerate(zip(pairwise(path), sections, strict=True)):
            is_first = piece == 0
            is_last = piece == len(sections) - 1
            attachments = [at_start if is_first else None, at_end if is_last else None]
            run = self._run(member, np.array(line), section, material, attachments)
            run.member = number
            run.is_member_end = (is_first, is_last)
            for end in (0, 1):
                if run.is_member_end[end] and member.pinned and run.springs[end] == RIGID:
                    run.springs[end] = PIN
            runs.append(run)
        if not self._model.is_own:
            self._prevent_spinning(runs)

        piece_bounds = distances_along(path)[1:-1] if inner_attachments else np.zeros(0)
        for attachment in inner_attachments:
            node = self._position(attachment)
            station, _ = nearest_on(path, node)
            piece = int(np.searchsorted(piece_bounds, station))
            runs[piece].nodes.append(xyz(node))
            if attachment.springs != RIGID:
                self.inner_releases.append(member)
        return runs

    def _prevent_spinning(self, runs: list[MemberRun]) -> None:
        """Restrain a member in torsion at its start if both its ends are released."""
        start_springs = runs[0].springs[0]
        end_springs = runs[-1].springs[1]
        if not start_springs[_TORSION] and not end_springs[_TORSION]:
            self._notes.assume("A member that is released in torsion at both ends is kept from spinning at its start.")
            x, y, z, _, about_y, about_z = start_springs
            runs[0].springs[0] = x, y, z, math.inf, about_y, about_z

    def _position(self, attachment: Attachment) -> Floats:
        """Return the (3,) position of an attachment's node."""
        return np.asarray(self._model.connections[attachment.connection].points[0])

    def _pieces(self, member: CurveMember) -> tuple[Floats, list[ProfileSection]]:
        """Return the (n + 1, 3) points that divide a member into n pieces, and the section at the middle of each."""
        path = member.path
        if member.profile is None or member.end_profile in (None, member.profile):
            return path, [self.profile_section(member.profile)] * (len(path) - 1)
        assert member.end_profile is not None
        self._notes.assume(f"A member that tapers is taken in {_TAPER_STEPS} steps or more.")
        if len(path) == 2:
            path = np.linspace(path[0], path[1], _TAPER_STEPS + 1)
        stations = distances_along(path)
        middles = (stations[1:] + stations[:-1]) / 2 / stations[-1]
        profiles = [interpolate_profile(member.profile, member.end_profile, middle) for middle in middles.tolist()]
        return path, [self.profile_section(profile) for profile in profiles]

    def _sort_attachments(self, member: CurveMember) -> tuple[list[Attachment | None], list[Attachment]]:
        """Return the attachments to nodes: those of the member's start and end, if any, and those between."""
        distinct = {attachment.connection: attachment for attachment in member.attachments}
        connections = self._model.connections
        inner = [attachment for node, attachment in distinct.items() if connections[node].dimension == 0]
        at_start = self._pop_end_attachment(inner, member.path)
        at_end = self._pop_end_attachment(inner, member.path[::-1])
        return [at_start, at_end], inner

    def _pop_end_attachment(self, attachments: list[Attachment], path: Floats) -> Attachment | None:
        """Remove and return the attachment whose node is nearest to a path's first point: at, beside or beyond it."""
        end, next_point, far_end = path[0], path[1], path[-1]
        inwards = (next_point - end) / math.dist(next_point, end)
        candidates = []
        for index, attachment in enumerate(attachments):
            node = self._position(attachment)
            distance = math.dist(node, end)
            if distance <= math.dist(node, far_end) and (node - end) @ inwards < self._snap:
                candidates.append((distance, index))
        if not candidates:
            return None
        _, nearest = min(candidates)
        return attachments.pop(nearest)

    def _run(
        self,
        member: CurveMember,
        line: Floats,
        profile: ProfileSection,
        material: Material,
        attachments: list[Attachment | None],
    ) -> MemberRun:
        """Return the run along one (2, 3) piece of a member, with the attachments of its start and end."""
        length = math.dist(*line)
        x, y, z = local_axes(line[1] - line[0], member.z_axis)
        nodes = [
            point if attachment is None else self._position(attachment)
            for attachment, point in zip(attachments, line, strict=True)
        ]
        before_start = float((line[0] - nodes[0]) @ x)
        after_end = float((nodes[1] - line[1]) @ x)
        extensions = [0.0, 0.0]
        if not self._model.is_own:
            extensions = [beyond if beyond > SAME_POINT_M else 0.0 for beyond in (before_start, after_end)]
        start = xyz(line[0] - extensions[0] * x)
        end = xyz(line[1] + extensions[1] * x)

        slope_sine = abs(x[2])
        is_level = slope_sine * length < SAME_POINT_M and slope_sine < _MAX_LEVEL_SINE
        if is_level:
            role = Role.BEAM
        elif slope_sine > _MIN_COLUMN_SINE:
            role = Role.COLUMN
        else:
            role = Role.BRACE
        # A rafter is joined as a sloping member, but its bars are beams.
        is_rafter = slope_sine < _MAX_RAFTER_SINE and not member.pinned

        section = profile.section
        shape = BarShape(
            start=start,
            end=end,
            section=section,
            z_axis=xyz(z * math.cos(profile.angle) - y * math.sin(profile.angle)),
            volume=section.area * length,
            hull=plan.band(start, end, section.width) if is_level else _NO_HULL,
            bottom=min(start[2], end[2]),
            top=max(start[2], end[2]),
        )
        level = round(start[2], 6) if is_level else None
        part = LinearPart(role, shape, material, (Piece(member.element),), level=level, name=member.element.name)
        offset_y, offset_z = profile.centroid_offset(member.cardinal_point)
        return MemberRun(
            part,
            role=Role.BEAM if is_rafter else role,
            nodes=[xyz(node) for node in nodes],
            springs=[RIGID if attachment is None else attachment.springs for attachment in attachments],
            extensions=extensions,
            centroid_offset=xyz(offset_y * y + offset_z * z),
        )
