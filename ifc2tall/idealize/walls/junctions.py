"""Join the piers of one storey in plan, where their solids touch, without turning any of them.

An end moves only along its own pier, to the centre line of the pier that it meets. Ends that then coincide are one
corner. Any other end that meets a pier is tied to it: as the stem of a T, or on a rigid arm if it lies beside it.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from ifc2tall.common.geometry import XY
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import close_points, plan_pairs, touching
from ifc2tall.idealize.geometry.pairs import connected_labels
from ifc2tall.idealize.parts import LinearPart, Parts
from ifc2tall.idealize.walls.pieces import SAME_PLACE_M, Pier

MIN_CORNER_SINE = math.sin(math.radians(10.7))  # at a smaller angle the crossing of centre lines is too uncertain
MAX_END_MOVE_M = 0.607  # beyond the snap distance, however acute the angle
MAX_NIB_M = 0.063  # a wall that passes another's far face by less ends at that one's centre line
MAX_JUNCTION_SIZE_M = 0.607  # walls that a third one joins within this distance need no tie of their own

# A pier is a sliver if it is shorter than this length, or than this share of its thickness (counted up to a limit).
MIN_PIER_LENGTH_M = 0.113
MIN_PIER_LENGTH_TO_THICKNESS = 0.57
MAX_COUNTED_THICKNESS_M = 0.6
MIN_JAMB_LENGTH_M = 0.043
SLIVER_REASON = "a sliver of wall"

Pair = tuple[int, int]


@dataclass(eq=False)
class WallPlan:
    """The piers of one storey, with the corners at which they meet."""

    piers: list[Pier]
    corners: list[XY]
    ends: list[Pair]  # for each pier, the indices of its two corners
    ties: list[Pair]  # the index of a pier, and that of another's corner which lies on it or beside it


@dataclass(frozen=True, slots=True)
class _Meeting:
    """A place to which the end of a pier could move, to meet another."""

    extension: float  # by which the pier would grow, in m
    is_in_contact: bool  # whether the solids touch, and do not merely come within the snap distance


def join_piers(piers: list[Pier], parts: Parts, snap: float) -> WallPlan:
    """Join the piers of one storey at their corners and T junctions. Lone slivers are added to `parts` as load."""
    piers = _meet_at_centre_lines(piers, snap)
    slivers = _find_slivers(piers, parts, snap)
    kept = [pier for pier in piers if pier not in slivers]
    _weigh_slivers([pier for pier in piers if pier in slivers], kept, parts, snap)
    piers = kept
    if not piers:
        return WallPlan(piers=[], corners=[], ends=[], ties=[])
    corners, corner_of = _merge_ends(piers)
    ends = list(zip(corner_of[::2], corner_of[1::2], strict=True))
    piers = [replace(pier, start=corners[i], end=corners[j]) for pier, (i, j) in zip(piers, ends, strict=True)]
    storey = WallPlan(piers, corners, ends, ties=[])
    _add_ties(storey, snap)
    return storey


def _touching_pairs(piers: list[Pier], snap: float) -> list[Pair]:
    """Return the pairs of indices (i, j), with i < j, of the piers that touch in plan."""
    footprints = [pier.footprint for pier in piers]
    return [(i, j) for i, j in plan_pairs(footprints, footprints, snap).tolist() if i < j]


def _meet_at_centre_lines(piers: list[Pier], snap: float) -> list[Pier]:
    """Move each end that lies at another pier along its own line to meet it. Piers that cross are both divided."""
    meetings: dict[Pair, list[_Meeting]] = defaultdict(list)  # by pier and end (0 or 1)
    crossings: dict[int, list[float]] = defaultdict(list)  # by pier, the distances along it
    in_line = []
    for i, j in _touching_pairs(piers, snap):
        a, b = piers[i], piers[j]
        if plan.sine_between(a.heading, b.heading) < MIN_CORNER_SINE:
            in_line.append((i, j))
            continue
        on_a, on_b = plan.crossing(a.start, a.heading, b.start, b.heading)
        to_face_a = _distance_to_face(a, b)
        to_face_b = _distance_to_face(b, a)
        if max(-on_a, on_a - a.length) > to_face_a + snap or max(-on_b, on_b - b.length) > to_face_b + snap:
            continue
        is_in_contact = a.footprint.dwithin(b.footprint, SAME_PLACE_M)
        ends_a = _ends_at_crossing(a, on_a, to_face_a)
        ends_b = _ends_at_crossing(b, on_b, to_face_b)
        for index, ends in ((i, ends_a), (j, ends_b)):
            for side, extension in ends.items():
                meetings[index, side].append(_Meeting(extension, is_in_contact))
        if not ends_a and not ends_b:
            crossings[i].append(on_a)
            crossings[j].append(on_b)

    extensions = {end: _choose_extension(options) for end, options in meetings.items()}
    extensions |= _butt_extensions(piers, in_line, extensions, snap)
    pieces = []
    for index, pier in enumerate(piers):
        start = -extensions.get((index, 0), 0.0)
        end = max(pier.length + extensions.get((index, 1), 0.0), start)
        pieces += _divide(pier, start, end, crossings[index])
    return pieces


def _ends_at_crossing(pier: Pier, distance: float, to_face: float) -> dict[int, float]:
    """Return the ends (0 or 1) that belong at a crossing this far along a pier, and how much each must grow to it.

    They are those that do not pass the other wall's face. A pier that goes on at one side may pass it by a nib at the
    other. One that lies wholly within the other wall has both ends there, and so shrinks to nothing.
    """
    overhangs = distance, pier.length - distance
    goes_on = max(overhangs) > to_face + MAX_NIB_M
    limit = to_face + (MAX_NIB_M if goes_on else SAME_PLACE_M)
    return {side: -overhang for side, overhang in enumerate(overhangs) if overhang < limit}


def _distance_to_face(pier: Pier, other: Pier) -> float:
    """Return how far from the crossing of the centre lines a pier ends, if it just touches the other's face."""
    sine = plan.sine_between(pier.heading, other.heading)
    cosine = math.sqrt(max(1 - sine**2, 0.0))
    return min((other.overall_thickness + pier.overall_thickness * cosine) / 2 / sine, MAX_END_MOVE_M)


