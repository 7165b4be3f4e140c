"""Connect the beams of each deck to the walls that they touch, and then to each other."""

import math
from collections import defaultdict
from itertools import groupby, pairwise
from typing import NamedTuple

from ifc2tall.idealize.connect.meetings import Meeting, make_joints, place_on
from ifc2tall.idealize.connect.skeleton import Edge, Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import PlanPairCache
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.idealize.tolerances import (
    JOINT_TOLERANCE_M,
    LEVEL_TOLERANCE_M,
    MAX_CONTACT_GAP_M,
    MODELLING_ERROR_M,
    PARALLEL_SINE,
)
from ifc2tall.idealize.walls.pieces import SAME_PLACE_M

WALL_CLEARANCE_M = 0.05  # a beam along a wall may lie this much further from it than the snap distance


class _WallCrossing(NamedTuple):
    """Where a beam crosses a wall's edge, by the distances along both in m."""

    beam: LinearPart
    edge: Edge
    on_beam: float
    on_wall: float

    @property
    def joint_of_beam(self) -> int | None:
        """The joint that the beam has there now, if any."""
        return self.beam.joint_near(self.on_beam, self.edge.pier.overall_thickness / 2 + JOINT_TOLERANCE_M)


def connect_beams(decks: list[Deck], skeleton: Skeleton, snap: float) -> None:
    """Connect the beams and lintels of each deck to walls and to each other. The columns' joints must be made first."""
    pair_cache = PlanPairCache(snap)
    for levels, level_decks in groupby(decks, lambda deck: _wall_levels(deck, skeleton)):
        wall_joints: set[int] = set()
        for level in levels:
            for edge in skeleton.edges.get(level, []):
                wall_joints.update(edge.joints)
        for deck in level_decks:
            beams = [*deck.lintels, *deck.beams]
            if beams:
                _join_to_walls(beams, levels, wall_joints, skeleton, snap)
                _join_to_each_other(beams, pair_cache, skeleton, snap)


def _wall_levels(deck: Deck, skeleton: Skeleton) -> list[float]:
    """Return the levels of the wall edges that a deck's beams may join.

    Walls are cut at floors only, so a beam between floors joins them at a nearby floor or not at all.
    """
    if deck.is_floor:
        return [deck.level]
    return skeleton.levels_near(deck.level, 2 * LEVEL_TOLERANCE_M)


def _crosses(beam: LinearPart, heading: plan.PlanPoint) -> bool:
    """Return whether a beam runs across a direction, and not along it."""
    return plan.sine_between(beam.heading, heading) > PARALLEL_SINE


def _reaches_crossing(
    distance: float, length: float, width: float, other_width: float, sine: float, snap: float
) -> bool:
    """Return whether a member touches another whose centre line crosses its own at this distance along it.

    The member may stop short of the crossing by as much as their widths and the angle between them allow.
    """
    cosine = math.sqrt(max(1 - sine**2, 0.0))
    shortfall = (other_width + width * cosine) / 2 / sine + snap
    return -shortfall <= distance <= length + shortfall


def _join_to_walls(
    beams: list[LinearPart], levels: list[float], wall_joints: set[int], skeleton: Skeleton, snap: float
) -> None:
    """Connect beams to the wall edges that they touch at these levels, adding the joints used to `wall_joints`."""
    contacts = [
        (beams[index], edge) for index, edge in skeleton.edges_near([beam.footprint for beam in beams], levels, snap)
    ]
    # Walls below precede those above. Then the longest come first, so that the order of the file decides little.
    contacts.sort(key=lambda pair: (not pair[1].is_top, -round(pair[0].length, 1), -round(pair[1].pier.length, 1)))
    crossings = []
    for beam, edge in contacts:  # walls in line with a beam come first, so that crossing walls find their corners
        if not _crosses(beam, edge.pier.heading):
            _join_along_wall(beam, edge, wall_joints, skeleton, snap)
        elif crossing := _wall_crossing(beam, edge, snap):
            crossings.append(crossing)
    _add_shared_joints(crossings, skeleton)
    for crossing in crossings:
        _join_across_wall(crossing, wall_joints, skeleton)


