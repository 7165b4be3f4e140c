"""The building as one stack of storeys, through which run upright lines: its columns, and the edges of its walls."""

import math
from dataclasses import dataclass

import numpy as np

import tallsolver
from ifc2tall.analysis.continuum.sums import share, totals
from ifc2tall.common.components import component_labels
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import COLUMNS
from ifc2tall.model.building_arrays import BuildingArrays

NEAR = 0.01  # m
_LEVEL, _PLUMB = math.sin(math.radians(10)), math.cos(math.radians(5))
_MOST = 0.6  # of the columns and walls that reach a floor's level: those that it must hold to be a whole floor


@dataclass(frozen=True, slots=True, eq=False)
class Uprights:
    """Columns, and then the first and the second side of each wall panel."""

    joints: Ints  # (n, 2): foot and head
    axial: Floats  # EA


@dataclass(frozen=True, slots=True, eq=False)
class ContinuumStoreys:
    layout: BuildingArrays
    bars: tallsolver.Bars
    walls: tallsolver.WallPanels
    supports: Floats  # (supports, 6): their springs
    columns: Ints  # among the bars, as are the next two
    beams: Ints
    braces: Ints
    uprights: Uprights
    lines: Ints  # (joints,): the upright line that each is on
    floors: Ints  # the building's whole floors, which top the storeys
    levels: Floats  # (storeys + 1,): the base, and those floors
    origin: Floats  # in plan, amid the uprights
    plan: Floats  # (joints, 2): from that origin
    radius: float  # of the uprights in plan

    @property
    def count(self) -> int:
        return len(self.floors)

    @property
    def heights(self) -> Floats:
        return np.diff(self.levels)

    def elevations(self, joints: Ints) -> Floats:
        return np.asarray(self.layout.points[joints, 2])

    def storeys_of(self, joints: Ints) -> Ints:
        """A joint on a floor is in the storey below it. Under the base that is −1, and over the top it is `count`."""
        return np.asarray(np.searchsorted(self.levels, self.elevations(joints) - NEAR) - 1)

    def standing(self, joints: Ints) -> tuple[Ints, Ints]:
        """Each of the (n, 2) feet and heads once for every storey that it passes at mid-height, and those storeys."""
        middles = self.levels[1:] - self.heights / 2 + NEAR
        first, last = np.searchsorted(middles, self.elevations(joints)).T
        return repeated(first, last)

    def arms(self, joints: Ints) -> Floats:
        """(n, 3): the drop from the first to the second of each two joints as a rigid body leans by a unit D′."""
        (x0, y0), (x1, y1) = self.plan[joints[:, 0]].T, self.plan[joints[:, 1]].T
        return np.column_stack([x1 - x0, y1 - y0, x0 * y1 - y0 * x1])


def stack_of(layout: BuildingArrays, bars: tallsolver.Bars, walls: tallsolver.WallPanels) -> ContinuumStoreys:
    steepness = np.abs(layout.bar_ends[:, 1, 2] - layout.bar_ends[:, 0, 2]) / layout.bar_lengths
    level, upright = steepness < _LEVEL, steepness > _PLUMB
    for number in np.flatnonzero(~level & ~upright).tolist():
        upright[number] = layout.building.bars[number].role in COLUMNS
    columns = np.flatnonzero(upright)
    uprights = _uprights(layout, bars, walls, columns)
    lines = component_labels(len(layout.points), uprights.joints)
    base = _base(layout, uprights)
    floors = _whole_floors(layout, uprights, lines, base)
    places = layout.points[uprights.joints[:, 0] if len(uprights.axial) else slice(None), :2]
    origin = places.mean(axis=0)
    return ContinuumStoreys(
        layout,
        bars,
        walls,
        np.array([support.springs for support in layout.building.supports]).reshape(-1, 6),
        columns,
        np.flatnonzero(level),
        np.flatnonzero(~level & ~upright),
        uprights,
        lines,
        floors,
        np.append(base, layout.elevations[floors]),
        origin,
        layout.points[:, :2] - origin,
        max(math.sqrt(places.var(axis=0).sum()), 1.0),
    )


def repeated(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Each row's number once for every value from its `first` up to its `last`, and those values."""
    counts = np.maximum(last - first, 0)
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) + (first + counts - np.cumsum(counts))[rows]


def lower_first(layout: BuildingArrays, joints: Ints) -> Ints:
    falls = layout.points[joints[:, 0], 2] > layout.points[joints[:, 1], 2]
    return np.where(falls[:, None], joints[:, ::-1], joints)


def _uprights(layout: BuildingArrays, bars: tallsolver.Bars, walls: tallsolver.WallPanels, columns: Ints) -> Uprights:
    widths = np.linalg.norm(layout.points[walls.corners[:, 3]] - layout.points[walls.corners[:, 2]], axis=1)
    half = walls.modulus * walls.thickness * widths / 2
    return Uprights(
        np.concatenate([lower_first(layout, bars.joints[columns]), walls.corners[:, ::2], walls.corners[:, 1::2]]),
        np.concatenate([(bars.modulus * bars.area)[columns], half, half]),
    )


def _base(layout: BuildingArrays, uprights: Uprights) -> float:
    """The level on which most of the structure stands, so that a lift pit does not lengthen the lowest storey."""
    founded = np.isin(uprights.joints[:, 0], layout.supports) & (uprights.axial > 0)
    if not founded.any():
        return layout.base
    feet = layout.points[uprights.joints[founded, 0], 2]
    return float(np.quantile(feet, 0.5, weights=uprights.axial[founded], method="inverted_cdf"))


def _whole_floors(layout: BuildingArrays, uprights: Uprights, lines: Ints, base: float) -> Ints:
    order = np.argsort(layout.elevations, kind="stable")
    feet, heads = layout.points[uprights.joints, 2].T
    # A joint may lie a little off its floor's level, so a floor is reached by what passes just under it.
    under = layout.elevations[order] - 0.5
    rows, floors = repeated(np.searchsorted(under, feet), np.searchsorted(under, heads))
    floors, count = order[floors], len(order)
    on_floors = np.flatnonzero(layout.joint_floors >= 0)
    holds = np.isin(
        lines[uprights.joints[rows, 0]] * count + floors, lines[on_floors] * count + layout.joint_floors[on_floors]
    )
    axial = uprights.axial[rows]
    whole = share(totals(floors, axial * holds, count), totals(floors, axial, count)) > _MOST
    found = order[whole[order] & (under > base)]
    return found[np.diff(layout.elevations[found], prepend=-math.inf) > 0.5]
