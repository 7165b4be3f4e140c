"""Cut the connected frame members into the building's bars, and turn the piers into its wall panels."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XYZ, ZERO, Floats, Ints
from ifc2tall.idealize.assemble.end_springs import BarEnds
from ifc2tall.idealize.assemble.rigid_ends import rigid_lengths
from ifc2tall.idealize.connect.skeleton import Edge, Skeleton, SkeletonPanel
from ifc2tall.idealize.connect.stations import Stations, tabulate_stations
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MAX_BRACE_SHIFT_M, MIN_JOINT_SPACING_M, MODELLING_ERROR_M
from ifc2tall.model.building import RIGID, Bar, Role, Section, WallPanel

MAX_COUPLING_SPAN_TO_DEPTH = 5.03  # up to this, a beam between two walls in its plane is a coupling beam
MIN_ECCENTRICITY_M = 0.0073  # a smaller one is noise, and gets no rigid arm
MAX_RIGID_END_SHARE = 0.4  # of a bar's length at each end, so that some of it is left to bend
PLUMB_COSINE = 0.9995  # to the vertical: such a column keeps its own axis


@dataclass
class JointNumbering:
    """Numbers the skeleton's joints for the building, in the order of their first use. Unused joints get no number."""

    numbers: dict[int, int] = field(default_factory=dict)  # the building's joint for each of the skeleton's

    def __call__(self, joint: int) -> int:
        """Return the number of a joint, giving it the next one if it has none."""
        return self.numbers.setdefault(joint, len(self.numbers))

    def number_all(self, joints: Ints) -> Ints:
        """Return the numbers of an array of joints, as if each were numbered in turn."""
        distinct, firsts = np.unique(joints, return_index=True)
        in_order = distinct[np.argsort(firsts)]
        numbers = np.zeros(joints.max(initial=0) + 1, dtype=np.int64)
        numbers[in_order] = [self(joint) for joint in in_order.tolist()]
        return numbers[joints]


def spaced_stations(members: list[LinearPart]) -> Stations:
    """Apply `space_stations` to the members that need it, and return the stations of all."""
    stations = tabulate_stations(members)
    rows = stations.span_rows
    spans = np.diff(stations.distances)[rows]
    crowded_rows = rows[spans < MIN_JOINT_SPACING_M]
    if not len(crowded_rows):
        return stations
    for index in set(stations.members[crowded_rows].tolist()):
        space_stations(members[index])
    return tabulate_stations(members)


def space_stations(member: LinearPart) -> None:
    """Of any two joints at one place along a member, remove from it the one that it met later."""
    stations = member.stations
    order_met = list(stations)
    for a, b in pairwise(member.joints):
        if a in stations and stations[b] - stations[a] < MIN_JOINT_SPACING_M:
            del stations[max(a, b, key=order_met.index)]