def _join_along_wall(beam: LinearPart, edge: Edge, wall_joints: set[int], skeleton: Skeleton, snap: float) -> None:
    """Connect a beam along a wall, or in line with it, to the wall's corners and wherever it ends on the wall."""
    pier = edge.pier
    half_thickness = pier.overall_thickness / 2
    reach = snap + half_thickness + WALL_CLEARANCE_M
    max_offset = reach + beam.width / 2
    if edge.is_top:
        skeleton.wall_plates.append((beam, edge))
    for corner in _corners_met(beam, edge, skeleton):
        point = skeleton.coordinates[corner]
        distance = beam.distance_to(point)
        is_within_length = -reach - half_thickness <= distance <= beam.length + reach + half_thickness
        is_on_line = plan.gap(beam.point(distance), point) <= max_offset
        if is_within_length and is_on_line and beam.joint_near(distance, JOINT_TOLERANCE_M / 2) is None:
            beam.stations[corner] = distance
    for end in (0.0, beam.length):
        point = beam.point(end)
        distance = plan.along(pier.start, pier.heading, point)
        offset = abs(plan.offset(pier.start, pier.heading, point))
        rests_on_wall = offset <= max_offset and MODELLING_ERROR_M < distance < pier.length - MODELLING_ERROR_M
        if rests_on_wall and beam.joint_near(end, LEVEL_TOLERANCE_M) is None:
            joint = skeleton.joint_on(edge, distance)
            wall_joints.add(joint)
            skeleton.join(beam, joint)


def _corners_met(beam: LinearPart, edge: Edge, skeleton: Skeleton) -> list[int]:
    """Return the corners of a wall that a beam in line with it may join: only the nearer, if it butts against it."""
    (first, start), (last, stop) = sorted((beam.distance_to(skeleton.coordinates[end]), end) for end in edge.corners)
    if last < SAME_PLACE_M:
        return [stop]
    if first > beam.length - SAME_PLACE_M:
        return [start]
    return list(edge.corners)


def _wall_crossing(beam: LinearPart, edge: Edge, snap: float) -> _WallCrossing | None:
    """Return where the centre lines of a beam and a wall cross, if both reach that far."""
    pier = edge.pier
    thickness = pier.overall_thickness
    on_beam, on_wall = plan.crossing(beam.shape.start, beam.heading, pier.start, pier.heading)
    sine = plan.sine_between(beam.heading, pier.heading)
    beam_reaches = _reaches_crossing(on_beam, beam.length, beam.width, thickness, sine, snap)
    wall_reaches = _reaches_crossing(on_wall, pier.length, thickness, beam.width, sine, snap)
    return _WallCrossing(beam, edge, on_beam, on_wall) if beam_reaches and wall_reaches else None


def _add_shared_joints(crossings: list[_WallCrossing], skeleton: Skeleton) -> None:
    """Make a joint half-way between two beams that bear close together on a wall, as joists from both sides do."""
    distances_on: dict[Edge, list[float]] = defaultdict(list)
    for crossing in crossings:
        if crossing.edge.is_top and crossing.joint_of_beam is None:
            distances_on[crossing.edge].append(crossing.on_wall)
    for edge, distances in distances_on.items():
        for before, after in pairwise(sorted(distances)):
            if after - before <= edge.joint_tolerance:
                skeleton.joint_on(edge, (before + after) / 2)


def _join_across_wall(crossing: _WallCrossing, wall_joints: set[int], skeleton: Skeleton) -> None:
    """Connect a beam to a wall where their centre lines cross, using a joint that the beam has there if it can."""
    beam, edge, _, on_wall = crossing
    joint = crossing.joint_of_beam
    if joint is None:
        joint = skeleton.joint_on(edge, on_wall)
        skeleton.join(beam, joint)
    elif joint not in wall_joints or (not edge.is_top and _has_no_joint_near(edge, joint, skeleton)):
        edge.attached.append(joint)
    wall_joints.add(joint)


def _has_no_joint_near(edge: Edge, joint: int, skeleton: Skeleton) -> bool:
    """Return whether a wall's edge has no joint of its own near this one."""
    point = skeleton.coordinates[joint]
    return all(plan.gap(skeleton.coordinates[other], point) > LEVEL_TOLERANCE_M for other in edge.joints)


