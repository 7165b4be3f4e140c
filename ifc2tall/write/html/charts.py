"""Build plots over the building's height, as data for scripts/figures/chart.js. A NaN makes a gap in a curve."""

from collections.abc import Sequence

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.results.analysis import Analysis, Storey
from ifc2tall.write.html.packing import Data

_MAX_CURVES = 7  # as many as a plot can tell apart
# Indices of the two values that are appended to the floors' own: zero on the ground, and the NaN that ends a tower.
_GROUND = -2
_GAP = -1


class HeightAxis:
    """Arranges one value for each floor as a curve over the height. Each tower on a podium is a stretch of its own.

    Attributes:
        storey_heights: (floors,), in m.
        floor_levels: The levels that go with the values from `at_floors`.
        storey_levels: The levels that go with the values from `in_storeys`.
    """

    def __init__(self, analysis: Analysis) -> None:
        self.storey_heights = np.array([storey.height for storey in analysis.storeys])
        tops = np.array([floor.elevation for floor in analysis.building.floors])
        bottoms = tops - self.storey_heights

        floor_order = []
        storey_order = []
        for tower in _towers(analysis.storeys):
            floor_order += [*tower, _GAP]
            storey_order += [*tower[1:], _GAP]
        self._floor_order = np.array(floor_order, dtype=int)
        self._storey_order = np.array(storey_order, dtype=int)

        self.floor_levels = self.at_floors(tops)
        ground_points = np.flatnonzero(self._floor_order == _GROUND)
        lowest_floors = self._floor_order[ground_points + 1]
        self.floor_levels[ground_points] = bottoms[lowest_floors]
        self.storey_levels = self.in_storeys(bottoms, tops)

    def at_floors(self, values: Floats) -> Floats:
        """Return a curve from zero on the ground through each floor's value."""
        return np.asarray(np.append(values, (0.0, np.nan))[self._floor_order])

    def in_storeys(self, at_bottoms: Floats, at_tops: Floats | None = None) -> Floats:
        """Return a curve with a straight piece in each storey, which is upright unless `at_tops` is given."""
        if at_tops is None:
            at_tops = at_bottoms
        pieces = np.array([at_bottoms, at_tops]).T
        with_gap = np.append(pieces, [(np.nan, np.nan)], axis=0)
        return np.ravel(with_gap[self._storey_order])


def chart(title: str, kind: str, levels: Floats | None, curves: Sequence[Data], note: str = "") -> Data:
    """Return a plot of values of one `kind`, as units.py names it. Without `levels`, each curve has its own."""
    return {"title": title, "kind": kind, "levels": levels, "curves": curves, "note": note}


def curve(name: str, values: Floats, style: str = "") -> Data:
    """Return a curve. The style "dashed" takes the colour of the next curve; "total" is black and "rest" is grey."""
    return {"name": name, "values": values, "style": style}


def with_limit(plot: Data, limit: tuple[str, float] | None) -> Data:
    """Return the plot with a line at a named limit, if there is one."""
    if limit is None:
        return plot
    name, value = limit
    return plot | {"limit": {"name": name, "value": value}}


def largest_curves(sizes: Floats | Sequence[float]) -> list[int]:
    """Return the indices, in rising order, of as many of the largest sizes as one plot can show."""
    largest = max(np.max(sizes, initial=0.0), 1e-30)
    relative = np.round(np.divide(sizes, largest), 6)  # so that round-off breaks no tie
    by_size = np.argsort(-relative, kind="stable")
    return sorted(by_size[:_MAX_CURVES].tolist())


def _towers(storeys: Sequence[Storey]) -> list[list[int]]:
    """Return chains of floors that stand on each other. Each starts with the floor that carries it, or _GROUND."""
    towers: list[list[int]] = []
    for floor, storey in enumerate(storeys):
        for tower in towers:
            if tower[-1] == storey.below:
                tower.append(floor)
                break
        else:
            base = _GROUND if storey.below is None else storey.below
            towers.append([base, floor])
    return towers
