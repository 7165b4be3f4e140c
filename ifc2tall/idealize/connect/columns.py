"""Give each column a joint at each deck that it touches, shared with the column above, the beams and any wall there.

A "seat" is one column at one deck. Columns that stand on each other have two seats there, and one joint.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XY, Floats, Ints
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import close_points, height_ranges, touching
from ifc2tall.idealize.geometry.pairs import connected_roots
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import LinearPart, SlabPart
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MODELLING_ERROR_M

DeckPart = SlabPart | LinearPart | Deck  # a deck stands for itself where no slab or beam marks it

PLUMB_COSINE = 0.9999  # to the vertical: such a column's footprint is its section
UPRIGHT_COSINE = 0.99  # only such a column is attached to the walls that it touches
SAME_AXIS_M = 0.0127
MIN_SECTION_OVERLAP_M = 0.0127  # for one column to stand on another
EMBEDMENT_TOLERANCE_M = 0.0532  # a column that ends this far beyond a beam or slab still ends within it


@dataclass(frozen=True, slots=True, eq=False)
class _Seats:
    """A table with a row for each column at each deck that it touches, deck by deck. Lengths are in m."""

    columns: list[LinearPart]
    decks: Ints  # (seats,)
    points: Floats  # (seats, 3): on the column's axis, at the deck's level
    distances: Floats  # (seats,): of that point along the column
    bottoms: Floats  # (seats,): of the column, as are the next three
    tops: Floats
    radii: Floats
    areas: Floats


def connect_columns(columns: list[LinearPart], decks: list[Deck], skeleton: Skeleton, snap: float) -> None:
    """Make the columns' joints at the decks, and connect to them the beams and walls that touch the columns there."""
    deck_parts: list[DeckPart] = []
    part_counts = []
    for deck in decks:
        of_deck: list[DeckPart] = [*deck.members, *deck.lintels] if deck.members else [deck]
        deck_parts += of_deck
        part_counts.append(len(of_deck))
    deck_of_part = np.repeat(np.arange(len(decks)), part_counts)
    levels = np.array([deck.level for deck in decks])
    contact_columns, contact_parts = _find_contacts(columns, deck_parts, levels[deck_of_part], snap).T
    if not len(contact_columns):
        return

    # All the contacts of one column with one deck make one seat.
    codes = deck_of_part[contact_parts] * len(columns) + contact_columns
    seat_codes, contact_seats = np.unique(codes, return_inverse=True)
    seat_decks, seat_columns = np.divmod(seat_codes, len(columns))
    seats = _make_seats(columns, seat_columns, seat_decks, levels)
    joints = _add_joints(seats, skeleton)
    _mark_embedded_ends(seats, contact_seats, height_ranges(deck_parts)[contact_parts])
    _join_beams(deck_parts, contact_parts, joints[contact_seats], skeleton)

    deck_starts = np.searchsorted(seats.decks, range(len(decks) + 1))
    for deck, (start, stop) in zip(decks, pairwise(deck_starts), strict=True):
        deck_joints = joints[start:stop].tolist()
        deck.column_joints = sorted(set(deck_joints))
        if deck.level in skeleton.edges:
            columns_and_joints = zip(seats.columns[start:stop], deck_joints, strict=True)
            joint_of = dict(sorted(columns_and_joints, key=lambda pair: pair[1]))
            _attach_to_walls(joint_of, deck.level, skeleton, snap)


def _find_contacts(columns: list[LinearPart], deck_parts: list[DeckPart], levels: Floats, snap: float) -> Ints:
    """Return the indices (contacts, 2) of each column and each deck part that it touches. `levels` are the parts'.

    A sloping column has a long footprint, of which only the piece at the part's level counts.
    """
    pairs = touching(columns, deck_parts, snap, LEVEL_TOLERANCE_M)
    is_plumb = np.array([column.heading[2] > PLUMB_COSINE for column in columns], dtype=bool)
    is_contact = is_plumb[pairs[:, 0]]
    for row in np.flatnonzero(~is_contact).tolist():
        i, j = pairs[row].tolist()
        is_contact[row] = _passes_through(columns[i], deck_parts[j], float(levels[j]), snap)
    return np.compress(is_contact, pairs, axis=0)