def rest_on_walls(skeleton: Skeleton) -> None:
    """Attach to a wall the joints of the beams that lie along its top, so that a wall plate does not span over it."""
    wall_joints = skeleton.wall_joints
    for beam, edge in skeleton.wall_plates:
        pier = edge.pier
        for joint, distance in beam.stations.items():
            point = beam.point(distance)
            is_within_length = 0 < plan.along(pier.start, pier.heading, point) < pier.length
            overlap = (pier.overall_thickness + beam.width) / 2 - abs(plan.offset(pier.start, pier.heading, point))
            if joint not in wall_joints and is_within_length and overlap > MODELLING_ERROR_M:
                edge.attached.append(joint)
                wall_joints.add(joint)


def _join_to_each_other(beams: list[LinearPart], pair_cache: PlanPairCache, skeleton: Skeleton, snap: float) -> None:
    """Connect the beams of a deck that touch and share no joint yet.

    Beams that lie side by side come last, and must be in contact. Close joists thus keep their own joints on a girder.
    """
    meetings = []
    side_by_side = []
    for i, j in pair_cache.pairs([beam.footprint for beam in beams]):
        a, b = beams[i], beams[j]
        if not a.stations.keys().isdisjoint(b.stations):
            continue
        vertical_gap = max(a.bottom, b.bottom) - min(a.top, b.top)
        if vertical_gap > snap:
            continue
        distances = _where_crossing(a, b, snap) if _crosses(a, b.heading) else _where_in_line(a, b, snap)
        offsets = [plan.gap(a.point(on_a), b.point(on_b)) for on_a, on_b in distances]
        if len(distances) < 2 or min(offsets) < max(a.width, b.width) / 2 + MODELLING_ERROR_M:
            meetings += _meetings(a, b, distances)
        elif min(offsets) <= (a.width + b.width) / 2 + MAX_CONTACT_GAP_M:
            side_by_side.append((a, b, distances))
    make_joints(meetings, skeleton)
    make_joints([meeting for pair in side_by_side for meeting in _meetings(*pair)], skeleton)


def _meetings(a: LinearPart, b: LinearPart, distances: list[tuple[float, float]]) -> list[Meeting]:
    """Return the meetings of two beams at these pairs of distances along them."""
    reach = max(JOINT_TOLERANCE_M, max(a.width, b.width) / 2 + MODELLING_ERROR_M)
    return [Meeting(place_on(a, on_a, reach), place_on(b, on_b, reach), are_equals=True) for on_a, on_b in distances]


def _where_crossing(a: LinearPart, b: LinearPart, snap: float) -> list[tuple[float, float]]:
    """Return the distances along two beams at which their centre lines cross, if both reach that far."""
    on_a, on_b = plan.crossing(a.shape.start, a.heading, b.shape.start, b.heading)
    sine = plan.sine_between(a.heading, b.heading)
    a_reaches = _reaches_crossing(on_a, a.length, a.width, b.width, sine, snap)
    b_reaches = _reaches_crossing(on_b, b.length, b.width, a.width, sine, snap)
    return [(on_a, on_b)] if a_reaches and b_reaches else []


def _where_in_line(a: LinearPart, b: LinearPart, snap: float) -> list[tuple[float, float]]:
    """Return the distances along two beams of the ends of the length that they share, or of its middle if it is short.

    They may lie end to end, lapped, or one on the other.
    """
    same_way = 1.0 if plan.along((0.0, 0.0), a.heading, b.heading) > 0 else -1.0
    mean_heading = plan.direction((0.0, 0.0), plan.step(a.heading, b.heading, same_way))
    ends = [
        sorted((beam.point(0.0), beam.point(beam.length)), key=lambda end: plan.along((0.0, 0.0), mean_heading, end))
        for beam in (a, b)
    ]
    first = max(ends[0][0], ends[1][0], key=lambda end: plan.along((0.0, 0.0), mean_heading, end))
    last = min(ends[0][1], ends[1][1], key=lambda end: plan.along((0.0, 0.0), mean_heading, end))
    points = [first, last]
    if plan.along(first, mean_heading, last) < LEVEL_TOLERANCE_M:
        points = [((first[0] + last[0]) / 2, (first[1] + last[1]) / 2, first[2])]
    distances = [(a.distance_to(point), b.distance_to(point)) for point in points]
    max_offset = (a.width + b.width) / 2 + snap
    return [(on_a, on_b) for on_a, on_b in distances if plan.gap(a.point(on_a), b.point(on_b)) <= max_offset]
