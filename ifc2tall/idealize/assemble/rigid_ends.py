"""How much of a member is rigid within the joint at a column."""

import math

import numpy as np

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.stations import Stations
from ifc2tall.idealize.geometry.pairs import matches
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.model.building import Role

YIELDING = 0.3  # a member bends for this share of its depth beyond the joint's face (NBR 6118, 14.6.2.1)


def rigid_lengths(sticks: list[LinearPart], headings: Floats, stations: Stations, skeleton: Skeleton) -> Floats:
    """(rows, 2): of the bar that starts at each station, and of the one that ends there."""
    owners, column = stations.sticks, Role.COLUMN
    is_held = skeleton.marked(skeleton.seats)[stations.joints] & ~np.array([s.pinned for s in sticks], bool)[owners]
    of_beams = np.flatnonzero(is_held & np.array([stick.is_level for stick in sticks], bool)[owners])
    of_columns = np.flatnonzero(is_held & np.array([stick.role is column for stick in sticks], bool)[owners])
    beams = stations.joints[of_beams], headings[owners[of_beams], :2]
    depths = np.array([stick.shape.section.depth for stick in sticks])[owners[of_beams]]
    lengths = np.zeros((len(owners), 2))
    lengths[of_beams] = (_to_faces(*beams, skeleton) - YIELDING * depths)[:, None]

    numbers, which = np.unique(owners[of_columns], return_inverse=True)
    columns = _sections([sticks[number] for number in numbers.tolist()])[which]
    heights = _joint_heights(stations.joints[of_columns], columns[:, :2], *beams, depths)
    # The joint is at the top of the beams, so both halves of its height go to the column below.
    lengths[of_columns, 1] = heights - 2 * YIELDING * columns[:, 2:].max(axis=1)
    return np.maximum(lengths, 0.0)


def _sections(columns: list[LinearPart]) -> Floats:
    """(columns, 4): the z axis in plan, the width and the depth."""
    shapes = [column.shape for column in columns]
    return float_rows([(s.z_axis[0], s.z_axis[1], s.section.width, s.section.depth) for s in shapes], 4)


def _to_faces(joints: Ints, headings: Floats, skeleton: Skeleton) -> Floats:
    """`LinearPart.to_face` for all beams at once, of the column at each one's joint that is thinnest that way."""
    seats = np.repeat(np.fromiter(skeleton.seats, np.int64), [len(columns) for columns in skeleton.seats.values()])
    x, y, width, depth = _sections([column for columns in skeleton.seats.values() for column in columns]).T
    size = np.maximum(np.hypot(x, y), 1e-300)
    beam, seat = matches(joints, seats)
    x, y, width, depth, (dx, dy) = (x / size)[seat], (y / size)[seat], width[seat], depth[seat], headings[beam].T
    along_y, along_z = np.maximum(abs(dx * y - dy * x), 1e-9), np.maximum(abs(dx * x + dy * y), 1e-9)
    faces = np.full(len(joints), np.inf)
    np.minimum.at(faces, beam, np.minimum(np.minimum(width / along_y, depth / along_z), np.maximum(width, depth)) / 2)
    return faces


def _joint_heights(joints: Ints, z_axes: Floats, beam_joints: Ints, headings: Floats, depths: Floats) -> Floats:
    """One length serves a column for both directions of bending, so the one with the shallower beams decides."""
    column, beam = matches(joints, beam_joints)
    is_across = abs(headings[beam, 0] * z_axes[column, 1] - headings[beam, 1] * z_axes[column, 0]) > math.sqrt(0.5)
    deepest = np.zeros(2 * len(joints))
    np.maximum.at(deepest, 2 * column + is_across, depths[beam])
    return np.minimum(deepest[::2], deepest[1::2])