def _choose_extension(meetings: list[_Meeting]) -> float:
    """Return the extension that reaches all the piers that an end touches, or else the nearest one across a gap."""
    in_contact = [meeting.extension for meeting in meetings if meeting.is_in_contact]
    return max(in_contact) if in_contact else min(meeting.extension for meeting in meetings)


def _butt_extensions(piers: list[Pier], pairs: list[Pair], fixed: dict[Pair, float], snap: float) -> dict[Pair, float]:
    """Return the extensions that bring together the ends at which one pier carries on nearly straight from another.

    They meet half way, unless one of them is among the `fixed` ends, which lie on the centre lines of crossing piers.
    """
    options: dict[Pair, list[float]] = defaultdict(list)
    for i, j in pairs:
        a, b = piers[i], piers[j]
        side_a, gap_a = _gap_to(a, b)
        side_b, gap_b = _gap_to(b, a)
        gap = (gap_a + gap_b) / 2
        max_lap = min(snap + max(a.overall_thickness, b.overall_thickness) / 2, min(a.length, b.length) / 2)
        offset = a.offset_of((b.start, b.end)[side_b])
        if gap < -max_lap or offset > (a.overall_thickness + b.overall_thickness) / 2 - SAME_PLACE_M:
            continue
        for end, other_end in (((i, side_a), (j, side_b)), ((j, side_b), (i, side_a))):
            if end not in fixed:
                options[end].append(gap - fixed[other_end] if other_end in fixed else gap / 2)
    return {end: min(extensions) for end, extensions in options.items()}


def _gap_to(pier: Pier, other: Pier) -> tuple[int, float]:
    """Return the end of a pier (0 or 1) that faces a nearly parallel one, and the gap to it, negative in a lap."""
    first, last = sorted((pier.distance_to(other.start), pier.distance_to(other.end)))
    if first + last > pier.length:
        return 1, first - pier.length
    return 0, -last


def _divide(pier: Pier, start: float, end: float, crossings: list[float]) -> list[Pier]:
    """Return a pier between two new distances along it, in pieces between the crossings, which share its weight."""
    distances = [start]
    for distance in sorted(crossings):
        if min(distance - distances[-1], end - distance) > _least_length(pier):
            distances.append(distance)
    distances.append(end)
    pieces = []
    for low, high in pairwise(distances):
        share = (high - low) / (end - start) if len(distances) > 2 else 1.0
        pieces.append(replace(pier, start=pier.point(low), end=pier.point(high), weight=pier.weight * share))
    return pieces


def _least_length(pier: Pier) -> float:
    """Return the length under which a pier of this thickness is a sliver."""
    thickness = min(pier.overall_thickness, MAX_COUNTED_THICKNESS_M)
    return max(MIN_PIER_LENGTH_M, MIN_PIER_LENGTH_TO_THICKNESS * thickness)


def _find_slivers(piers: list[Pier], parts: Parts, snap: float) -> set[Pier]:
    """Return the piers that are too short to count, such as what is left of a wall beside a door in a corner.

    A jamb or mullion counts however narrow it is, if no longer pier and no column is there to carry its lintel.
    """
    short = {pier for pier in piers if pier.length < _least_length(pier)}
    jambs = [pier for pier in piers if pier in short and pier.has_lintel and pier.length > MIN_JAMB_LENGTH_M]
    if not jambs:
        return short
    others: list[Pier | LinearPart] = [*(pier for pier in piers if pier not in short), *parts.columns]
    relieved = {jambs[i] for i, _ in touching(jambs, others, snap, -jambs[0].height / 3).tolist()}
    return short.difference(jambs) | relieved


