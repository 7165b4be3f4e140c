"""Columns get a joint at each deck that they touch. The one above, the beams around and a wall beside share it."""

import math
from collections import defaultdict

import numpy as np
import shapely

from ifc2tall.idealize import plan
from ifc2tall.idealize.contact import plan_pairs, touching
from ifc2tall.idealize.decks import Deck
from ifc2tall.idealize.links import groups
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, Plate, Stick
from ifc2tall.idealize.skeleton import Skeleton
from ifc2tall.model.geometry import XYZ

Member = Plate | Stick | Deck  # a deck itself, where no slab or beam marks it


def connect_columns(columns: list[Stick], decks: list[Deck], skeleton: Skeleton, snap: float) -> None:
    owners: list[tuple[Member, Deck]] = [
        (member, deck) for deck in decks for member in ([*deck.members, *deck.lintels] if deck.members else [deck])
    ]
    touched: dict[Deck, dict[Stick, list[Member]]] = defaultdict(lambda: defaultdict(list))
    for i, j in touching(columns, [member for member, _ in owners], snap, LEVEL_TOLERANCE).tolist():
        member, deck = owners[j]
        if _passes(columns[i], member, deck.level, snap):
            touched[deck][columns[i]].append(member)
    for deck in decks:
        joints = _seat(list(touched[deck]), deck.level, skeleton)
        deck.seats = list(dict.fromkeys(joints.values()))
        for column, members in touched[deck].items():
            _embed(column, members, deck.level)
            for member in members:
                if isinstance(member, Stick):
                    skeleton.join(member, joints[column])
        _tie_to_walls(joints, deck.level, skeleton, snap)


def _at(column: Stick, level: float) -> XYZ:
    x, y, _ = column.point((level - column.shape.start[2]) / column.heading[2])
    return x, y, level


def _passes(column: Stick, member: Member, level: float, snap: float) -> bool:
    """A sloping column's footprint is long, and only the part of it at this level counts."""
    if column.heading[2] > 0.9999:
        return True
    reach = (math.sqrt(2) * column.radius + snap) / column.heading[2]
    line = shapely.LineString([_at(column, level)[:2], _at(column, member.bottom - 1e-3)[:2]])
    return bool(member.footprint.dwithin(line, reach))


def _seat(columns: list[Stick], level: float, skeleton: Skeleton) -> dict[Stick, int]:
    """One joint for the columns that stand on each other here, on the axis of the lowest."""
    if not columns:
        return {}
    points = [_at(column, level) for column in columns]
    spots = list(np.asarray(shapely.points(points)))
    near = plan_pairs(spots, spots, 2.9 * max(column.radius for column in columns)).tolist()
    links = [(i, j) for i, j in near if i < j and _are_stacked(columns[i], columns[j], points[i], points[j])]
    joints = {}
    for stack in groups(range(len(columns)), links):
        lowest = min(stack, key=lambda n: (round(columns[n].bottom, 2), -round(columns[n].shape.section.area, 4)))
        joint = skeleton.add_joint(points[lowest])
        for n in stack:
            columns[n].stations[joint] = columns[n].distance_to(points[n])
            skeleton.seats[joint].append(columns[n])
            joints[columns[n]] = joint
    return joints


def _are_stacked(a: Stick, b: Stick, at_a: XYZ, at_b: XYZ) -> bool:
    distance = plan.gap(at_a, at_b)
    if distance < 0.01:
        return True
    heading = plan.direction(at_a, at_b)
    faces = a.to_face(heading), b.to_face(heading)
    side_by_side = min(a.top, b.top) - max(a.bottom, b.bottom) > 2 * LEVEL_TOLERANCE
    return distance < (max(faces) if side_by_side else sum(faces) - 0.01)


def _embed(column: Stick, members: list[Member], level: float) -> None:
    """An end that lies within the depth of a beam, however deep, ends at that deck."""
    bottom, top = min([member.bottom for member in members]), max([member.top for member in members])
    column.embedded = (
        column.embedded[0] or bottom - 0.05 <= column.bottom <= level,
        column.embedded[1] or level <= column.top <= top + 0.05,
    )


def _tie_to_walls(joints: dict[Stick, int], level: float, skeleton: Skeleton, snap: float) -> None:
    upright = [column for column in joints if column.heading[2] > 0.99]
    held: dict[int, set[int]] = defaultdict(set)
    for i, edge in skeleton.edges_near([column.footprint for column in upright], [level], snap):
        joint = joints[upright[i]]
        # At a corner one wall is enough: the other moves with it there.
        if joint not in edge.attached and not held[joint].intersection(edge.joints):
            edge.attached.append(joint)
            reach = upright[i].radius + edge.pier.breadth + snap
            held[joint].update(n for n in edge.joints if plan.gap(skeleton.places[n], skeleton.places[joint]) < reach)
