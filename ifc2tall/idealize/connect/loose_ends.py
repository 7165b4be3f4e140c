"""Connect the member ends that no deck has given a joint, such as those of braces and spliced columns.

Each is joined to the members or the wall that its solid touches, or stops short of and points at. An end that finds
nothing gets a joint of its own.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import shapely

from ifc2tall.common.geometry import XYZ
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.connect.beams import rest_on_walls
from ifc2tall.idealize.connect.crowded_joints import thin_out_joints
from ifc2tall.idealize.connect.meetings import Meeting, Place, make_joints, mean_point, place_on
from ifc2tall.idealize.connect.member_boxes import MemberBox, MemberBoxes
from ifc2tall.idealize.connect.passing_braces import join_passing_braces
from ifc2tall.idealize.connect.skeleton import Edge, Skeleton
from ifc2tall.idealize.connect.stations import tabulate_stations
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.parts import Context, LinearPart
from ifc2tall.idealize.tolerances import (
    JOINT_TOLERANCE_M,
    LEVEL_TOLERANCE_M,
    MAX_BRACE_SHIFT_M,
    MAX_CONTACT_GAP_M,
    MODELLING_ERROR_M,
    PARALLEL_SINE,
)
from ifc2tall.model.building import Role

MAX_GUSSET_GAP_M = 0.5  # a brace may stop this much further than the snap distance from the member that holds it
MAX_CLEAT_GAP_M = 0.35  # and a beam this much, from a member that it points at
MAX_STUB_M = 0.307  # a beam that runs on no further than this past its last joint ends there
MIN_EXTENDED_BEAM_LENGTH_M = 0.993  # a shorter beam is a bracket, and is not extended over a gap
ALREADY_JOINED_M = 1.007  # members that share a joint this near an end get no second one there
FREE_END_TOLERANCE_M = 0.0127

MAX_WORK_POINT_SHIFT_M = 1.507  # from the end of a brace to where its axis meets the other member's
MAX_BRACE_TO_FLOOR_M = 3.007  # in height, for a brace that ends on a wall between floors
MIN_BRACE_RISE_M = 1.007  # it is not led to the floor at which its other end lies
MIN_BRACE_SLOPE_SINE = 0.3  # a flatter brace that ends in a slab is not extended to the floor's level


class _Closeness(IntEnum):
    """How near an end comes to another member, nearest first."""

    IN_CONTACT = 0
    WITHIN_SNAP = 1
    POINTS_AT = 2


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
        return overhang > (max(MAX_STUB_M, member.width + MODELLING_ERROR_M) if member.is_level else LEVEL_TOLERANCE_M)

    def mark_embedded(self) -> None:
        """Record that the member finishes at its joint nearest to this end."""
        start, end = self.member.embedded
        self.member.embedded = (True, end) if self.is_start else (start, True)


@dataclass(eq=False, slots=True)
class _Landing:
    """A place on another member at which an end could be joined.

    Attributes:
        gap: Between the two solids, in m.
        can_carry: Whether the other member could carry the end. A brace cannot at its own end, which needs carrying.
    """

    place: Place
    closeness: _Closeness
    gap: float
    can_carry: bool

    @property
    def rank(self) -> tuple[bool, int, bool, bool, bool]:
        """The lowest is best: it can carry, is closest, has a joint already, is no brace, and is no beam."""
        other = self.place.member
        return not self.can_carry, self.closeness, self.place.joint is None, other.role is Role.BRACE, other.is_level


def connect_loose_ends(
    members: list[LinearPart], decks: list[Deck], ground: Ground, skeleton: Skeleton, context: Context
) -> None:
    """Give every loose end a joint, and then join the braces to what they pass."""
    snap = context.snap
    ends = _overhanging_ends(members)
    _add_column_bases(ends, ground, skeleton)
    ends = [end for end in ends if end.is_loose]

    largest_radius = max((end.member.radius for end in ends), default=0.0)
    members_near: dict[_MemberEnd, list[LinearPart]] = defaultdict(list)
    for i, j in touching(ends, members, snap + MAX_GUSSET_GAP_M + largest_radius).tolist():
        if members[j] is not ends[i].member and not _is_joined_near(ends[i], members[j]):
            members_near[ends[i]].append(members[j])

    boxes = MemberBoxes()
    landings = {end: _find_landings(end, members_near[end], boxes, snap) for end in ends}
    first_new_joint = len(skeleton.coordinates)
    _join_ends(landings, skeleton, snap)
    _extend_beams([end for end in ends if end.is_loose], members_near, skeleton, context)
    for end in ends:
        if end.is_loose:
            skeleton.joint_along(end.member, end.distance, FREE_END_TOLERANCE_M)
    _settle_on_floors(ends, first_new_joint, decks, skeleton)
    join_passing_braces(members, boxes, skeleton, snap)
    thin_out_joints(members, skeleton)
    rest_on_walls(skeleton)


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
        if column.role is Role.COLUMN and end.is_start:
            depth = ground.base - column.shape.start[2]
            distance = max(depth / column.heading[2], 0.0)
            if ground.holds(column.point(distance)):
                skeleton.joint_along(column, distance, JOINT_TOLERANCE_M)
                end.mark_embedded()


def _is_joined_near(end: _MemberEnd, other: LinearPart) -> bool:
    """Return whether a member already shares a joint with another near this end."""
    stations = end.member.stations
    shared_joints = stations.keys() & other.stations.keys()
    return any(abs(stations[joint] - end.distance) < ALREADY_JOINED_M for joint in shared_joints)


def _find_landings(end: _MemberEnd, others: list[LinearPart], boxes: MemberBoxes, snap: float) -> list[_Landing]:
    """Return the landings of an end on the members near it, the best first."""
    landings = [_landing(end, other, boxes, snap) for other in others]
    return sorted(filter(None, landings), key=lambda landing: (landing.rank, landing.gap))


def _landing(end: _MemberEnd, other: LinearPart, boxes: MemberBoxes, snap: float) -> _Landing | None:
    """Return where an end lands on another member. None unless it touches that, or as a brace's points at it."""
    box, other_box = boxes[end.member], boxes[other]
    at_end = 0.0 if end.is_start else box.length
    gap = box.gap_at(at_end, other_box)
    is_brace = end.member.role is Role.BRACE
    if gap > snap + (MAX_GUSSET_GAP_M if is_brace else 0.0):
        return None

    point = other_box.nearest_point(end.point)
    reach = max(JOINT_TOLERANCE_M, end.member.radius + MODELLING_ERROR_M)
    closest = box.closest_approach(other_box)
    if closest is None and other.role is not Role.COLUMN and _lies_beside(end, box, other_box):
        return None
    if is_brace:
        work_point = box.distance_to(point)
        if closest and abs(closest[0] - at_end) <= MAX_WORK_POINT_SHIFT_M:
            work_point = closest[0]
            point = other_box.nearest_point(other_box.point(closest[1]))
        is_ahead = work_point < 0.0 if end.is_start else work_point > box.length
        if gap > snap and not (is_ahead and box.gap_at(work_point, other_box) <= snap):
            return None
        reach = plan.clamp(box.half_overlap(other_box) + MODELLING_ERROR_M, JOINT_TOLERANCE_M, LEVEL_TOLERANCE_M)

    place = place_on(other, other.distance_to(point), reach)
    if is_brace and other.role is Role.COLUMN and place.joint is None:
        # A column's joint lies at the top of the floor, and stands for all the depth of the beams under it.
        place.joint = other.joint_near(place.distance + LEVEL_TOLERANCE_M / 2, reach + LEVEL_TOLERANCE_M / 2)
    closeness = _Closeness((gap > MAX_CONTACT_GAP_M) + (gap > snap))
    is_at_its_end = not LEVEL_TOLERANCE_M < other_box.distance_to(end.point) < other_box.length - LEVEL_TOLERANCE_M
    return _Landing(place, closeness, gap, can_carry=not (other.role is Role.BRACE and is_at_its_end))


