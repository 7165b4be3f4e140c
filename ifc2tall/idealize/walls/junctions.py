"""Join the piers of one storey in plan, by making their centre lines meet where their solids touch."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ifc2tall.common.geometry import XY
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import close_points, plan_pairs
from ifc2tall.idealize.geometry.pairs import connected_labels
from ifc2tall.idealize.parts import Parts
from ifc2tall.idealize.walls.piers import Pier

MIN_CORNER_SINE = math.sin(math.radians(10))  # at a smaller angle the crossing of centre lines is too uncertain to use
SAME_CORNER_M = 0.03  # ends this close are one corner
MAX_END_MOVE_M = 1.0  # beyond the snap distance, however acute the angle

# A pier is a sliver if it is shorter than this length, or than this share of its thickness (counted up to a limit).
MIN_PIER_LENGTH_M = 0.12
MIN_PIER_LENGTH_TO_THICKNESS = 0.6
MAX_COUNTED_THICKNESS_M = 0.6
SLIVER_REASON = "a sliver of wall"


@dataclass(eq=False)
class WallPlan:
    """The piers of one storey, with the corners at which they meet."""

    piers: list[Pier]
    corners: list[XY]
    ends: list[tuple[int, int]]  # for each pier, the indices of its two corners
    tees: list[tuple[int, int]]  # T junctions: the index of a pier, and that of another's corner which lies on it


def join_piers(piers: list[Pier], parts: Parts, snap: float) -> WallPlan:
    """Join the piers of one storey at their corners and T junctions. Slivers are added to `parts` as load."""
    piers = _meet_at_centre_lines(piers, snap)
    piers = _drop_slivers(piers, parts)
    if not piers:
        return WallPlan(piers=[], corners=[], ends=[], tees=[])
    corners, corner_of = _merge_ends(piers, snap)
    joined = []
    ends = []
    for pier, start, end in zip(piers, corner_of[::2], corner_of[1::2], strict=True):
        if start == end:
            parts.load_only.append(pier.as_load(SLIVER_REASON))
        else:
            joined.append(replace(pier, start=corners[start], end=corners[end]))
            ends.append((start, end))
    return WallPlan(joined, corners, ends, _find_tees(joined, corners, ends, snap))


def _merge_ends(piers: list[Pier], snap: float) -> tuple[list[XY], list[int]]:
    """Return the corners, each at the mean of the ends that meet in it, and the corner of each end (two to a pier)."""
    points = [point for pier in piers for point in (pier.start, pier.end)]
    i, j, _ = close_points(points, points, SAME_CORNER_M)
    links = list(zip(i.tolist(), j.tolist(), strict=True))
    links += _find_butt_joints(piers, snap)
    corner_of = connected_labels(len(points), links)
    sums = np.zeros((max(corner_of) + 1, 2))
    np.add.at(sums, corner_of, points)
    means = sums / np.bincount(corner_of)[:, None]
    return [(x, y) for x, y in means.tolist()], corner_of


def _touching_pairs(piers: list[Pier], snap: float) -> list[tuple[int, int]]:
    """Return the pairs of indices (i, j), with i < j, of the piers that touch in plan."""
    footprints = [pier.footprint for pier in piers]
    return [(i, j) for i, j in plan_pairs(footprints, footprints, snap).tolist() if i < j]


def _meet_at_centre_lines(piers: list[Pier], snap: float) -> list[Pier]:
    """Move each end that lies at another pier to that one's centre line. Of two piers that cross, split the shorter."""
    # For each pier, distances along it.
    new_starts: list[list[float]] = [[] for _ in piers]
    new_ends: list[list[float]] = [[] for _ in piers]
    splits: list[list[float]] = [[] for _ in piers]
    for i, j in _touching_pairs(piers, snap):
        a, b = piers[i], piers[j]
        sine = plan.sine_between(a.heading, b.heading)
        if sine < MIN_CORNER_SINE:
            continue
        on_a, on_b = plan.crossing(a.start, a.heading, b.start, b.heading)
        reach_a = _end_reach(a, b, sine, snap)
        reach_b = _end_reach(b, a, sine, snap)
        if not -reach_a <= on_a <= a.length + reach_a or not -reach_b <= on_b <= b.length + reach_b:
            continue
        is_at_an_end = False
        for index, distance, reach in ((i, on_a, reach_a), (j, on_b, reach_b)):
            length = piers[index].length
            if min(distance, length - distance) <= reach:
                moves = new_ends if distance > length / 2 else new_starts
                moves[index].append(distance)
                is_at_an_end = True
        if is_at_an_end:
            continue
        if round(a.length, 3) <= round(b.length, 3):
            splits[i].append(on_a)
        else:
            splits[j].append(on_b)

    pieces = []
    for index, pier in enumerate(piers):
        # An end that could move to several piers makes the shortest move.
        start = min(new_starts[index], key=abs, default=0.0)
        extensions = [distance - pier.length for distance in new_ends[index]]
        end = pier.length + min(extensions, key=abs, default=0.0)
        pieces += _split(pier, [start, *sorted(splits[index]), end])
    return pieces


