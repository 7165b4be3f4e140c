"""A column's design forces under each combination, with the minimum moments and local second order.

Both axes take their greatest moment at once, so that one check covers both ends and the section between them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.design.bars import MY, VY, VZ, BarTable, Mask, N, T, response_of
from ifc2tall.analysis.design.runs import Lifts
from ifc2tall.codes.nbr6118 import slenderness as rules
from ifc2tall.codes.nbr6118.column_bars import thin_column_factor
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.results.analysis import Combination

_SLIGHT = 0.05  # of the end moment: transverse loads that bend a column by less do not count


@dataclass(frozen=True, slots=True, eq=False)
class ColumnForces:
    """Pairs are for bending about y and about z. Compression is positive, and nothing else is negative."""

    axial: Floats  # (columns, combinations, 2): the least and the greatest along the bar
    moments: Floats  # (columns, combinations, 2)
    shears: Floats  # (columns, combinations, 2): along z and along y
    torque: Floats  # (columns, combinations)

    def of(self, some: Ints) -> "ColumnForces":
        return ColumnForces(self.axial[some], self.moments[some], self.shears[some], self.torque[some])


def effective_lengths(table: BarTable, lifts: Lifts) -> tuple[Floats, Floats]:
    """(bars, 2): le, from joint to joint and doubled for a cantilever (15.6, 15.8.1), and the slenderness."""
    lengths = (lifts.length * np.where(lifts.cantilever, 2, 1))[lifts.of_plane].reshape(-1, 2)
    depths = np.maximum(table.sizes[:, ::-1], 1e-9)
    return lengths, rules.slenderness(lengths, depths, table.circular[:, None])


def column_forces(table: BarTable, columns: Ints, lifts: Lifts, combinations: Sequence[Combination]) -> ColumnForces:
    lift = lifts.of_plane.reshape(-1, 2)[columns]
    factor = thin_column_factor(table.sizes[columns].min(axis=1))[:, None]
    lengths, slenderness = (values[columns] for values in effective_lengths(table, lifts))
    rows = []
    for combination in combinations:
        extremes = response_of(combination).bar_extremes
        sizes = np.abs(extremes).max(axis=1)
        compression = np.maximum(lifts.greatest(np.repeat(-extremes[:, 0, N], 2)), 0.0)
        first_order = (factor * values[lift] for values in (compression, *_first_order(lifts, combination, sizes)))
        moments = _design_moments(table, columns, lifts.cantilever[lift], lengths, slenderness, *first_order)
        axial, shears = -extremes[columns, ::-1, N], sizes[columns][:, [VZ, VY]]
        rows.append((factor * axial, moments, factor * shears, factor[:, 0] * sizes[columns, T]))
    return ColumnForces(*(np.stack(values, axis=1) for values in zip(*rows, strict=True)))


def _first_order(lifts: Lifts, combination: Combination, sizes: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """For each lift: MA, MB, the greatest moment anywhere, and about how much of that transverse loads may cause.

    They hold the building's sway, which for the column itself is of first order (15.7.4).
    """
    bars, about = np.divmod(lifts.planes, 2)
    foot, head = response_of(combination).bar_forces[bars, 2 * lifts.ends, MY + about].T
    larger, smaller = np.maximum(abs(foot), abs(head)), np.minimum(abs(foot), abs(head))
    smaller *= np.where((foot * head > 0) == lifts.same_sense, 1, -1)
    # Without P-δ, only a load between the ends makes the moment's slope differ from that of its chord.
    linear = combination.first_order
    foot, head = linear.bar_forces[bars, 2 * lifts.ends, MY + about].T
    chord = np.abs(foot - np.where(lifts.same_sense, head, -head))
    steepest = lifts.greatest(np.abs(linear.bar_extremes[:, :, [VZ, VY]]).max(axis=1)) * lifts.length
    return larger, smaller, lifts.greatest(sizes[:, MY:]), np.abs(steepest - chord) / 4


def _design_moments(
    table: BarTable,
    columns: Ints,
    cantilever: Mask,
    lengths: Floats,
    slenderness: Floats,
    *forces: Floats,
) -> Floats:
    axial, larger, smaller, greatest, transverse = forces
    depth, circular = table.sizes[columns, ::-1], table.circular[columns, None]
    area = depth.prod(axis=1, keepdims=True) * np.where(circular, np.pi / 4, 1)
    minimum = rules.minimum_moment(axial, depth)
    loaded = transverse > _SLIGHT * larger
    larger = np.where(loaded, greatest, larger)
    alpha, first = rules.alpha_b(larger, smaller, minimum, cantilever, loaded), np.maximum(larger, minimum)
    total = np.maximum(
        rules.by_curvature(axial, first, alpha, lengths, depth, area, table.fck[columns, None]),
        np.where(circular, 0.0, rules.by_stiffness(axial, first, alpha, lengths, depth)),
    )
    slender = slenderness > rules.limit_slenderness(axial, larger, depth, alpha)
    return np.maximum(np.where(slender, total, first), greatest)