def _lies_beside(end: _MemberEnd, box: MemberBox, other: MemberBox) -> bool:
    """Return whether a parallel member only lies beside this end, as the next rafter or joist does.

    One that lies over or under it does not, nor does one that goes on well beyond it, as at a splice or a lap.
    """
    sideways = abs(plan.offset(other.start, plan.direction((0.0, 0.0), other.x_axis), end.point))
    distances = [box.distance_to(other.point(distance)) for distance in (0.0, other.length)]
    beyond = -min(distances) if end.is_start else max(distances) - box.length
    return sideways > max(box.half_width, other.half_width) + MODELLING_ERROR_M and beyond <= LEVEL_TOLERANCE_M


def _join_ends(landings: dict[_MemberEnd, list[_Landing]], skeleton: Skeleton, snap: float) -> None:
    """Join each end to its best landings or to a wall, and to the braces that it is in contact with."""
    meetings = []
    for end, options in landings.items():
        member = end.member
        place = Place(member, end.distance, max(JOINT_TOLERANCE_M, member.radius + MODELLING_ERROR_M))
        edge = _wall_for(end, options[0] if options else None, skeleton, snap)
        if edge:
            place.joint = _join_to_wall(end, edge, skeleton)
        for landing in options:
            is_best = not edge and _is_as_good(landing, options[0])
            if is_best or (landing.place.member.role is Role.BRACE and landing.closeness is _Closeness.IN_CONTACT):
                meetings.append(Meeting(place, landing.place))
        if edge or options:
            end.mark_embedded()
    make_joints(meetings, skeleton)