def _end_reach(pier: Pier, other: Pier, sine: float, snap: float) -> float:
    """Return how far from the crossing of the centre lines a pier may end, and still end at the other."""
    cosine = math.sqrt(max(1 - sine**2, 0.0))
    reach = (other.overall_thickness + pier.overall_thickness * cosine) / 2 / sine
    return min(reach, MAX_END_MOVE_M) + snap


def _split(pier: Pier, distances: list[float]) -> list[Pier]:
    """Return the pieces of a pier between consecutive distances along it. They share its weight by length."""
    points = [plan.step(pier.start, pier.heading, distance) for distance in distances]
    shares = [1.0]
    if len(distances) > 2:
        shares = (np.diff(distances) / (distances[-1] - distances[0])).tolist()
    return [
        replace(pier, start=start, end=end, weight=pier.weight * share)
        for start, end, share in zip(points, points[1:], shares, strict=False)
    ]


def _drop_slivers(piers: list[Pier], parts: Parts) -> list[Pier]:
    """Return the piers that are long enough, and add the rest to `parts` as load.

    A sliver is what is left of a wall inside the one that it meets, as beside a door in a corner.
    """
    kept = []
    for pier in piers:
        thickness = min(pier.overall_thickness, MAX_COUNTED_THICKNESS_M)
        if pier.length < max(MIN_PIER_LENGTH_M, MIN_PIER_LENGTH_TO_THICKNESS * thickness):
            parts.load_only.append(pier.as_load(SLIVER_REASON))
        else:
            kept.append(pier)
    return kept


def _find_butt_joints(piers: list[Pier], snap: float) -> list[tuple[int, int]]:
    """Return the pairs of ends, numbered two to a pier, at which one pier carries on nearly straight from another."""
    links = []
    for i, j in _touching_pairs(piers, snap):
        a, b = piers[i], piers[j]
        if plan.sine_between(a.heading, b.heading) >= MIN_CORNER_SINE:
            continue
        ends_a = a.start, a.end
        ends_b = b.start, b.end
        side_a, side_b = _nearest_ends(ends_a, ends_b)
        near_a = ends_a[side_a]
        far_a = ends_a[1 - side_a]
        near_b = ends_b[side_b]
        far_b = ends_b[1 - side_b]
        into_a = plan.direction(near_a, far_a)
        max_offset = (a.overall_thickness + b.overall_thickness) / 2 + 1e-3
        max_gap = snap + max(a.overall_thickness, b.overall_thickness) / 2
        is_in_line = abs(plan.offset(near_a, into_a, near_b)) < max_offset
        is_close = abs(plan.along(near_a, into_a, near_b)) <= max_gap
        leads_away = plan.along(near_a, into_a, far_b) < 0
        if is_in_line and is_close and leads_away:
            links.append((2 * i + side_a, 2 * j + side_b))
    return links


def _nearest_ends(ends_a: tuple[XY, XY], ends_b: tuple[XY, XY]) -> tuple[int, int]:
    """Return which end of each of two piers (0 or 1) is nearest to the other's."""
    gaps = {(m, n): plan.gap(ends_a[m], ends_b[n]) for m, n in product((0, 1), repeat=2)}
    return min(gaps, key=gaps.__getitem__)


def _find_tees(piers: list[Pier], corners: list[XY], ends: list[tuple[int, int]], snap: float) -> list[tuple[int, int]]:
    """Return the T junctions: the index of a pier, with that of each corner of another pier which lies on it."""
    tees = []
    for i, j in _touching_pairs(piers, snap):
        if not set(ends[i]).isdisjoint(ends[j]):
            continue
        for through, stem in ((i, j), (j, i)):
            for corner in ends[stem]:
                if _lies_on(piers[through], corners[corner]):
                    tees.append((through, corner))
    return list(dict.fromkeys(tees))


def _lies_on(pier: Pier, point: XY) -> bool:
    """Return whether a point is within a pier's length, and within the middle half of its thickness."""
    offset = abs(plan.offset(pier.start, pier.heading, point))
    if offset >= max(SAME_CORNER_M, pier.overall_thickness / 4):
        return False
    return -SAME_CORNER_M < plan.along(pier.start, pier.heading, point) < pier.length + SAME_CORNER_M
