"""Plots over the height, as data for scripts/figures/chart.js. A value that is not a number breaks a curve."""

from collections.abc import Sequence

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.write.html.packing import Data

_MOST_CURVES = 7
_GROUND, _BREAK = -2, -1  # places after those of the floors


class Elevation:
    """Lays the floors' values out as curves. Each tower on a podium is a stretch of its own."""

    def __init__(self, analysis: Analysis) -> None:
        self.tops = np.array([floor.elevation for floor in analysis.building.floors])
        self.heights = np.array([storey.height for storey in analysis.storeys])
        towers: list[list[int]] = []
        for floor, storey in enumerate(analysis.storeys):
            if tower := next((tower for tower in towers if tower[-1] == storey.below), None):
                tower.append(floor)
            else:
                towers.append([_GROUND if storey.below is None else storey.below, floor])
        self._points = np.array([floor for tower in towers for floor in (*tower, _BREAK)], dtype=int)
        self._storeys = np.array([floor for tower in towers for floor in (*tower[1:], _BREAK)], dtype=int)
        self.floor_levels = self.at_floors(self.tops)
        feet = np.flatnonzero(self._points == _GROUND)
        self.floor_levels[feet] = (self.tops - self.heights)[self._points[feet + 1]]
        self.storey_levels = self.in_storeys(self.tops - self.heights, self.tops)

    def at_floors(self, values: Floats) -> Floats:
        """For `floor_levels`: from zero on the ground through each floor's value."""
        return np.asarray(np.append(values, (0.0, np.nan))[self._points])

    def in_storeys(self, at_feet: Floats, at_tops: Floats | None = None) -> Floats:
        """For `storey_levels`: a straight piece in each storey, upright unless the values at the tops are given."""
        ends = np.array([at_feet, at_feet if at_tops is None else at_tops]).T
        return np.ravel(np.append(ends, [(np.nan, np.nan)], axis=0)[self._storeys])


def chart(title: str, kind: str, levels: Floats | None, curves: Sequence[Data], note: str = "") -> Data:
    """`kind` is that of the values, as units.py names it. Curves may have `levels` of their own."""
    return {"title": title, "kind": kind, "levels": levels, "curves": curves, "note": note}


def curve(name: str, values: Floats, style: str = "") -> Data:
    """The style "dashed" takes the colour of the next curve; "total" is black and "rest" is grey."""
    return {"name": name, "values": values, "style": style}


def with_limit(plot: Data, limit: tuple[str, float] | None) -> Data:
    return plot | {"limit": {"name": limit[0], "value": limit[1]}} if limit else plot


def greatest(sizes: Floats | Sequence[float]) -> list[int]:
    """The places of as many of the greatest as a plot can tell apart, in their own order."""
    relative = np.round(np.divide(sizes, max(np.max(sizes, initial=0.0), 1e-30)), 6)  # so that noise breaks no tie
    return sorted(np.argsort(-relative, kind="stable")[:_MOST_CURVES].tolist())