def make_bars(
    members: list[LinearPart],
    stations: Stations,
    sections: Mapping[LinearPart, Section],
    base: float,
    supported: Collection[int],
    skeleton: Skeleton,
    numbering: JointNumbering,
) -> list[Bar]:
    """Cut each frame member at all its joints, and return the bars, member by member.

    Args:
        members: Each has two joints or more.
        stations: The table of their joints.
        sections: Sections that take the place of some members' own, such as those with flanges.
        base: The elevation of the ground, under which members weigh nothing.
        supported: The joints with supports.
        skeleton: The joints and wall panels.
        numbering: Numbers the joints that the bars use.
    """
    rows = stations.span_rows
    owners = stations.members[rows]
    first_rows, last_rows = stations.end_rows
    joints = numbering.number_all(stations.joints)
    headings = float_rows([member.heading for member in members], 3)
    joint_points = float_rows(skeleton.coordinates, 3)[stations.joints]
    is_on_wall = skeleton.joint_mask(skeleton.wall_joints)[stations.joints]
    axis_points = _axis_points(members, headings, stations, joint_points, is_on_wall)

    lengths = np.linalg.norm(axis_points[rows + 1] - axis_points[rows], axis=1)
    member_lengths = np.linalg.norm(axis_points[last_rows] - axis_points[first_rows], axis=1)
    volume_per_metre = _volumes_above(members, base) / member_lengths
    volumes = volume_per_metre[owners] * lengths
    offsets = _end_offsets(axis_points - joint_points, rows)
    rigid_at_stations = rigid_lengths(members, headings, stations, skeleton)
    rigid_ends = [rigid_at_stations[rows, 0], rigid_at_stations[rows + 1, 1]]
    rigid_starts, rigid_stops = np.minimum(rigid_ends, MAX_RIGID_END_SHARE * lengths).round(6).tolist()

    start_joints = joints[rows].tolist()
    end_joints = joints[rows + 1].tolist()
    bars = []
    for index, (owner, volume) in enumerate(zip(owners.tolist(), volumes.tolist(), strict=True)):
        member = members[owner]
        bar = Bar(
            role=member.role,
            start=start_joints[index],
            end=end_joints[index],
            section=sections.get(member) or member.shape.section,
            material=member.material,
            z_axis=member.shape.z_axis,
            volume=volume,
            guids=(member.pieces[0].element.guid,),
            name=member.name,
            offsets=offsets[index],
            rigid_ends=(rigid_starts[index], rigid_stops[index]),
        )
        bars.append(bar)

    bar_ends = BarEnds(members, skeleton, supported)
    for index in _special_members(members, stations, is_on_wall):
        # Each earlier member has one bar fewer than it has rows.
        of_member = slice(first_rows[index] - index, last_rows[index] - index)
        _finish_bars(bars[of_member], lengths[of_member].tolist(), members[index], bar_ends)
    return bars


def _axis_points(
    members: list[LinearPart], headings: Floats, stations: Stations, joint_points: Floats, is_on_wall: NDArray[np.bool_]
) -> Floats:
    """Return the point (rows, 3) on the idealized axis at each station.

    Beams and plumb columns keep their own line. Braces and sloping columns run from their first joint to their last,
    unless that is on a wall and well off their axis, since walls have joints at the floors only.
    """
    owners = stations.members
    distances = stations.distances
    starts = float_rows([member.shape.start for member in members], 3)
    starts[:, 2] = [member.shape.start[2] if member.level is None else member.level for member in members]
    points = starts[owners] + distances[:, None] * headings[owners]

    is_level = np.array([member.is_level for member in members], dtype=bool)
    is_sloping = ~is_level & (headings[:, 2] <= PLUMB_COSINE)
    rows = np.flatnonzero(is_sloping[owners])
    first_rows, last_rows = stations.end_rows
    first = first_rows[owners[rows]]
    last = last_rows[owners[rows]]
    fractions = (distances[rows] - distances[first]) / (distances[last] - distances[first])
    keeps_its_end = is_on_wall & (np.linalg.norm(points - joint_points, axis=1) > MAX_BRACE_SHIFT_M)
    ends = np.where(keeps_its_end[:, None], points, joint_points)
    points[rows] = ends[first] + fractions[:, None] * (ends[last] - ends[first])
    return points


def _end_offsets(arms: Floats, span_rows: Ints) -> list[tuple[XYZ, XYZ]]:
    """Return the rigid arms at both ends of each bar, from the vectors (rows, 3) from each joint to the axis."""
    is_eccentric = np.einsum("nk,nk->n", arms, arms) >= MIN_ECCENTRICITY_M**2
    eccentric_rows = np.flatnonzero(is_eccentric).tolist()
    eccentric_arms = [(x, y, z) for x, y, z in arms[is_eccentric].tolist()]
    arm_at = dict(zip(eccentric_rows, eccentric_arms, strict=True))
    offsets = [(ZERO, ZERO)] * len(span_rows)
    eccentric_bars = np.flatnonzero(is_eccentric[span_rows] | is_eccentric[span_rows + 1])
    for bar, row in zip(eccentric_bars.tolist(), span_rows[eccentric_bars].tolist(), strict=True):
        offsets[bar] = arm_at.get(row, ZERO), arm_at.get(row + 1, ZERO)
    return offsets