def _is_as_good(landing: _Landing, best: _Landing) -> bool:
    """Return whether there is nothing to choose between a landing and the best one."""
    return landing.rank == best.rank and landing.gap <= best.gap + MAX_CONTACT_GAP_M


def _wall_for(end: _MemberEnd, best: _Landing | None, skeleton: Skeleton, snap: float) -> Edge | None:
    """Return the wall edge that holds the end of a column or brace, unless its best landing on a member is better.

    A member that can carry the end comes before a wall that is as close. A wall well above or below comes last.
    """
    member = end.member
    can_carry = best is not None and best.can_carry
    if member.is_level or (best and can_carry and best.closeness < _Closeness.POINTS_AT):
        return None
    is_brace = member.role is Role.BRACE
    z = end.point[2]
    reach = snap + member.radius
    probes: list[shapely.Geometry] = [end.footprint]
    if is_brace and not can_carry:
        probes.append(_ray(end, MAX_GUSSET_GAP_M))
    levels = skeleton.levels_near(z, LEVEL_TOLERANCE_M + member.radius if best else 2 * LEVEL_TOLERANCE_M)
    for probe in probes:
        edges = _edges_near(probe, levels, reach, skeleton)
        if not edges and is_brace and not best:
            edges = _edges_above_and_below(end, probe, reach, skeleton)
        if edges:
            return _nearest_edge(edges, end)
    return None


def _nearest_edge(edges: list[Edge], end: _MemberEnd) -> Edge:
    """Return the edge nearest to an end. Of those as near, a wall below comes first, and then the nearest axis."""
    gaps = {edge: edge.footprint.distance(end.footprint) + abs(edge.level - end.point[2]) for edge in edges}
    least_gap = min(gaps.values())
    nearest = [edge for edge in edges if gaps[edge] <= least_gap + MODELLING_ERROR_M]
    return min(
        nearest, key=lambda edge: (not edge.is_top, abs(plan.offset(edge.pier.start, edge.pier.heading, end.point)))
    )


def _ray(end: _MemberEnd, length: float) -> shapely.LineString:
    """Return the line in plan that continues a member from its end."""
    shape = end.member.shape
    outwards = plan.direction(shape.end, shape.start) if end.is_start else plan.direction(shape.start, shape.end)
    return shapely.LineString([end.point[:2], plan.step(end.point, outwards, length)])


def _edges_near(shape: shapely.Geometry, levels: list[float], reach: float, skeleton: Skeleton) -> list[Edge]:
    """Return the wall edges at these levels that are within reach of a shape in plan."""
    return [edge for _, edge in skeleton.edges_near([shape], levels, reach)]


def _edges_above_and_below(end: _MemberEnd, probe: shapely.Geometry, reach: float, skeleton: Skeleton) -> list[Edge]:
    """Return the edges that a brace may join if it ends on a wall between floors, where walls have no joints."""
    z = end.point[2]
    shape = end.member.shape
    other_z = shape.end[2] if end.is_start else shape.start[2]
    edges = _edges_near(probe, skeleton.levels_near(z, MAX_BRACE_TO_FLOOR_M), reach, skeleton)
    levels = []
    for edge in edges:
        if edge.is_top and edge.pier.bottom < z < edge.level:
            levels += [edge.level, edge.pier.bottom]
    levels = [level for level in levels if abs(level - other_z) > MIN_BRACE_RISE_M]
    return [edge for edge in edges if edge.level in levels]


def _join_to_wall(end: _MemberEnd, edge: Edge, skeleton: Skeleton) -> int:
    """Join a member to a wall's edge where it crosses the wall, or else opposite its end, and return the joint."""
    pier = edge.pier
    shape = end.member.shape
    heading = plan.direction(shape.start, shape.end)
    distance = plan.along(pier.start, pier.heading, end.point)
    if end.member.role is not Role.COLUMN and plan.sine_between(heading, pier.heading) > PARALLEL_SINE:
        _, distance = plan.crossing(end.point, heading, pier.start, pier.heading)
    joint = skeleton.joint_on(edge, distance)
    member = end.member
    skeleton.join(member, joint)
    if math.dist(member.point(member.stations[joint]), skeleton.coordinates[joint]) > MAX_BRACE_SHIFT_M:
        member.stations[joint] = end.distance  # it ends where it is, and a rigid arm leads to the joint
    return joint


