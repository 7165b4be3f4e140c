"""Columns get a joint at each deck that they touch. The one above, the beams around and a wall beside share it."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XYZ, Floats, Ints
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import close_points, heights, touching
from ifc2tall.idealize.geometry.pairs import leaders
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, LinearPart, SlabPart

Member = SlabPart | LinearPart | Deck  # a deck itself, where no slab or beam marks it
PLUMB = 0.9999  # the cosine to the vertical
SAME_AXIS = 0.01


@dataclass(frozen=True, slots=True, eq=False)
class _Seats:
    """A row for each column at each deck that it touches, deck by deck."""

    columns: list[LinearPart]
    decks: Ints
    points: Floats  # (rows, 3): on the column's axis, at the deck's level
    distances: Floats  # along the column
    sizes: Floats  # (rows, 4): the column's bottom, top, radius and area


def connect_columns(columns: list[LinearPart], decks: list[Deck], skeleton: Skeleton, snap: float) -> None:
    of_decks: list[list[Member]] = [[*deck.members, *deck.lintels] if deck.members else [deck] for deck in decks]
    members = [member for own in of_decks for member in own]
    deck_of = np.repeat(np.arange(len(decks)), [len(own) for own in of_decks])
    levels = np.array([deck.level for deck in decks])
    column, member = _contacts(columns, members, levels[deck_of], snap).T
    if not len(column):
        return
    codes, seat = np.unique(deck_of[member] * len(columns) + column, return_inverse=True)
    seats = _seats(columns, codes % len(columns), codes // len(columns), levels)
    joints = _add_joints(seats, skeleton)
    _embed(seats, seat, heights(members)[member])
    _join_beams(members, member, joints[seat], skeleton)
    for deck, (first, after) in zip(decks, pairwise(np.searchsorted(seats.decks, range(len(decks) + 1))), strict=True):
        here = joints[first:after].tolist()
        deck.seats = sorted(set(here))
        if deck.level in skeleton.edges:
            seated = sorted(zip(seats.columns[first:after], here, strict=True), key=lambda pair: pair[1])
            _tie_to_walls(dict(seated), deck.level, skeleton, snap)


def _contacts(columns: list[LinearPart], members: list[Member], levels: Floats, snap: float) -> Ints:
    """Indices (n, 2). A sloping column's footprint is long, and only the part of it at a member's level counts."""
    pairs = touching(columns, members, snap, LEVEL_TOLERANCE)
    real = np.array([column.heading[2] > PLUMB for column in columns], dtype=bool)[pairs[:, 0]]
    real[~real] = [_passes(columns[i], members[j], float(levels[j]), snap) for i, j in pairs[~real].tolist()]
    return np.compress(real, pairs, axis=0)


def _at(column: LinearPart, level: float) -> XYZ:
    x, y, _ = column.point((level - column.shape.start[2]) / column.heading[2])
    return x, y, level


def _passes(column: LinearPart, member: Member, level: float, snap: float) -> bool:
    reach = (math.sqrt(2) * column.radius + snap) / column.heading[2]
    line = shapely.LineString([_at(column, level)[:2], _at(column, member.bottom - 1e-3)[:2]])
    return bool(member.footprint.dwithin(line, reach))


def _seats(columns: list[LinearPart], numbers: Ints, decks: Ints, levels: Floats) -> _Seats:
    starts = float_rows([column.shape.start for column in columns], 3)[numbers]
    headings = float_rows([column.heading for column in columns], 3)[numbers]
    sizes = float_rows([(c.bottom, c.top, c.radius, c.shape.section.area) for c in columns], 4)[numbers]
    distances = (levels[decks] - starts[:, 2]) / headings[:, 2]
    points = np.column_stack([starts[:, :2] + distances[:, None] * headings[:, :2], levels[decks]])
    return _Seats([columns[n] for n in numbers.tolist()], decks, points, distances, sizes)


def _add_joints(seats: _Seats, skeleton: Skeleton) -> Ints:
    """One joint for the columns that stand on each other at a deck, on the axis of the lowest. That of each seat."""
    bottoms, _, radii, areas = seats.sizes.T
    stacks = leaders(len(seats.columns), _stacked(seats, max(2 * radii.max(), SAME_AXIS)))
    ranked = np.lexsort((-areas.round(4), bottoms.round(2), stacks))
    is_lowest = np.diff(stacks[ranked], prepend=-1) > 0
    joints = np.empty_like(stacks)
    joints[ranked] = len(skeleton.places) + np.cumsum(is_lowest) - 1
    skeleton.places += zip(*seats.points[ranked[is_lowest]].T.tolist(), strict=True)
    for column, joint, distance in zip(seats.columns, joints.tolist(), seats.distances.tolist(), strict=True):
        column.stations[joint] = distance
        skeleton.seats[joint].append(column)
    return joints


def _stacked(seats: _Seats, reach: float) -> Ints:
    """Links (n, 2) between the seats of one deck whose columns stand on each other."""
    spacing = 4 * (np.ptp(seats.points[:, :2]) + reach)  # between the decks, so that each is searched by itself
    spots = np.column_stack([seats.points[:, :2], seats.decks * spacing])
    i, j, gaps = close_points(spots, spots, reach)
    links, is_stacked = np.column_stack([i, j])[i < j], gaps[i < j] < SAME_AXIS
    is_stacked[~is_stacked] = [
        _overlap(seats.columns[a], seats.columns[b], tuple(seats.points[a].tolist()), tuple(seats.points[b].tolist()))
        for a, b in links[~is_stacked].tolist()
    ]
    return np.asarray(links[is_stacked])


def _overlap(a: LinearPart, b: LinearPart, at_a: plan.Place, at_b: plan.Place) -> bool:
    heading = plan.direction(at_a, at_b)
    faces = a.to_face(heading), b.to_face(heading)
    side_by_side = min(a.top, b.top) - max(a.bottom, b.bottom) > 2 * LEVEL_TOLERANCE
    return plan.gap(at_a, at_b) < (max(faces) if side_by_side else sum(faces) - 0.01)


def _embed(seats: _Seats, seat: Ints, spans: Floats) -> None:
    """An end that lies within the depth of a beam, however deep, ends at that deck. `spans` are the members'."""
    bottoms, tops, levels = seats.sizes[seat, 0], seats.sizes[seat, 1], seats.points[seat, 2]
    feet, heads = np.zeros((2, len(seats.columns)), dtype=bool)
    feet[seat[(spans[:, 0] - 0.05 <= bottoms) & (bottoms <= levels)]] = True
    heads[seat[(levels <= tops) & (tops <= spans[:, 1] + 0.05)]] = True
    for column, foot, head in zip(seats.columns, feet.tolist(), heads.tolist(), strict=True):
        column.embedded = column.embedded[0] or foot, column.embedded[1] or head


def _join_beams(members: list[Member], numbers: Ints, joints: Ints, skeleton: Skeleton) -> None:
    """Each of the numbered members that is a beam gets the joint beside its number."""
    _, firsts = np.unique(numbers * len(skeleton.places) + joints, return_index=True)
    firsts.sort()  # a beam meets its joints in the order of the columns
    for number, joint in zip(numbers[firsts].tolist(), joints[firsts].tolist(), strict=True):
        if isinstance(beam := members[number], LinearPart):
            skeleton.join(beam, joint)


def _tie_to_walls(joints: dict[LinearPart, int], level: float, skeleton: Skeleton, snap: float) -> None:
    upright = [column for column in joints if column.heading[2] > 0.99]
    held: dict[int, set[int]] = defaultdict(set)
    for i, edge in skeleton.edges_near([column.footprint for column in upright], [level], snap):
        joint = joints[upright[i]]
        # At a corner one wall is enough: the other moves with it there.
        if joint not in edge.attached and not held[joint].intersection(edge.joints):
            edge.attached.append(joint)
            reach = upright[i].radius + edge.pier.breadth + snap
            held[joint].update(n for n in edge.joints if plan.gap(skeleton.places[n], skeleton.places[joint]) < reach)
