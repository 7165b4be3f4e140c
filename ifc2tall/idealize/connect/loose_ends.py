"""Connect the member ends that no deck has given a joint, such as those of braces and spliced columns.

Each is joined to the member or wall that it touches. An end that touches nothing gets a joint of its own.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.common.geometry import XYZ
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.connect.skeleton import Edge, Skeleton
from ifc2tall.idealize.connect.stations import tabulate_stations
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.parts import Context, LinearPart
from ifc2tall.idealize.tolerances import JOINT_TOLERANCE_M, LEVEL_TOLERANCE_M
from ifc2tall.model.building import Role

MAX_GUSSET_GAP_M = 0.5  # a brace may stop this much further than the snap distance from the member that holds it
MAX_CLEAT_GAP_M = 0.35  # and a beam this much, from a member that it points at
MAX_STUB_M = 0.3  # a beam that runs on no further than this past its last joint ends there
MIN_EXTENDED_BEAM_LENGTH_M = 1.0  # a shorter beam is a bracket, and is not extended over a gap
ALREADY_JOINED_M = 1.0  # members that share a joint this near an end get no second one there
FREE_END_TOLERANCE_M = 0.01
PARALLEL_AXES_COSINE = 0.985  # axes closer to parallel have no clear point of closest approach

MAX_WORK_POINT_SHIFT_M = 3 * MAX_GUSSET_GAP_M  # from the end of a brace to where its axis meets the other member's
MAX_BRACE_TO_FLOOR_M = 3.0  # in height, for a brace that ends on a wall between floors
MIN_BRACE_RISE_M = 1.0  # it is not led to the floor at which its other end lies
MIN_BRACE_SLOPE_SINE = 0.3  # a flatter brace that ends in a slab is not extended to the floor's level

_JOINING_ORDER = {Role.COLUMN: 0, Role.BRACE: 2}  # beams of all kinds come between


@dataclass(eq=False, slots=True)
class _MemberEnd:
    """One end of a frame member. It has the properties that the contact search needs."""

    member: LinearPart
    distance: float  # along the member: zero, or its length

    @property
    def is_start(self) -> bool:
        """Whether it is the member's start, which for a column or brace is its foot."""
        return not self.distance

    @property
    def point(self) -> XYZ:
        """Where it lies, on the axis of the real solid."""
        return self.member.shape.start if self.is_start else self.member.shape.end

    @property
    def footprint(self) -> shapely.Point:
        """Its point in plan."""
        return shapely.Point(self.point[:2])

    @property
    def bottom(self) -> float:
        """Its elevation."""
        return self.point[2]

    top = bottom

    @property
    def is_loose(self) -> bool:
        """Whether it still lies too far beyond the member's outermost joint to end there."""
        member = self.member
        if not member.stations:
            return True
        if member.embedded[0 if self.is_start else 1]:
            return False
        distances = member.stations.values()
        overhang = min(distances) if self.is_start else self.distance - max(distances)
        max_overhang = max(MAX_STUB_M, member.width) if member.is_level else LEVEL_TOLERANCE_M
        return overhang > max_overhang + 1e-6


def connect_loose_ends(
    members: list[LinearPart], decks: list[Deck], ground: Ground, skeleton: Skeleton, context: Context
) -> None:
    """Give every loose end a joint: those of columns first, then of beams, then of braces."""
    snap = context.snap
    ends = _overhanging_ends(members)
    _add_column_bases(ends, ground, skeleton)
    ends = [end for end in ends if end.is_loose]

    largest_radius = max((end.member.radius for end in ends), default=0.0)
    members_near: dict[_MemberEnd, list[LinearPart]] = defaultdict(list)
    for i, j in touching(ends, members, snap + MAX_GUSSET_GAP_M + largest_radius).tolist():
        if members[j] is not ends[i].member:
            members_near[ends[i]].append(members[j])

    max_beam_gap = snap + MAX_CLEAT_GAP_M
    extended_count = 0
    for end in sorted(ends, key=lambda end: _JOINING_ORDER.get(end.member.role, 1)):
        if not end.is_loose:  # an earlier end has joined it
            continue
        if _join_to_member(end, members_near[end], skeleton, snap) or _join_to_wall(end, skeleton, snap):
            continue
        if _extend_beam(end, members_near[end], skeleton, max_beam_gap):
            extended_count += 1
        else:
            _add_free_joint(end, decks, skeleton)
    if extended_count:
        context.notes.assume(
            f"Beams that stop up to {max_beam_gap:g} m short of a member, as at a cleat or a corbel, are joined to it: "
            f"{pluralize(extended_count, 'end')} (model.pinned frees them to turn)."
        )
    _join_passing_braces(members, skeleton, snap)


def _overhanging_ends(members: list[LinearPart]) -> list[_MemberEnd]:
    """Return the few ends that are not plainly at a joint."""
    stations = tabulate_stations(members)
    lengths = np.array([member.length for member in members])
    first_rows, last_rows = stations.end_rows
    has_joints = stations.counts > 0
    overhangs = np.full((len(members), 2), np.inf)
    overhangs[has_joints, 0] = stations.distances[first_rows]
    overhangs[has_joints, 1] = lengths[has_joints] - stations.distances[last_rows]
    ends = []
    for index, side in np.argwhere(overhangs > MAX_STUB_M).tolist():
        member = members[index]
        ends.append(_MemberEnd(member, member.length if side else 0.0))
    return ends


