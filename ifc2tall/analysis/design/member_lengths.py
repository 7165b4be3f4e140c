"""Beams' spans and columns' unbraced lengths, each of which may consist of several bars.

Bar i has the ends 2i and 2i + 1. It also has the bending planes 2i, for bending about its y, and 2i + 1, about its z.
"""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.design.bars import BEAMS, BarTable, Mask
from ifc2tall.common.components import component_labels
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import COLUMNS

_COLLINEAR_COSINE = np.cos(np.radians(15))
_MIN_RESTRAINT = np.cos(np.radians(60)) ** 2  # a member braces a joint in the directions within this angle of its own


@dataclass(frozen=True, slots=True, eq=False)
class BeamSpans:
    """The span that each bar is part of. Only the entries for beams mean anything."""

    length: Floats  # (bars,) in m, between the columns, walls or supports under it
    cantilever: Mask  # (bars,)


@dataclass(frozen=True, slots=True, eq=False)
class UnbracedLengths:
    """The segments of column between the joints that brace them sideways. Each bending plane is in one segment."""

    segment_of_plane: Ints  # (2·bars,)
    length: Floats  # (segments,) in m
    cantilever: Mask  # (segments,) whether an end is not braced
    planes: Ints  # (segments, 2) the bending plane at the bottom and that at the top
    ends: Ints  # (segments, 2) which end of that plane's bar is there, 0 or 1
    same_sense: Mask  # (segments,) whether moments of one sign bend those two planes the same way

    def greatest(self, by_plane: Floats) -> Floats:
        """Return each segment's greatest value, from (bars, 2) values by bending plane."""
        greatest = np.full(len(self.length), -np.inf)
        np.maximum.at(greatest, self.segment_of_plane, by_plane.ravel())
        return greatest


