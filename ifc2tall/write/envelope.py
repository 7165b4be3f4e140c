"""Each member's least and greatest forces over all combinations."""

from collections.abc import Iterable

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.results.analysis import Analysis, Combination


def envelope(analysis: Analysis) -> tuple[Floats, Ints]:
    """(members, 2, 6), bars first: the least and greatest forces, and the index of the combination that gives each.

    They are of the second order where there is one, with any spectrum both ways. Of a tie, the first governs.
    """
    bars = _bounds(map(_of_bars, analysis.combinations), len(analysis.building.bars))
    panels = _bounds(map(_of_panels, analysis.combinations), len(analysis.building.panels))
    values, governing = (np.concatenate(pair, axis=2).transpose(2, 0, 1) for pair in zip(bars, panels, strict=True))
    return values, governing


def _bounds(extremes: Iterable[Floats], count: int) -> tuple[Floats, Ints]:
    """Each (2, 6, count): the members come last here, as they do in the solver's memory."""
    shape = 2, 6, count
    worst, beyond, governing = np.empty(shape), np.empty(shape, dtype=bool), np.zeros(shape, dtype=np.int64)
    worst[0], worst[1] = np.inf, -np.inf
    for number, table in enumerate(extremes):
        least, greatest = table.transpose(1, 2, 0)
        np.less(least, worst[0], out=beyond[0])
        np.greater(greatest, worst[1], out=beyond[1])
        np.putmask(governing, beyond, number)
        np.minimum(worst[0], least, out=worst[0])
        np.maximum(worst[1], greatest, out=worst[1])
    return worst, governing


def _of_bars(combination: Combination) -> Floats:
    static = (combination.second_order or combination.first_order).bar_extremes
    return static + combination.spectral.bar_extremes if combination.spectral else static


def _of_panels(combination: Combination) -> Floats:
    static = (combination.second_order or combination.first_order).panel_forces
    peaks = combination.spectral.panel_forces if combination.spectral else 0.0
    return np.stack(
        [np.minimum(*(static - peaks).swapaxes(0, 1)), np.maximum(*(static + peaks).swapaxes(0, 1))], axis=1
    )