def _add_column_bases(ends: list[_MemberEnd], ground: Ground, skeleton: Skeleton) -> None:
    """Give each column on the ground a joint for braces to find: at its foot, or at the base if it goes deeper."""
    for end in ends:
        column = end.member
        if column.role is Role.COLUMN and end.is_start and end.is_loose:
            depth = ground.base - column.shape.start[2]
            distance = max(depth / column.heading[2], 0.0)
            if ground.surely_holds(column.point(distance)):
                skeleton.joint_along(column, distance, JOINT_TOLERANCE_M)
                column.embedded = True, column.embedded[1]


def _join_to_member(end: _MemberEnd, others: list[LinearPart], skeleton: Skeleton, snap: float) -> bool:
    """Join an end to the best of the members that it touches, and return whether there was one.

    The best is no brace, has a joint there already, is nearest, and is no beam, in that order of importance.
    """
    member = end.member
    is_brace = member.role is Role.BRACE
    max_clearance = snap + (member.radius + MAX_GUSSET_GAP_M) if is_brace else snap
    options = []
    for other in others:
        distance = plan.clamp(other.distance_to(end.point), 0.0, other.length)
        clearance = math.dist(other.solid_point(distance), end.point) - other.radius
        if clearance > max_clearance or _is_joined_near(end, other):
            continue
        if is_brace:
            tolerance = LEVEL_TOLERANCE_M + other.radius + member.radius
            distance = _work_point(end, other, fallback=distance)
        else:
            tolerance = max(JOINT_TOLERANCE_M, member.radius)
        needs_joint = other.joint_near(distance, tolerance) is None
        rank = other.role is Role.BRACE, needs_joint, round(max(clearance, 0.0), 3), other.is_level
        options.append((rank, other, distance, tolerance))
    if not options:
        return False

    _, other, distance, tolerance = min(options, key=lambda option: option[0])
    joint = skeleton.joint_along(other, distance, tolerance)
    if member.role is Role.COLUMN and not other.is_level and joint not in skeleton.columns_at:
        skeleton.off_floor_joints.add(joint)  # a splice in a void
    skeleton.join(member, joint)
    if end.is_start:
        member.embedded = True, member.embedded[1]
    else:
        member.embedded = member.embedded[0], True
    return True


def _is_joined_near(end: _MemberEnd, other: LinearPart) -> bool:
    """Return whether a member already shares a joint with another near this end."""
    stations = end.member.stations
    shared_joints = stations.keys() & other.stations.keys()
    return any(abs(stations[joint] - end.distance) < ALREADY_JOINED_M for joint in shared_joints)


def _work_point(end: _MemberEnd, other: LinearPart, fallback: float) -> float:
    """Return the distance along another member at which a brace's axis passes closest, if that is near its end."""
    closest = _closest_approach(end.member, other)
    if closest is None:
        return fallback
    on_brace, on_other = closest
    if abs(on_brace - end.distance) > MAX_WORK_POINT_SHIFT_M:
        return fallback
    return plan.clamp(on_other, 0.0, other.length)


def _closest_approach(a: LinearPart, b: LinearPart) -> tuple[float, float] | None:
    """Return the distances along two axes at which they pass closest, or None if they are nearly parallel."""
    cosine = float(np.dot(a.heading, b.heading))
    if abs(cosine) > PARALLEL_AXES_COSINE:
        return None
    b_start_on_a = a.distance_to(b.shape.start)
    a_start_on_b = b.distance_to(a.shape.start)
    sine_squared = 1 - cosine**2
    on_a = (b_start_on_a + cosine * a_start_on_b) / sine_squared
    on_b = (a_start_on_b + cosine * b_start_on_a) / sine_squared
    return on_a, on_b


def _join_to_wall(end: _MemberEnd, skeleton: Skeleton, snap: float) -> bool:
    """Join the end of a column or brace to the nearest wall edge within reach, and return whether there was one."""
    member = end.member
    if member.is_level:
        return False
    is_brace = member.role is Role.BRACE
    reach = snap + member.radius
    if is_brace:
        reach += MAX_GUSSET_GAP_M
    z = end.point[2]
    edges = _edges_near(end.footprint, skeleton.levels_near(z, 2 * LEVEL_TOLERANCE_M), reach, skeleton)
    if not edges and is_brace:
        edges = _edges_above_and_below(end, reach, skeleton)
    if not edges:
        return False
    distances = {edge: edge.footprint.distance(end.footprint) + abs(edge.level - z) for edge in edges}
    nearest = min(edges, key=lambda edge: round(distances[edge], 3))
    skeleton.join(member, _joint_on_wall(nearest, end, skeleton))
    return True


