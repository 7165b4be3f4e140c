"""The piers of one storey joined in plan: their centre lines are made to meet where their solids touch."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ifc2tall.common.geometry import XY
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import close_points, plan_pairs
from ifc2tall.idealize.geometry.pairs import labels
from ifc2tall.idealize.parts import Parts
from ifc2tall.idealize.walls.piers import Pier

KINK = math.sin(math.radians(10))  # at a smaller angle the crossing of centre lines is too uncertain to use
SAME = 0.03  # ends this close are one corner
NARROWEST = 0.12


@dataclass(eq=False)
class WallPlan:
    piers: list[Pier]
    corners: list[XY]
    ends: list[tuple[int, int]]  # the corners of each pier
    tees: list[tuple[int, int]]  # a pier, and a corner of another that lies on it


def join_piers(piers: list[Pier], parts: Parts, snap: float) -> WallPlan:
    piers = _without_nibs(_met(piers, snap), parts)
    points = [point for pier in piers for point in (pier.start, pier.end)]
    if not points:
        return WallPlan([], [], [], [])
    one, other, _ = close_points(points, points, SAME)
    numbers = labels(len(points), [*zip(one.tolist(), other.tolist(), strict=True), *_butt_joints(piers, snap)])
    totals = np.zeros((max(numbers) + 1, 2))
    np.add.at(totals, numbers, points)
    corners = [(x, y) for x, y in (totals / np.bincount(numbers)[:, None]).tolist()]
    kept, ends = [], []
    for pier, start, end in zip(piers, numbers[::2], numbers[1::2], strict=True):
        if start == end:
            parts.burdens.append(pier.as_burden("a sliver of wall"))
        else:
            kept.append(replace(pier, start=corners[start], end=corners[end]))
            ends.append((start, end))
    return WallPlan(kept, corners, ends, _tees(kept, corners, ends, snap))


def _pairs(piers: list[Pier], snap: float) -> list[tuple[int, int]]:
    footprints = [pier.footprint for pier in piers]
    return [(i, j) for i, j in plan_pairs(footprints, footprints, snap).tolist() if i < j]


def _met(piers: list[Pier], snap: float) -> list[Pier]:
    """Each end that lies at another pier moves to its centre line. Of two that cross, the shorter is split."""
    moves: dict[tuple[int, bool], list[float]] = {}
    splits: dict[int, list[float]] = {}
    for i, j in _pairs(piers, snap):
        a, b = piers[i], piers[j]
        sine = abs(plan.cross(a.heading, b.heading))
        if sine < KINK:
            continue
        places = dict(zip((i, j), plan.crossing(a.start, a.heading, b.start, b.heading), strict=True))
        reaches = {i: _reach(a, b, sine, snap), j: _reach(b, a, sine, snap)}
        if any(not -reaches[n] <= places[n] <= piers[n].length + reaches[n] for n in (i, j)):
            continue
        at_ends = [n for n in (i, j) if min(places[n], piers[n].length - places[n]) <= reaches[n]]
        for n in at_ends:
            moves.setdefault((n, places[n] > piers[n].length / 2), []).append(places[n])
        if not at_ends:
            shorter = min((i, j), key=lambda n: round(piers[n].length, 3))
            splits.setdefault(shorter, []).append(places[shorter])
    met = []
    for n, pier in enumerate(piers):
        start = min(moves.get((n, False), [0.0]), key=abs)
        end = pier.length + min((place - pier.length for place in moves.get((n, True), [])), key=abs, default=0.0)
        met += _split(pier, [start, *sorted(splits.get(n, [])), end])
    return met


def _reach(pier: Pier, other: Pier, sine: float, snap: float) -> float:
    """How far from the crossing of the centre lines a pier may end and still be said to end at the other."""
    return min((other.breadth + pier.breadth * math.sqrt(max(1 - sine**2, 0.0))) / 2 / sine, 1.0) + snap


def _split(pier: Pier, places: list[float]) -> list[Pier]:
    points = [plan.step(pier.start, pier.heading, place) for place in places]
    shares = np.diff(places) / (places[-1] - places[0]) if len(places) > 2 else [1.0]
    return [
        replace(pier, start=start, end=end, weight=pier.weight * float(share))
        for start, end, share in zip(points, points[1:], shares, strict=False)
    ]


def _without_nibs(piers: list[Pier], parts: Parts) -> list[Pier]:
    """What is left of a wall inside the one that it meets, as beside a door in a corner, is no pier."""
    nibs = {pier for pier in piers if pier.length < max(NARROWEST, 0.6 * min(pier.breadth, 0.6))}
    parts.burdens += [pier.as_burden("a sliver of wall") for pier in piers if pier in nibs]
    return [pier for pier in piers if pier not in nibs]


def _butt_joints(piers: list[Pier], snap: float) -> list[tuple[int, int]]:
    """Ends, numbered two to a pier, at which one pier carries on nearly straight from another."""
    links = []
    for i, j in _pairs(piers, snap):
        a, b = piers[i], piers[j]
        if abs(plan.cross(a.heading, b.heading)) >= KINK:
            continue
        ends_a, ends_b = (a.start, a.end), (b.start, b.end)
        m, n = min(((m, n) for m in (0, 1) for n in (0, 1)), key=lambda at: plan.gap(ends_a[at[0]], ends_b[at[1]]))
        inwards = plan.direction(ends_a[m], ends_a[1 - m])
        in_line = abs(plan.beside(ends_a[m], inwards, ends_b[n])) < (a.breadth + b.breadth) / 2 + 1e-3
        close = abs(plan.along(ends_a[m], inwards, ends_b[n])) <= snap + max(a.breadth, b.breadth) / 2
        if in_line and close and plan.along(ends_a[m], inwards, ends_b[1 - n]) < 0:
            links.append((2 * i + m, 2 * j + n))
    return links


def _tees(piers: list[Pier], corners: list[XY], ends: list[tuple[int, int]], snap: float) -> list[tuple[int, int]]:
    tees = []
    for pair in _pairs(piers, snap):
        for through, stem in (pair, pair[::-1]):
            pier = piers[through]
            for corner in () if set(ends[stem]) & set(ends[through]) else ends[stem]:
                on_line = abs(plan.beside(pier.start, pier.heading, corners[corner])) < max(SAME, pier.breadth / 4)
                if on_line and -SAME < plan.along(pier.start, pier.heading, corners[corner]) < pier.length + SAME:
                    tees.append((through, corner))
    return list(dict.fromkeys(tees))