def _weigh_slivers(slivers: list[Pier], piers: list[Pier], parts: Parts, snap: float) -> None:
    """Share the weight of each sliver among the piers that it touches, or else add it to `parts` as load."""
    if not slivers:
        return
    middles = [shapely.Point(sliver.point(sliver.length / 2)) for sliver in slivers]
    bearers: dict[Pier, list[Pier]] = defaultdict(list)
    for i, j in plan_pairs(middles, [pier.footprint for pier in piers], snap).tolist():
        bearers[slivers[i]].append(piers[j])
    for sliver in slivers:
        for pier in bearers[sliver]:
            pier.weight += sliver.weight / len(bearers[sliver])
        if not bearers[sliver]:
            parts.load_only.append(sliver.as_load(SLIVER_REASON))


def _merge_ends(piers: list[Pier]) -> tuple[list[XY], list[int]]:
    """Return the corners, and the corner of each end (two to a pier).

    A corner lies nearest to the end of its shortest pier, which a move would turn most.
    """
    points = np.array([point for pier in piers for point in (pier.start, pier.end)])
    i, j, _ = close_points(points, points, SAME_PLACE_M)
    corner_of = connected_labels(len(points), np.column_stack([i, j]))
    weights = np.repeat([pier.length**-2 for pier in piers], 2)
    _, firsts = np.unique(corner_of, return_index=True)
    shifts = np.zeros((len(firsts), 2))
    np.add.at(shifts, corner_of, (points - points[firsts][corner_of]) * weights[:, None])
    corners = points[firsts] + shifts / np.bincount(corner_of, weights)[:, None]
    return [(x, y) for x, y in corners.tolist()], corner_of


def _add_ties(storey: WallPlan, snap: float) -> None:
    """Tie the piers that touch and share no corner, the closest first, unless other ties join them there already."""
    piers = storey.piers
    joined_at: dict[int, dict[int, XY]] = defaultdict(dict)  # for each pier, those that it is joined to and where
    piers_at: dict[int, list[int]] = defaultdict(list)  # by corner

    def join(index: int, corner: int) -> None:
        """Record that a pier is joined to all those at a corner."""
        for other in piers_at[corner]:
            joined_at[index][other] = joined_at[other][index] = storey.corners[corner]
        piers_at[corner].append(index)

    for index, ends in enumerate(storey.ends):
        for corner in ends:
            join(index, corner)
    candidates = []
    for i, j in _touching_pairs(piers, snap):
        for through, stem in ((i, j), (j, i)):
            for corner in storey.ends[stem]:
                arm = _arm(piers[through], piers[stem], storey.corners[corner], snap)
                if arm is not None:
                    candidates.append((arm, through, stem, corner))

    # Of two ends beside each other, that of the shorter pier follows the longer.
    candidates.sort(key=lambda tie: (tie[0] // SAME_PLACE_M, -piers[tie[1]].length))
    for arm, through, stem, corner in candidates:
        point = storey.corners[corner]
        is_joined = stem in joined_at[through]
        if not is_joined and arm > SAME_PLACE_M:
            common = joined_at[through].keys() & joined_at[stem].keys()
            is_joined = any(_is_near(point, joined_at[through][third], joined_at[stem][third]) for third in common)
            # A stem that ends in one wall does not reach the leaf behind it.
            is_across = plan.sine_between(piers[through].heading, piers[stem].heading) >= MIN_CORNER_SINE
            is_joined |= is_across and len(piers_at[corner]) > 1
        if not is_joined:
            storey.ties.append((through, corner))
            join(through, corner)


def _is_near(point: XY, *others: XY) -> bool:
    """Return whether some points belong to the same junction as the first."""
    return all(plan.gap(point, other) < MAX_JUNCTION_SIZE_M for other in others)


def _arm(through: Pier, stem: Pier, corner: XY, snap: float) -> float | None:
    """Return the distance from the corner of a stem to the centre line of a pier, or None if it does not meet it.

    Parallel walls meet only if one carries on from the other. Those side by side, as leaves are, stay apart.
    """
    arm = through.gap_to(corner)
    max_offset = (through.overall_thickness + stem.overall_thickness) / 2 + SAME_PLACE_M
    if plan.sine_between(through.heading, stem.heading) >= MIN_CORNER_SINE:
        return arm if arm < max_offset else None
    _, gap = _gap_to(through, stem)
    carries_on = gap > -min(through.length, stem.length) / 2
    is_close = through.offset_of(corner) < max_offset and arm < max_offset + snap
    return arm if carries_on and is_close else None
