"""The beams of a deck are joined to the walls that they touch, and then to each other."""

import math
from collections import defaultdict
from itertools import groupby
from typing import TypeAlias

from ifc2tall.idealize.connect.skeleton import NEAR, Edge, Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import Layouts
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, PARALLEL, LinearPart

Users: TypeAlias = dict[int, list[LinearPart]]  # the beams at each joint that beams alone have made


def connect_beams(decks: list[Deck], skeleton: Skeleton, snap: float) -> None:
    layouts = Layouts(snap)
    for levels, here in groupby(decks, lambda deck: _wall_levels(deck, skeleton)):
        on_walls = {joint for level in levels for edge in skeleton.edges.get(level, []) for joint in edge.joints}
        for deck in here:
            if beams := [*deck.lintels, *deck.beams]:
                _join_to_walls(beams, levels, on_walls, skeleton, snap)
                _join_to_each_other(beams, layouts, skeleton, snap)


def _wall_levels(deck: Deck, skeleton: Skeleton) -> list[float]:
    """Walls are cut at floors only, so a beam between floors reaches them there or not at all."""
    return [deck.level] if deck.is_floor else skeleton.levels_near(deck.level, 2 * LEVEL_TOLERANCE)


def _join_to_walls(
    beams: list[LinearPart], levels: list[float], on_walls: set[int], skeleton: Skeleton, snap: float
) -> None:
    contacts = [(beams[i], edge) for i, edge in skeleton.edges_near([beam.footprint for beam in beams], levels, snap)]
    # Corners of walls in line with a beam come first: crossing walls then find the joint that is there.
    for beam, edge in sorted(contacts, key=lambda pair: (_crosses(pair[0], pair[1].pier.heading), not pair[1].is_top)):
        (_cross_wall if _crosses(beam, edge.pier.heading) else _follow_wall)(beam, edge, on_walls, skeleton, snap)


def _join_to_each_other(beams: list[LinearPart], layouts: Layouts, skeleton: Skeleton, snap: float) -> None:
    fixed = set[int]().union(*[beam.stations for beam in beams])
    pairs = [(beams[i], beams[j]) for i, j in layouts.pairs([beam.footprint for beam in beams])]
    users: Users = defaultdict(list)
    for a, b in sorted(pairs, key=lambda pair: not _crosses(pair[0], pair[1].heading)):
        if a.stations.keys().isdisjoint(b.stations) and max(a.bottom, b.bottom) - min(a.top, b.top) <= snap:
            (_cross_beam if _crosses(a, b.heading) else _continue_beam)(a, b, fixed, users, skeleton, snap)


def _crosses(beam: LinearPart, heading: plan.Place) -> bool:
    return abs(plan.cross(beam.heading, heading)) > PARALLEL


def _overshoot(own_width: float, other_width: float, sine: float, snap: float) -> float:
    """How far short of the crossing of two centre lines a member may stop while the solids still touch."""
    return (other_width + own_width * math.sqrt(max(1 - sine**2, 0.0))) / 2 / sine + snap


def _follow_wall(beam: LinearPart, edge: Edge, on_walls: set[int], skeleton: Skeleton, snap: float) -> None:
    """A beam along a wall, or in line with it, meets its corners; an end within its length rests on it."""
    pier = edge.pier
    reach = snap + pier.breadth / 2 + 0.05
    for corner in edge.corners:
        distance = beam.distance_to(skeleton.places[corner])
        aside = plan.gap(beam.point(distance), skeleton.places[corner])
        near = -reach - pier.breadth / 2 <= distance <= beam.length + reach + pier.breadth / 2
        if near and aside <= reach + beam.width / 2 and beam.joint_near(distance, NEAR / 2) is None:
            beam.stations[corner] = distance
    for end in (0.0, beam.length):
        distance = plan.along(pier.start, pier.heading, beam.point(end))
        rests = abs(plan.beside(pier.start, pier.heading, beam.point(end))) <= reach + beam.width / 2
        if rests and 0 < distance < pier.length and beam.joint_near(end, LEVEL_TOLERANCE) is None:
            on_walls.add(joint := skeleton.joint_on(edge, distance))
            skeleton.join(beam, joint)