def _volumes_above(members: list[LinearPart], base: float) -> Floats:
    """Return each member's volume, less that of any length which reaches well under the base."""
    volumes = []
    for member in members:
        volume = member.shape.volume
        if member.bottom < base - LEVEL_TOLERANCE_M:
            volume *= (member.top - base) / (member.top - member.bottom)
        volumes.append(volume)
    return np.array(volumes)


def _special_members(members: list[LinearPart], stations: Stations, is_on_wall: NDArray[np.bool_]) -> list[int]:
    """Return the indices of the members that meet a wall, are pinned, are lintels, or are of several elements."""
    meets_wall = (stations.count(is_on_wall) > 0).tolist()
    lintel = Role.COUPLING_BEAM
    return [
        index
        for index, member in enumerate(members)
        if meets_wall[index] or member.pinned or member.role is lintel or len(member.pieces) != 1
    ]


def _finish_bars(bars: list[Bar], lengths: list[float], member: LinearPart, bar_ends: BarEnds) -> None:
    """Set the roles, GUIDs and end springs of the bars of one special member."""
    joints = member.joints
    for bar, length, span in zip(bars, lengths, pairwise(joints), strict=True):
        start, end = span
        bar.role = _bar_role(member, joints, span, length, bar_ends)
        bar.guids = _bar_guids(member, start, end, joints)
        start_springs = bar_ends.springs(member, bar.role, start, joints) if start == joints[0] else RIGID
        end_springs = bar_ends.springs(member, bar.role, end, joints) if end == joints[-1] else RIGID
        bar.springs = start_springs, end_springs


def _bar_role(member: LinearPart, joints: list[int], span: tuple[int, int], length: float, bar_ends: BarEnds) -> Role:
    """Return the role of one bar of a member, which is a coupling beam only if it does couple two walls."""
    if member.role is Role.COUPLING_BEAM:  # a lintel that ends on a column or on nothing couples no walls
        couples_walls = bar_ends.leads_to_wall(joints[0]) and bar_ends.leads_to_wall(joints[-1])
        return Role.COUPLING_BEAM if couples_walls else Role.BEAM
    is_deep_beam = member.role is Role.BEAM and length <= MAX_COUPLING_SPAN_TO_DEPTH * member.shape.section.depth
    if is_deep_beam and bar_ends.spans_between_walls(member, span):
        return Role.COUPLING_BEAM
    return member.role


def _bar_guids(member: LinearPart, start: int, end: int, joints: list[int]) -> tuple[str, ...]:
    """Return the GUIDs of the elements that lie between two joints of a member. End bars take what overhangs."""
    if len(member.pieces) == 1:
        return (member.pieces[0].element.guid,)
    low = -math.inf if start == joints[0] else member.stations[start]
    high = math.inf if end == joints[-1] else member.stations[end]
    elements = [
        piece.element for piece in member.pieces if min(piece.end, high) - max(piece.start, low) > MODELLING_ERROR_M
    ]
    return guids(elements or member.elements[:1])


def make_wall_panel(panel: SkeletonPanel, numbering: JointNumbering) -> WallPanel:
    """Return a panel of the skeleton as a wall panel of the building. Its role is settled when the cores are found."""
    pier = panel.pier
    bottom_start, bottom_end = panel.bottom.corners
    top_start, top_end = panel.top.corners
    return WallPanel(
        role=Role.WALL,
        bottom=(numbering(bottom_start), numbering(bottom_end)),
        top=(numbering(top_start), numbering(top_end)),
        thickness=pier.thickness,
        material=pier.material,
        volume=pier.weight / (pier.material.unit_weight or math.inf),
        guids=guids(pier.elements),
        name=pier.elements[0].name,
        on_bottom=_attached_joints(panel.bottom, numbering),
        on_top=_attached_joints(panel.top, numbering),
        clear_height_share=pier.clear_share,
    )


def _attached_joints(edge: Edge, numbering: JointNumbering) -> tuple[int, ...]:
    """Return the numbers of the joints attached to an edge, each once and without its corners."""
    return tuple(numbering(joint) for joint in dict.fromkeys(edge.attached) if joint not in edge.corners)