def _edges_near(shape: shapely.Geometry, levels: list[float], reach: float, skeleton: Skeleton) -> list[Edge]:
    """Return the wall edges at these levels that are within reach of a shape in plan."""
    return [edge for _, edge in skeleton.edges_near([shape], levels, reach)]


def _edges_above_and_below(end: _MemberEnd, reach: float, skeleton: Skeleton) -> list[Edge]:
    """Return the edges that a brace may join if it ends on a wall between floors, where walls have no joints."""
    z = end.point[2]
    shape = end.member.shape
    other_z = shape.end[2] if end.is_start else shape.start[2]
    edges = _edges_near(end.footprint, skeleton.levels_near(z, MAX_BRACE_TO_FLOOR_M), reach, skeleton)
    levels = []
    for edge in edges:
        if edge.is_top and edge.pier.bottom < z < edge.level:
            levels += [edge.level, edge.pier.bottom]
    levels = [level for level in levels if abs(level - other_z) > MIN_BRACE_RISE_M]
    return [edge for edge in edges if edge.level in levels]


def _joint_on_wall(edge: Edge, end: _MemberEnd, skeleton: Skeleton) -> int:
    """Return the joint of a wall's edge that is opposite a member's end, making one if there is none."""
    distance = plan.along(edge.pier.start, edge.pier.heading, end.point)
    return skeleton.joint_on(edge, distance)


def _extend_beam(end: _MemberEnd, others: list[LinearPart], skeleton: Skeleton, reach: float) -> bool:
    """Join a beam to the column, wall or beam at which its end points, in that order. Return whether there was one."""
    beam = end.member
    if beam.role is not Role.BEAM or beam.length < MIN_EXTENDED_BEAM_LENGTH_M:
        return False
    x, y, _ = end.point
    level = beam.point(0.0)[2]
    ahead = plan.step((x, y), beam.heading, -reach if end.is_start else reach)
    ray = shapely.LineString([(x, y), ahead])
    other = _first_member_on_ray(end, ray, others)
    edges = [edge for edge in _edges_near(ray, [level], 0.0, skeleton) if beam.stations.keys().isdisjoint(edge.joints)]
    if edges and (other is None or other.is_level):
        joint = _joint_on_wall(edges[0], end, skeleton)
    elif other is None:
        return False
    else:
        distance = other.distance_to((x, y, level))
        if other.is_level:
            distance = plan.clamp(distance, 0.0, other.length)
        joint = skeleton.joint_along(other, distance, MAX_STUB_M)
    skeleton.join(beam, joint)
    return True


def _first_member_on_ray(end: _MemberEnd, ray: shapely.LineString, others: list[LinearPart]) -> LinearPart | None:
    """Return the nearest column, or else the nearest beam, that a ray from a beam's end meets at that beam's height."""
    beam = end.member
    gaps = {}
    for other in others:
        is_at_height = other.bottom < beam.top and other.top > beam.bottom - JOINT_TOLERANCE_M
        is_joined = not beam.stations.keys().isdisjoint(other.stations)
        if other.role is not Role.BRACE and is_at_height and not is_joined and other.footprint.intersects(ray):
            gaps[other] = round(other.footprint.distance(end.footprint), 3)
    return min(gaps, key=lambda other: (other.is_level, gaps[other]), default=None)


def _add_free_joint(end: _MemberEnd, decks: list[Deck], skeleton: Skeleton) -> None:
    """Give an end a joint of its own. That of a brace in a slab is at the floor's level, and so sways with it."""
    member = end.member
    if member.role is Role.BRACE and member.heading[2] > MIN_BRACE_SLOPE_SINE:
        for deck in decks:
            is_at_height = deck.bottom - JOINT_TOLERANCE_M <= end.point[2] <= deck.level + JOINT_TOLERANCE_M
            if deck.slabs and is_at_height and deck.slab.covers(end.footprint):
                distance = (deck.level - member.shape.start[2]) / member.heading[2]
                x, y, _ = member.point(distance)
                skeleton.join(member, skeleton.add_joint((x, y, deck.level)))
                return
    skeleton.joint_along(member, end.distance, FREE_END_TOLERANCE_M)


def _join_passing_braces(members: list[LinearPart], skeleton: Skeleton, snap: float) -> None:
    """Join a brace through several storeys, or a rafter under purlins, to the beams and columns on its way."""
    braces = [member for member in members if member.role is Role.BRACE]
    if not braces:
        return
    others = [member for member in members if member.role is not Role.BRACE]
    for i, j in touching(braces, others, snap).tolist():
        brace, other = braces[i], others[j]
        if not brace.stations.keys().isdisjoint(other.stations):
            continue
        closest = _closest_approach(brace, other)
        if closest is None:
            continue
        on_brace, on_other = closest
        if not 0 < on_brace < brace.length or not -MAX_STUB_M < on_other < other.length + MAX_STUB_M:
            continue
        gap = math.dist(brace.solid_point(on_brace), other.solid_point(on_other))
        if gap <= brace.radius + other.radius and brace.joint_near(on_brace, 2 * LEVEL_TOLERANCE_M) is None:
            skeleton.join(brace, skeleton.joint_along(other, on_other, LEVEL_TOLERANCE_M))