def _axis_at(column: LinearPart, z: float) -> XY:
    """Return the point in plan at which a column's axis passes an elevation."""
    distance = (z - column.shape.start[2]) / column.heading[2]
    x, y, _ = column.point(distance)
    return x, y


def _passes_through(column: LinearPart, part: DeckPart, level: float, snap: float) -> bool:
    """Return whether a sloping column touches a deck part, between that part's soffit and its level."""
    reach = (math.sqrt(2) * column.radius + snap) / column.heading[2]
    axis = shapely.LineString([_axis_at(column, level), _axis_at(column, part.bottom - 1e-3)])
    return bool(part.footprint.dwithin(axis, reach))


def _make_seats(columns: list[LinearPart], indices: Ints, decks: Ints, levels: Floats) -> _Seats:
    """Return the seats of the columns with these indices at these decks. `levels` are those of all decks."""
    starts = float_rows([column.shape.start for column in columns], 3)[indices]
    headings = float_rows([column.heading for column in columns], 3)[indices]
    sizes = [(column.bottom, column.top, column.radius, column.shape.section.area) for column in columns]
    bottoms, tops, radii, areas = float_rows(sizes, 4)[indices].T
    distances = (levels[decks] - starts[:, 2]) / headings[:, 2]
    in_plan = starts[:, :2] + distances[:, None] * headings[:, :2]
    return _Seats(
        columns=[columns[index] for index in indices.tolist()],
        decks=decks,
        points=np.column_stack([in_plan, levels[decks]]),
        distances=distances,
        bottoms=bottoms,
        tops=tops,
        radii=radii,
        areas=areas,
    )


def _add_joints(seats: _Seats, skeleton: Skeleton) -> Ints:
    """Make one joint for each stack of columns at a deck, and return the joint of each seat.

    The joint is on the axis of the lowest column, and among equals on that of the largest.
    """
    stacks = connected_roots(len(seats.columns), _stacked_pairs(seats))
    lowest_bottoms = np.full(len(stacks), np.inf)
    np.minimum.at(lowest_bottoms, stacks, seats.bottoms)
    starts_higher = seats.bottoms > lowest_bottoms[stacks] + EMBEDMENT_TOLERANCE_M
    order = np.lexsort((-seats.areas.round(4), starts_higher, stacks))
    is_lowest = np.diff(stacks[order], prepend=-1) > 0
    joints = np.empty_like(stacks)
    joints[order] = len(skeleton.coordinates) + np.cumsum(is_lowest) - 1
    skeleton.coordinates += [(x, y, z) for x, y, z in seats.points[order[is_lowest]].tolist()]
    for column, joint, distance in zip(seats.columns, joints.tolist(), seats.distances.tolist(), strict=True):
        column.stations[joint] = distance
        skeleton.columns_at[joint].append(column)
    return joints


def _stacked_pairs(seats: _Seats) -> Ints:
    """Return the indices (pairs, 2) of the seats at one deck whose columns stand on each other."""
    reach = max(2 * seats.radii.max(), SAME_AXIS_M)
    in_plan = seats.points[:, :2]
    deck_spacing = 4 * (np.ptp(in_plan) + reach)  # so far apart that one search treats each deck by itself
    points = np.column_stack([in_plan, seats.decks * deck_spacing])
    i, j, gaps = close_points(points, points, reach)
    pairs = np.column_stack([i, j])[i < j]
    is_stacked = gaps[i < j] < SAME_AXIS_M
    for row in np.flatnonzero(~is_stacked).tolist():
        a, b = pairs[row].tolist()
        point_a = tuple(seats.points[a].tolist())
        point_b = tuple(seats.points[b].tolist())
        is_stacked[row] = _sections_overlap(seats.columns[a], seats.columns[b], point_a, point_b)
    return np.asarray(pairs[is_stacked])