def find_beam_spans(table: BarTable) -> BeamSpans:
    """Join the beams that continue one another through joints that have no column, wall or support under them."""
    arrays = table.arrays
    upper_ends = arrays.bar_ends[:, :, 2].argmax(axis=1)
    upper_joints = np.take_along_axis(arrays.bar_joints, upper_ends[:, None], 1)[:, 0]
    wall_tops = [joint for panel in arrays.building.panels for joint in (*panel.top, *panel.on_top)]
    column_tops = upper_joints[table.has_role(*COLUMNS)]
    is_supported = _joint_mask(table, column_tops, arrays.supports, np.array(wall_tops, dtype=np.int64))

    joint_of_end = arrays.bar_joints.ravel()
    first, second = _continuing_ends(table, table.has_role(*BEAMS))
    continues = ~is_supported[joint_of_end[first]]
    span_of_bar = component_labels(len(table.roles), np.column_stack([first, second])[continues] // 2)

    bars_at_joint = np.bincount(joint_of_end, minlength=len(is_supported))
    is_free_tip = (bars_at_joint == 1) & ~_joints_on_walls(table) & ~is_supported
    free_tips = np.bincount(span_of_bar, is_free_tip[arrays.bar_joints].any(axis=1))
    lengths = np.bincount(span_of_bar, arrays.bar_lengths).astype(float)
    return BeamSpans(length=lengths[span_of_bar], cantilever=free_tips[span_of_bar] > 0)


def find_unbraced_lengths(table: BarTable, spans: BeamSpans) -> UnbracedLengths:
    """Join, in each bending plane, the columns that continue one another through joints that are free to sway."""
    arrays = table.arrays
    is_column = table.has_role(*COLUMNS)
    deflections = table.axes[:, [2, 1]].reshape(-1, 3)  # the direction in which each plane deflects
    restraints = _joint_restraints(table, ~is_column & ~spans.cantilever)

    def is_unbraced(planes: Ints, ends: Ints) -> Mask:
        """Return whether the joint at this end (0 or 1) of each plane's bar can move as the plane deflects."""
        restraint = restraints[arrays.bar_joints[planes // 2, ends]]
        along_deflection = np.einsum("...i,...ij,...j", deflections[planes], restraint, deflections[planes])
        return np.asarray(along_deflection < _MIN_RESTRAINT)

    # Both planes of a bar continue into that plane of the next bar which deflects most nearly the same way.
    first, second = np.repeat(_continuing_ends(table, is_column), 2, axis=1)
    planes = first // 2 * 2 + np.arange(len(first)) % 2
    next_planes = second // 2 * 2
    cosines = np.sum(deflections[planes] * deflections[next_planes], axis=1)
    next_planes += np.abs(cosines) < np.sqrt(0.5)
    continues = is_unbraced(planes, first % 2)
    segment_of_plane = component_labels(len(deflections), np.column_stack([planes, next_planes])[continues])

    end_planes, ends = _lowest_and_highest_ends(table, segment_of_plane)
    signs = np.where(end_planes % 2, -1, 1)  # my bends towards z, and mz away from y
    senses = deflections[end_planes] * signs[:, :, None]
    return UnbracedLengths(
        segment_of_plane=segment_of_plane,
        length=np.bincount(segment_of_plane, np.repeat(arrays.bar_lengths, 2)).astype(float),
        cantilever=np.asarray(is_unbraced(end_planes, ends).any(axis=1)),
        planes=end_planes,
        ends=ends,
        same_sense=senses.prod(axis=1).sum(axis=1) > 0,
    )


def _lowest_and_highest_ends(table: BarTable, segment_of_plane: Ints) -> tuple[Ints, Ints]:
    """Return the (segments, 2) planes at the bottom and the top of each segment, and which end of their bar it is."""
    segments = np.repeat(segment_of_plane, 2)  # for both ends of each plane
    elevations = np.repeat(table.arrays.bar_ends[:, :, 2], 2, axis=0).ravel()
    order = np.lexsort([elevations, segments])
    counts = np.bincount(segments)
    stops = np.cumsum(counts)
    planes, ends = np.divmod(order[np.column_stack([stops - counts, stops - 1])], 2)
    return planes, ends


def _joint_restraints(table: BarTable, is_bracing: Mask) -> Floats:
    """Return (joints, 3, 3) matrices R, such that v·R·v says how squarely a joint is braced in the direction v.

    Supports, walls and floors brace it in all directions, and each bracing bar along its own axis.
    """
    arrays = table.arrays
    is_fixed = _joint_mask(table, arrays.supports) | _joints_on_walls(table) | (arrays.joint_floors >= 0)
    restraints = is_fixed[:, None, None] * np.eye(3)
    axes = table.axes[is_bracing, 0]
    along_axes = axes[:, :, None] * axes[:, None]
    np.add.at(restraints, arrays.bar_joints[is_bracing], along_axes[:, None])
    return np.asarray(restraints)


def _joints_on_walls(table: BarTable) -> Mask:
    """Return whether each joint is a corner of a wall panel, or lies on its top or bottom edge."""
    arrays = table.arrays
    on_edges = [joint for panel in arrays.building.panels for joint in (*panel.on_bottom, *panel.on_top)]
    return _joint_mask(table, arrays.panel_joints.ravel(), np.array(on_edges, dtype=np.int64))


def _joint_mask(table: BarTable, *joints: Ints) -> Mask:
    """Return whether each of the building's joints is in one of these arrays."""
    return np.bincount(np.concatenate(joints), minlength=len(table.arrays.points)) > 0


def _continuing_ends(table: BarTable, among: Mask) -> Ints:
    """Return the (2, n) pairs of ends of these bars that meet in line, or that are the only two at their joint."""
    joint_of_end = table.arrays.bar_joints.ravel()
    ends = np.flatnonzero(np.repeat(among, 2))
    ends = ends[np.argsort(joint_of_end[ends], kind="stable")]
    joints = joint_of_end[ends]
    outwards = table.axes[ends // 2, 0] * np.where(ends % 2, 1, -1)[:, None]
    ends_at_joint = np.bincount(joints, minlength=1)

    # The ends at one joint are neighbours in this order, so small gaps reach all their pairs.
    pairs = [np.zeros((2, 0), dtype=np.int64)]
    for gap in range(1, ends_at_joint.max()):
        meet = joints[:-gap] == joints[gap:]
        in_line = np.sum(outwards[:-gap] * outwards[gap:], axis=1) < -_COLLINEAR_COSINE
        are_only_two = ends_at_joint[joints[:-gap]] == 2
        candidates = np.stack([ends[:-gap], ends[gap:]])
        pairs.append(candidates[:, meet & (in_line | are_only_two)])
    return np.hstack(pairs)
