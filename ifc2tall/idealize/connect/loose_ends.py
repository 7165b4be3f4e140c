"""Braces, splices and every other end that no deck has taken: each joins the member that it touches, if any."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.common.geometry import XYZ
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.connect.skeleton import NEAR, Skeleton
from ifc2tall.idealize.connect.stations import stations_of
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, Context, LinearPart
from ifc2tall.model.building import Role

GUSSET = 0.5  # a brace may stop this much further from the member that holds it
CLEAT = 0.35  # and a beam this much, from one that it points at
STUB = 0.3  # a beam that runs on no further than this past its last joint ends there
_PREFERENCE = {Role.COLUMN: 0, Role.BRACE: 2}


@dataclass(eq=False, slots=True)
class _Tip:
    stick: LinearPart
    distance: float

    @property
    def at(self) -> XYZ:
        return self.stick.shape.end if self.distance else self.stick.shape.start

    @property
    def footprint(self) -> shapely.Point:
        return shapely.Point(self.at[:2])

    @property
    def bottom(self) -> float:
        return self.at[2]

    top = bottom

    @property
    def is_loose(self) -> bool:
        stick = self.stick
        if not stick.stations:
            return True
        if stick.embedded[bool(self.distance)]:
            return False
        overhang = self.distance - max(stick.stations.values()) if self.distance else min(stick.stations.values())
        return overhang > (max(STUB, stick.width) if stick.is_level else LEVEL_TOLERANCE) + 1e-6


def connect_loose_ends(
    sticks: list[LinearPart], decks: list[Deck], ground: Ground, skeleton: Skeleton, context: Context
) -> None:
    snap, bridged = context.snap, 0
    tips = _overhanging(sticks)
    _found_columns(tips, ground, skeleton)
    tips = [tip for tip in tips if tip.is_loose]
    reach = snap + GUSSET + max((tip.stick.radius for tip in tips), default=0.0)
    near: dict[_Tip, list[LinearPart]] = defaultdict(list)
    for i, j in touching(tips, sticks, reach).tolist():
        if sticks[j] is not tips[i].stick:
            near[tips[i]].append(sticks[j])
    for tip in sorted(tips, key=lambda tip: _PREFERENCE.get(tip.stick.role, 1)):
        if tip.is_loose and not _join_stick(tip, near[tip], skeleton, snap) and not _join_wall(tip, skeleton, snap):
            if tip.stick.is_level and _carry_on(tip, near[tip], skeleton, snap + CLEAT):
                bridged += 1
            else:
                _leave_free(tip, decks, skeleton)
    if bridged:
        context.notes.assume(
            f"Beams that stop up to {snap + CLEAT:g} m short of a member, as at a cleat or a corbel, are joined to it: "
            f"{pluralize(bridged, 'end')} (model.pinned frees them to turn)."
        )
    if braces := [stick for stick in sticks if not stick.is_level and stick.role is Role.BRACE]:
        _cross_beams(braces, sticks, skeleton, snap)


def _overhanging(sticks: list[LinearPart]) -> list[_Tip]:
    """The few ends that are not plainly at a joint."""
    stations, lengths = stations_of(sticks), np.array([stick.length for stick in sticks])
    (first, last), joined = stations.ends, stations.counts > 0
    overhangs = np.full((len(sticks), 2), np.inf)
    overhangs[joined] = np.column_stack([stations.distances[first], lengths[joined] - stations.distances[last]])
    return [_Tip(sticks[n], end * sticks[n].length) for n, end in np.argwhere(overhangs > STUB).tolist()]


def _found_columns(tips: list[_Tip], ground: Ground, skeleton: Skeleton) -> None:
    """Feet on the ground get joints of their own first, at the base if they pass through it, for braces to find."""
    for tip in tips:
        if (column := tip.stick).role is Role.COLUMN and not tip.distance and tip.is_loose:
            distance = max((ground.base - column.shape.start[2]) / column.heading[2], 0.0)
            if ground.surely_holds(column.point(distance)):
                skeleton.joint_along(column, distance, NEAR)
                column.embedded = True, column.embedded[1]


def _join_stick(tip: _Tip, others: list[LinearPart], skeleton: Skeleton, snap: float) -> bool:
    stick, is_brace = tip.stick, tip.stick.role is Role.BRACE
    options = []
    for other in others:
        place = plan.clamp(other.distance_to(tip.at), 0.0, other.length)
        clear = math.dist(other.solid_point(place), tip.at) - other.radius
        joined = any(abs(stick.stations[n] - tip.distance) < 1.0 for n in stick.stations.keys() & other.stations.keys())
        if not joined and clear <= snap + (stick.radius + GUSSET if is_brace else 0.0):
            tolerance = (LEVEL_TOLERANCE + other.radius + stick.radius) if is_brace else max(NEAR, stick.radius)
            place = _work_point(tip, other, place) if is_brace else place
            has_joint = other.joint_near(place, tolerance) is not None
            rank = (_PREFERENCE.get(other.role, 1) == 2, not has_joint, round(max(clear, 0.0), 3), other.is_level)
            options.append((rank, other, place, tolerance))
    if not options:
        return False
    _, other, place, tolerance = min(options, key=lambda option: option[0])
    joint = skeleton.joint_along(other, place, tolerance)
    if not stick.is_level and not other.is_level and joint not in skeleton.seats and not is_brace:
        skeleton.clear.add(joint)  # a splice in a void
    skeleton.join(stick, joint)
    stick.embedded = (stick.embedded[0] or not tip.distance, stick.embedded[1] or bool(tip.distance))
    return True


def _carry_on(tip: _Tip, others: list[LinearPart], skeleton: Skeleton, reach: float) -> bool:
    """Join a beam to the column, wall or beam at which its end points, in that order."""
    beam, level = tip.stick, tip.stick.point(0.0)[2]
    if beam.role is not Role.BEAM or beam.length < 1.0:
        return False
    ray = shapely.LineString([tip.at[:2], plan.step(tip.at, beam.heading, reach if tip.distance else -reach)])
    met = [
        other
        for other in others
        if other.role is not Role.BRACE
        and other.bottom < beam.top
        and other.top > beam.bottom - NEAR
        and beam.stations.keys().isdisjoint(other.stations)
        and other.footprint.intersects(ray)
    ]
    other = min(met, key=lambda one: (one.is_level, round(one.footprint.distance(tip.footprint), 3)), default=None)
    edges = [
        edge for _, edge in skeleton.edges_near([ray], [level], 0.0) if beam.stations.keys().isdisjoint(edge.joints)
    ]
    if edges and (other is None or other.is_level):
        joint = skeleton.joint_on(edges[0], plan.along(edges[0].pier.start, edges[0].pier.heading, tip.at))
    elif other is None:
        return False
    else:
        place = other.distance_to((*tip.at[:2], level))
        joint = skeleton.joint_along(other, plan.clamp(place, 0.0, other.length) if other.is_level else place, STUB)
    skeleton.join(beam, joint)
    return True


def _work_point(tip: _Tip, other: LinearPart, fallback: float) -> float:
    """Where along the other member the brace's axis passes closest."""
    closest = _closest(tip.stick, other)
    if closest is None or abs(closest[0] - tip.distance) > 3 * GUSSET:
        return fallback
    return plan.clamp(closest[1], 0.0, other.length)