def _sections_overlap(a: LinearPart, b: LinearPart, point_a: plan.PlanPoint, point_b: plan.PlanPoint) -> bool:
    """Return whether the sections of two columns, centred at these points, overlap enough to share a joint.

    Of columns that stand side by side in one storey, one must have its axis inside the other.
    """
    heading = plan.direction(point_a, point_b)
    to_face_a = a.distance_to_face(heading)
    to_face_b = b.distance_to_face(heading)
    gap = plan.gap(point_a, point_b)
    shared_height = min(a.top, b.top) - max(a.bottom, b.bottom)
    if shared_height > 2 * LEVEL_TOLERANCE_M:
        return gap < max(to_face_a, to_face_b) - MODELLING_ERROR_M
    return gap < to_face_a + to_face_b - MIN_SECTION_OVERLAP_M


def _mark_embedded_ends(seats: _Seats, contact_seats: Ints, part_heights: Floats) -> None:
    """Mark each end of a column that lies within the depth of a beam or slab, however deep, as ending at that deck.

    Args:
        seats: All seats.
        contact_seats: (contacts,) the seat of each contact.
        part_heights: (contacts, 2) the bottom and top of each contact's deck part.
    """
    bottoms = seats.bottoms[contact_seats]
    tops = seats.tops[contact_seats]
    levels = seats.points[contact_seats, 2]
    part_bottoms, part_tops = part_heights.T
    holds_foot = (part_bottoms - EMBEDMENT_TOLERANCE_M <= bottoms) & (bottoms <= levels)
    holds_head = (levels <= tops) & (tops <= part_tops + EMBEDMENT_TOLERANCE_M)
    feet, heads = np.zeros((2, len(seats.columns)), dtype=bool)
    feet[contact_seats[holds_foot]] = True
    heads[contact_seats[holds_head]] = True
    for column, foot, head in zip(seats.columns, feet.tolist(), heads.tolist(), strict=True):
        column.embedded = column.embedded[0] or foot, column.embedded[1] or head


def _join_beams(deck_parts: list[DeckPart], contact_parts: Ints, contact_joints: Ints, skeleton: Skeleton) -> None:
    """Connect each contact's deck part, if it is a beam, to that contact's joint."""
    codes = contact_parts * len(skeleton.coordinates) + contact_joints
    _, firsts = np.unique(codes, return_index=True)
    firsts.sort()  # a beam meets its joints in the order of the columns
    for index, joint in zip(contact_parts[firsts].tolist(), contact_joints[firsts].tolist(), strict=True):
        part = deck_parts[index]
        if isinstance(part, LinearPart):
            skeleton.join(part, joint)


def _attach_to_walls(joint_of: dict[LinearPart, int], level: float, skeleton: Skeleton, snap: float) -> None:
    """Attach the joint of each upright column at a level to the edges of the walls that the column touches."""
    columns = [column for column in joint_of if column.heading[2] > UPRIGHT_COSINE]
    footprints = [column.footprint for column in columns]
    moves_with: dict[int, set[int]] = defaultdict(set)  # for a column's joint, the nearby joints of its walls
    for index, edge in skeleton.edges_near(footprints, [level], snap):
        column = columns[index]
        joint = joint_of[column]
        # At a corner one wall is enough: the other moves with it there.
        if joint in edge.attached or not moves_with[joint].isdisjoint(edge.joints):
            continue
        edge.attached.append(joint)
        reach = column.radius + edge.pier.overall_thickness + snap
        for wall_joint in edge.joints:
            if plan.gap(skeleton.coordinates[wall_joint], skeleton.coordinates[joint]) < reach:
                moves_with[joint].add(wall_joint)
