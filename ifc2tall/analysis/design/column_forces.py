"""A column's design forces under each combination, with the minimum moments and local second order.

Both axes take their greatest moment at once, so that one check covers both ends and the section between them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ifc2tall.analysis.design.bars import MY, VY, VZ, BarTable, Mask, N, T, design_response
from ifc2tall.analysis.design.member_lengths import UnbracedLengths
from ifc2tall.codes.nbr6118 import slenderness as rules
from ifc2tall.codes.nbr6118.column_bars import thin_column_factor
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.results.analysis import Combination

_NEGLIGIBLE_TRANSVERSE_SHARE = 0.05  # of the end moment: transverse loads that bend a column by less do not count


@dataclass(frozen=True, slots=True, eq=False)
class ColumnForces:
    """Design forces in N and N·m. Compression is positive, and nothing else is negative."""

    axial: Floats  # (columns, combinations, 2) the least and the greatest along the bar
    moments: Floats  # (columns, combinations, 2) about y and about z
    shears: Floats  # (columns, combinations, 2) along z and along y, so that they go with those moments
    torque: Floats  # (columns, combinations)

    def select(self, rows: Ints) -> "ColumnForces":
        """Return the forces of some of the columns."""
        return ColumnForces(self.axial[rows], self.moments[rows], self.shears[rows], self.torque[rows])


class _SegmentForces(NamedTuple):
    """The forces on unbraced lengths under one combination, before local second order.

    They hold the building's sway, which for the column itself is of first order (15.7.4).
    """

    compression: Floats
    larger_end_moment: Floats  # MA, not negative
    smaller_end_moment: Floats  # MB, positive in single curvature
    greatest_moment: Floats  # anywhere along it
    transverse_moment: Floats  # about how much of that comes from loads between the ends


def effective_lengths(table: BarTable, unbraced: UnbracedLengths) -> tuple[Floats, Floats]:
    """Return the (bars, 2) effective lengths in m and the slenderness, for bending about y and about z.

    An effective length runs from joint to joint, and is doubled for a cantilever (15.6, 15.8.1).
    """
    by_segment = unbraced.length * np.where(unbraced.cantilever, 2, 1)
    lengths = by_segment[unbraced.segment_of_plane].reshape(-1, 2)
    depths = np.maximum(table.sizes[:, ::-1], 1e-9)
    return lengths, rules.slenderness(lengths, depths, table.circular[:, None])


def column_forces(
    table: BarTable, columns: Ints, unbraced: UnbracedLengths, combinations: Sequence[Combination]
) -> ColumnForces:
    """Return these columns' design forces, raised by γn where they are thin."""
    segments = unbraced.segment_of_plane.reshape(-1, 2)[columns]
    is_cantilever = unbraced.cantilever[segments]
    gamma_n = thin_column_factor(table.sizes[columns].min(axis=1))[:, None]
    all_lengths, all_slenderness = effective_lengths(table, unbraced)
    lengths = all_lengths[columns]
    slenderness = all_slenderness[columns]

    axial = []
    moments = []
    shears = []
    torques = []
    for combination in combinations:
        extremes = design_response(combination).bar_extremes
        sizes = np.abs(extremes).max(axis=1)
        by_segment = _segment_forces(unbraced, combination, -extremes[:, 0, N], sizes[:, MY:])
        by_column = _SegmentForces(*(gamma_n * values[segments] for values in by_segment))
        moments.append(_design_moments(table, columns, is_cantilever, lengths, slenderness, by_column))
        axial.append(gamma_n * -extremes[columns, ::-1, N])
        shears.append(gamma_n * sizes[columns][:, [VZ, VY]])
        torques.append(gamma_n[:, 0] * sizes[columns, T])
    return ColumnForces(
        axial=np.stack(axial, axis=1),
        moments=np.stack(moments, axis=1),
        shears=np.stack(shears, axis=1),
        torque=np.stack(torques, axis=1),
    )


def _segment_forces(
    unbraced: UnbracedLengths, combination: Combination, bar_compression: Floats, bar_moments: Floats
) -> _SegmentForces:
    """Return the (segments,) forces, from each bar's greatest compression and its (bars, 2) greatest moments."""
    bars, axes = np.divmod(unbraced.planes, 2)
    at_ends = (bars, 2 * unbraced.ends, MY + axes)  # a bar's forces are at its start, middle and end
    bottom, top = design_response(combination).bar_forces[at_ends].T
    in_single_curvature = (bottom * top > 0) == unbraced.same_sense
    smaller = np.minimum(abs(bottom), abs(top)) * np.where(in_single_curvature, 1, -1)

    # Without P-δ, only a load between the ends makes the moment's slope differ from that of its chord.
    linear = combination.first_order
    linear_bottom, linear_top = linear.bar_forces[at_ends].T
    change_along_chord = np.abs(linear_bottom - np.where(unbraced.same_sense, linear_top, -linear_top))
    greatest_shears = np.abs(linear.bar_extremes[:, :, [VZ, VY]]).max(axis=1)
    change_at_steepest = unbraced.greatest(greatest_shears) * unbraced.length

    return _SegmentForces(
        compression=np.maximum(unbraced.greatest(np.repeat(bar_compression, 2)), 0.0),
        larger_end_moment=np.maximum(abs(bottom), abs(top)),
        smaller_end_moment=smaller,
        greatest_moment=unbraced.greatest(bar_moments),
        transverse_moment=np.abs(change_at_steepest - change_along_chord) / 4,
    )


def _design_moments(
    table: BarTable, columns: Ints, is_cantilever: Mask, lengths: Floats, slenderness: Floats, forces: _SegmentForces
) -> Floats:
    """Return the (columns, 2) design moments about y and z, by the standard column where it is slender (15.8)."""
    axial = forces.compression
    depth = table.sizes[columns, ::-1]
    circular = table.circular[columns, None]
    area = depth.prod(axis=1, keepdims=True) * np.where(circular, np.pi / 4, 1)
    fck = table.fck[columns, None]

    minimum = rules.minimum_moment(axial, depth)
    is_loaded = forces.transverse_moment > _NEGLIGIBLE_TRANSVERSE_SHARE * forces.larger_end_moment
    larger = np.where(is_loaded, forces.greatest_moment, forces.larger_end_moment)
    alpha = rules.alpha_b(larger, forces.smaller_end_moment, minimum, is_cantilever, is_loaded)
    first_order = np.maximum(larger, minimum)

    by_curvature = rules.moment_by_curvature(axial, first_order, alpha, lengths, depth, area, fck)
    by_stiffness = np.where(circular, 0.0, rules.moment_by_stiffness(axial, first_order, alpha, lengths, depth))
    is_slender = slenderness > rules.limit_slenderness(axial, larger, depth, alpha)
    total = np.where(is_slender, np.maximum(by_curvature, by_stiffness), first_order)
    return np.maximum(total, forces.greatest_moment)
