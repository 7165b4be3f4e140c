"""Find the rigid end zones of beams and columns within their joints, after NBR 6118, 14.6.2.1.

A member is rigid from the centre of the joint to 0.3 of its own depth short of the joint's face.
"""

import math

import numpy as np

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.stations import Stations
from ifc2tall.idealize.geometry.pairs import equal_pairs
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.model.building import Role

FLEXIBLE_DEPTH_SHARE = 0.3  # a member bends for this share of its depth inside the joint's face
_DIAGONAL_SINES = math.sin(math.radians(43.7)), math.sin(math.radians(46.3))  # such a beam serves both directions


def rigid_lengths(members: list[LinearPart], headings: Floats, stations: Stations, skeleton: Skeleton) -> Floats:
    """Return the rigid lengths of the bars at each station. Only members that are not pinned have any, at columns.

    Args:
        members: The frame members.
        headings: (members, 3) the unit vectors along their axes.
        stations: The table of their joints.
        skeleton: It tells which columns are at each joint.

    Returns:
        (rows, 2), in m: for the bar that starts at each station, and for the one that ends there.
    """
    owners = stations.members
    is_pinned = np.array([member.pinned for member in members], dtype=bool)
    is_beam = np.array([member.is_level for member in members], dtype=bool)
    is_column = np.array([member.role is Role.COLUMN for member in members], dtype=bool)
    depths = np.array([member.shape.section.depth for member in members])
    is_rigid = skeleton.joint_mask(skeleton.columns_at)[stations.joints] & ~is_pinned[owners]
    lengths = np.zeros((len(owners), 2))

    beam_rows = np.flatnonzero(is_rigid & is_beam[owners])
    beam_joints = stations.joints[beam_rows]
    beam_headings = headings[owners[beam_rows], :2]
    beam_depths = depths[owners[beam_rows]]
    to_faces = _distances_to_faces(beam_joints, beam_headings, skeleton)
    lengths[beam_rows] = (to_faces - FLEXIBLE_DEPTH_SHARE * beam_depths)[:, None]

    column_rows = np.flatnonzero(is_rigid & is_column[owners])
    distinct, inverse = np.unique(owners[column_rows], return_inverse=True)
    sections = _section_table([members[index] for index in distinct.tolist()])[inverse]
    z_axes = sections[:, :2]
    column_depths = sections[:, 2:].max(axis=1)
    heights = _joint_heights(stations.joints[column_rows], z_axes, beam_joints, beam_headings, beam_depths)
    # The joint is at the top of the beams, so both halves of its height go to the column below.
    lengths[column_rows, 1] = heights - 2 * FLEXIBLE_DEPTH_SHARE * column_depths
    return np.maximum(lengths, 0.0)


def _section_table(columns: list[LinearPart]) -> Floats:
    """Return (columns, 4): the x and y components of each section's z axis, its width and its depth."""
    rows = []
    for column in columns:
        x, y, _ = column.shape.z_axis
        section = column.shape.section
        rows.append((x, y, section.width, section.depth))
    return float_rows(rows, 4)


def _distances_to_faces(joints: Ints, headings: Floats, skeleton: Skeleton) -> Floats:
    """Return, for beams at these joints with these headings (n, 2), the distance to the nearest face of a column there.

    This is `LinearPart.distance_to_face` for all of them at once.
    """
    columns = [column for at_joint in skeleton.columns_at.values() for column in at_joint]
    column_counts = [len(at_joint) for at_joint in skeleton.columns_at.values()]
    column_joints = np.repeat(np.fromiter(skeleton.columns_at, np.int64), column_counts)
    beam, column = equal_pairs(joints, column_joints)

    z_x, z_y, width, depth = _section_table(columns)[column].T
    norm = np.maximum(np.hypot(z_x, z_y), 1e-300)
    z_x = z_x / norm
    z_y = z_y / norm
    dx, dy = headings[beam].T
    along_y = np.maximum(abs(dx * z_y - dy * z_x), 1e-9)
    along_z = np.maximum(abs(dx * z_x + dy * z_y), 1e-9)
    chords = np.minimum(width / along_y, depth / along_z)
    chords = np.minimum(chords, np.maximum(width, depth))
    distances = np.full(len(joints), np.inf)
    np.minimum.at(distances, beam, chords / 2)
    return distances


def _joint_heights(joints: Ints, z_axes: Floats, beam_joints: Ints, headings: Floats, depths: Floats) -> Floats:
    """Return the height of the joint zone for columns at these joints, whose sections have these z axes (n, 2).

    Each of a column's two directions has the depth of its deepest beam. One rigid length serves both, so the
    smaller of the two decides.
    """
    column, beam = equal_pairs(joints, beam_joints)
    dx, dy = headings[beam].T
    z_x, z_y = z_axes[column].T
    sines = abs(dx * z_y - dy * z_x)  # of the angle from the z axis
    deepest = np.zeros(2 * len(joints))
    for direction, is_along in enumerate((sines < _DIAGONAL_SINES[1], sines > _DIAGONAL_SINES[0])):
        np.maximum.at(deepest, 2 * column[is_along] + direction, depths[beam[is_along]])
    return np.minimum(deepest[::2], deepest[1::2])