def _extend_beams(
    ends: list[_MemberEnd], members_near: dict[_MemberEnd, list[LinearPart]], skeleton: Skeleton, context: Context
) -> None:
    """Join beams to the column, wall or beam at which their ends point, in that order, and say so."""
    reach = context.snap + MAX_CLEAT_GAP_M
    meetings = []
    on_walls = []
    for end in ends:
        beam = end.member
        if beam.role is not Role.BEAM or beam.length < MIN_EXTENDED_BEAM_LENGTH_M:
            continue
        level = beam.point(0.0)[2]
        ray = _ray(end, reach)
        other = _first_member_on_ray(end, ray, members_near[end])
        edges = _edges_near(ray, [level], MODELLING_ERROR_M, skeleton)
        edges = [edge for edge in edges if beam.stations.keys().isdisjoint(edge.joints)]
        if edges and (other is None or other.is_level):
            on_walls.append((end, _nearest_edge(edges, end)))
        elif other is not None:
            distance = other.distance_to((*end.point[:2], level))
            if other.is_level:
                distance = plan.clamp(distance, 0.0, other.length)
            meetings.append(
                Meeting(Place(beam, end.distance, JOINT_TOLERANCE_M), place_on(other, distance, MAX_STUB_M))
            )
    for end, edge in on_walls:
        _join_to_wall(end, edge, skeleton)
    make_joints(meetings, skeleton)
    if meetings or on_walls:
        context.notes.assume(
            f"Beams that stop up to {context.job.model.snap + MAX_CLEAT_GAP_M:g} m short of a member, as at a cleat or "
            f"a corbel, are joined to it: {pluralize(len(meetings) + len(on_walls), 'end')} (model.pinned frees them "
            "to turn)."
        )


def _first_member_on_ray(end: _MemberEnd, ray: shapely.LineString, others: list[LinearPart]) -> LinearPart | None:
    """Return the nearest column, or else the nearest beam, that a ray from a beam's end meets at that beam's height."""
    beam = end.member
    gaps = {}
    for other in others:
        is_at_height = other.bottom < beam.top - MODELLING_ERROR_M and other.top > beam.bottom - JOINT_TOLERANCE_M
        is_joined = not beam.stations.keys().isdisjoint(other.stations)
        is_met = other.footprint.dwithin(ray, MODELLING_ERROR_M)
        if other.role is not Role.BRACE and is_at_height and not is_joined and is_met:
            gaps[other] = other.footprint.distance(end.footprint)
    return min(gaps, key=lambda other: (other.is_level, gaps[other]), default=None)


def _settle_on_floors(ends: list[_MemberEnd], first_new_joint: int, decks: list[Deck], skeleton: Skeleton) -> None:
    """Decide whether the joints made for these ends sway with a floor, unless they are on a beam or a wall.

    A column's does not, since the column touches no floor there. One of braces alone does if it lies in a floor.
    """
    ends_at: dict[int, list[_MemberEnd]] = defaultdict(list)
    for end in ends:
        joint = end.member.joints[0 if end.is_start else -1]
        if joint >= first_new_joint and not end.member.is_level:
            ends_at[joint].append(end)
    if not ends_at:
        return
    held_joints = skeleton.wall_joints.union(*[beam.stations for deck in decks for beam in deck.beams + deck.lintels])
    for joint in ends_at.keys() - held_joints:
        if any(end.member.role is Role.COLUMN for end in ends_at[joint]):
            skeleton.off_floor_joints.add(joint)
        elif points := [point for end in ends_at[joint] if (point := _point_on_floor(end, decks))]:
            skeleton.coordinates[joint] = mean_point(points)


def _point_on_floor(end: _MemberEnd, decks: list[Deck]) -> XYZ | None:
    """Return where a brace meets the level of the floor at which, or in whose slab, it ends. None if there is none."""
    brace = end.member
    x, y, z = end.point
    for deck in decks:
        if abs(z - deck.level) <= MAX_CONTACT_GAP_M:
            return x, y, deck.level
        is_at_height = deck.bottom - JOINT_TOLERANCE_M <= z <= deck.level + JOINT_TOLERANCE_M
        is_steep = brace.heading[2] > MIN_BRACE_SLOPE_SINE
        if is_at_height and is_steep and deck.slabs and deck.slab.dwithin(end.footprint, MODELLING_ERROR_M):
            x, y, _ = brace.point((deck.level - brace.shape.start[2]) / brace.heading[2])
            return x, y, deck.level
    return None
