"""The envelope of member forces: each member's least and greatest forces over all combinations."""

from collections.abc import Iterable

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.results.analysis import Analysis, Combination


def force_envelope(analysis: Analysis) -> tuple[Floats, Ints]:
    """Return each member's least and greatest section forces, and the combinations that govern them.

    The forces are of second order where there is one. A response spectrum is both added and taken away. Where
    combinations tie, the first governs.

    Returns:
        The forces, (members, 2, 6), in N and N·m: bars before wall panels, the least before the greatest, in the
        order of FORCE_NAMES. Then the index of the governing combination, in the same shape.
    """
    building = analysis.building
    combinations = analysis.combinations
    bar_values, bar_governing = _bounds(map(_bar_extremes, combinations), len(building.bars))
    panel_values, panel_governing = _bounds(map(_panel_extremes, combinations), len(building.panels))
    values = np.concatenate([bar_values, panel_values], axis=2)
    governing = np.concatenate([bar_governing, panel_governing], axis=2)
    return values.transpose(2, 0, 1), governing.transpose(2, 0, 1)


def _bounds(extremes: Iterable[Floats], member_count: int) -> tuple[Floats, Ints]:
    """Return the bounds of one (members, 2, 6) table for each combination, and the index of the table that gives each.

    Both are (2, 6, members): the members come last, as they do in the solver's memory.
    """
    shape = 2, 6, member_count
    bounds = np.empty(shape)
    bounds[0] = np.inf
    bounds[1] = -np.inf
    governing = np.zeros(shape, dtype=np.int64)
    exceeds = np.empty(shape, dtype=bool)
    for index, table in enumerate(extremes):
        least, greatest = table.transpose(1, 2, 0)
        np.less(least, bounds[0], out=exceeds[0])
        np.greater(greatest, bounds[1], out=exceeds[1])
        np.putmask(governing, exceeds, index)
        np.minimum(bounds[0], least, out=bounds[0])
        np.maximum(bounds[1], greatest, out=bounds[1])
    return bounds, governing


def _bar_extremes(combination: Combination) -> Floats:
    """Return the least and greatest forces along each bar, (bars, 2, 6)."""
    static = (combination.second_order or combination.first_order).bar_extremes
    if combination.spectral:
        return static + combination.spectral.bar_extremes  # the spectrum's extremes are minus and plus its peaks
    return static


def _panel_extremes(combination: Combination) -> Floats:
    """Return the least and greatest forces at the bottom and top of each wall panel, (panels, 2, 6)."""
    static = (combination.second_order or combination.first_order).panel_forces
    peaks = combination.spectral.panel_forces if combination.spectral else 0.0
    lower = static - peaks
    upper = static + peaks
    least = np.minimum(lower[:, 0], lower[:, 1])
    greatest = np.maximum(upper[:, 0], upper[:, 1])
    return np.stack([least, greatest], axis=1)