def _closest(a: LinearPart, b: LinearPart) -> tuple[float, float] | None:
    """The distances along two axes at which they pass closest, unless they are nearly parallel."""
    cosine = float(np.dot(a.heading, b.heading))
    if abs(cosine) > 0.985:
        return None
    on_a, on_b = a.distance_to(b.shape.start), b.distance_to(a.shape.start)
    return (on_a + cosine * on_b) / (1 - cosine**2), (on_b + cosine * on_a) / (1 - cosine**2)


def _join_wall(tip: _Tip, skeleton: Skeleton, snap: float) -> bool:
    if tip.stick.is_level:
        return False
    reach = snap + tip.stick.radius + (GUSSET if tip.stick.role is Role.BRACE else 0.0)
    levels = skeleton.levels_near(tip.at[2], 2 * LEVEL_TOLERANCE)
    edges = [edge for _, edge in skeleton.edges_near([tip.footprint], levels, reach)]
    if not edges and tip.stick.role is Role.BRACE:  # walls have joints at the floors only, so it goes to the nearer
        around = skeleton.edges_near([tip.footprint], skeleton.levels_near(tip.at[2], 3.0), reach)
        walls = [edge for _, edge in around if edge.is_top and edge.pier.bottom < tip.at[2] < edge.level]
        other_end = tip.stick.shape.start if tip.distance else tip.stick.shape.end
        levels = [z for edge in walls for z in (edge.level, edge.pier.bottom) if abs(z - other_end[2]) > 1.0]
        edges = [edge for _, edge in around if edge.level in levels]
    if not edges:
        return False
    edge = min(edges, key=lambda edge: round(edge.footprint.distance(tip.footprint) + abs(edge.level - tip.at[2]), 3))
    skeleton.join(tip.stick, skeleton.joint_on(edge, plan.along(edge.pier.start, edge.pier.heading, tip.at)))
    return True


def _leave_free(tip: _Tip, decks: list[Deck], skeleton: Skeleton) -> None:
    """The end gets a joint of its own. That of a brace in a slab is at the floor's level, and so sways with it."""
    stick, distance = tip.stick, tip.distance
    if stick.role is Role.BRACE and stick.heading[2] > 0.3:
        for deck in decks:
            if deck.plates and deck.bottom - NEAR <= tip.at[2] <= deck.level + NEAR and deck.slab.covers(tip.footprint):
                x, y, _ = stick.point((deck.level - stick.shape.start[2]) / stick.heading[2])
                skeleton.join(stick, skeleton.add_joint((x, y, deck.level)))
                return
    skeleton.joint_along(stick, distance, 0.01)


def _cross_beams(braces: list[LinearPart], sticks: list[LinearPart], skeleton: Skeleton, snap: float) -> None:
    """A brace through several storeys, or a rafter under purlins, is joined to the beams and columns on its way."""
    others = [stick for stick in sticks if stick.role is not Role.BRACE]
    for i, j in touching(braces, others, snap).tolist():
        brace, other = braces[i], others[j]
        closest = _closest(brace, other) if brace.stations.keys().isdisjoint(other.stations) else None
        if closest is None or not 0 < closest[0] < brace.length or not -STUB < closest[1] < other.length + STUB:
            continue
        apart = math.dist(brace.solid_point(closest[0]), other.solid_point(closest[1]))
        if apart <= brace.radius + other.radius and brace.joint_near(closest[0], 2 * LEVEL_TOLERANCE) is None:
            skeleton.join(brace, skeleton.joint_along(other, closest[1], LEVEL_TOLERANCE))