def _cross_wall(beam: LinearPart, edge: Edge, on_walls: set[int], skeleton: Skeleton, snap: float) -> None:
    pier = edge.pier
    on_beam, on_wall = plan.crossing(beam.shape.start, beam.heading, pier.start, pier.heading)
    sine = abs(plan.cross(beam.heading, pier.heading))
    beyond_beam = _overshoot(beam.width, pier.breadth, sine, snap)
    beyond_wall = _overshoot(pier.breadth, beam.width, sine, snap)
    if not (
        -beyond_beam <= on_beam <= beam.length + beyond_beam and -beyond_wall <= on_wall <= pier.length + beyond_wall
    ):
        return
    joint = beam.joint_near(on_beam, pier.breadth / 2 + NEAR)
    if joint is None:
        joint = skeleton.joint_on(edge, on_wall)
        skeleton.join(beam, joint)
    elif joint not in on_walls or (not edge.is_top and _floats(edge, joint, skeleton)):
        edge.attached.append(joint)
    on_walls.add(joint)


def _floats(edge: Edge, joint: int, skeleton: Skeleton) -> bool:
    """Whether a wall that starts at this level has no joint of its own near this one."""
    return all(plan.gap(skeleton.places[own], skeleton.places[joint]) > LEVEL_TOLERANCE for own in edge.joints)


def _cross_beam(a: LinearPart, b: LinearPart, fixed: set[int], users: Users, skeleton: Skeleton, snap: float) -> None:
    on_a, on_b = plan.crossing(a.shape.start, a.heading, b.shape.start, b.heading)
    sine = abs(plan.cross(a.heading, b.heading))
    beyond_a, beyond_b = _overshoot(a.width, b.width, sine, snap), _overshoot(b.width, a.width, sine, snap)
    if -beyond_a <= on_a <= a.length + beyond_a and -beyond_b <= on_b <= b.length + beyond_b:
        _share((a, on_a), (b, on_b), fixed, users, skeleton)


def _continue_beam(
    a: LinearPart, b: LinearPart, fixed: set[int], users: Users, skeleton: Skeleton, snap: float
) -> None:
    """End to end, lapped or one on the other: they are joined at the ends of the length that they share."""
    low, high = sorted(a.distance_to(b.point(end)) for end in (0.0, b.length))
    low, high = max(low, 0.0), min(high, a.length)
    for on_a in [(low + high) / 2] if high - low < LEVEL_TOLERANCE else [low, high]:
        on_b = b.distance_to(a.point(on_a))
        if plan.gap(a.point(on_a), b.point(on_b)) <= (a.width + b.width) / 2 + snap:
            _share((a, on_a), (b, on_b), fixed, users, skeleton)


def _share(
    a: tuple[LinearPart, float], b: tuple[LinearPart, float], fixed: set[int], users: Users, skeleton: Skeleton
) -> None:
    """Give two beams one joint, using one that either has nearby."""
    tolerance = max(NEAR, a[0].width / 2, b[0].width / 2)
    found = [joint for beam, place in (a, b) if (joint := beam.joint_near(place, tolerance)) is not None]
    found.sort(key=lambda joint: joint not in fixed)
    if len(found) == 2 and found[1] in fixed:
        return  # each stands on a column or wall of its own there
    joint = found[0] if found else skeleton.add_joint(a[0].point(a[1]))
    moved = users.pop(found[1], []) if len(found) == 2 else []
    for beam in moved:
        beam.stations.pop(found[1], None)
    for beam in (*moved, a[0], b[0]):
        skeleton.join(beam, joint)
        users[joint].append(beam)
