"""Chooses the longitudinal bars and the ties of columns that have one section and one concrete."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.design.column_forces import ColumnForces
from ifc2tall.codes.nbr6118 import column_bars, shear
from ifc2tall.codes.nbr6118.column_bars import BarRing
from ifc2tall.codes.nbr6118.materials import bar_area
from ifc2tall.codes.nbr6118.resistance import ColumnSection, InteractionSurface, interaction_surface
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.job.design import DesignSpec

# In shear a circle counts as a square.
_SQUARE_SIDE_TO_DIAMETER = 0.9
_SQUARE_EFFECTIVE_DEPTH_SHARE = 0.8
_TRIAL_AREA_SHARES = (0.93, 0.8, 0.5, 0.01)  # of a layout's area, between which the required area is interpolated


class ColumnLayouts:
    """The layouts of bars for one section and concrete. Each one's resistance is computed when it is first needed.

    Attributes:
        rings: The layouts, by rising area. The methods take an index into them as `layout`.
        areas: (layouts,) Their areas of steel, in m².
    """

    def __init__(self, section: ColumnSection, fck: float, spec: DesignSpec) -> None:
        self.section = section
        self.fck = fck
        self.spec = spec
        self.rings = column_bars.bar_rings(section, spec.diameters, spec.cover, spec.aggregate, spec.max_column_steel)
        self.areas = np.array([ring.area for ring in self.rings])
        self._surfaces: dict[tuple[int, float], InteractionSurface] = {}

    def surface(self, layout: int, scale: float = 1.0) -> InteractionSurface:
        """Return a layout's interaction surface, with `scale` times the bars' area in the same positions."""
        key = (layout, scale)
        if key not in self._surfaces:
            ring = self.rings[layout]
            areas = np.full(ring.count, scale * bar_area(ring.diameter))
            self._surfaces[key] = interaction_surface(self.section, ring.positions, areas, self.fck, self.spec.fyk)
        return self._surfaces[key]

    def utilization(self, layout: int, forces: ColumnForces, scale: float = 1.0) -> Floats:
        """Return the (columns, combinations, 2) utilization, at the least and at the greatest axial force."""
        axial, my, mz = np.broadcast_arrays(forces.axial, forces.moments[:, :, :1], forces.moments[:, :, 1:])
        return self.surface(layout, scale).utilization(axial, my, mz)

    def minimum_area(self, forces: ColumnForces) -> Floats:
        """Return the least steel that the standard allows in each column, in m²."""
        return column_bars.minimum_steel(forces.axial.max(axis=(1, 2)), self.section.area, self.spec.fyk)

    def lightest(self, forces: ColumnForces) -> Ints:
        """Find by bisection each column's lightest layout that resists its forces, or the heaviest if none does."""
        high = np.full(len(forces.axial), len(self.rings) - 1)
        low = np.minimum(np.searchsorted(self.areas, self.minimum_area(forces)), high)
        trial = low.copy()  # for most columns the minimum is enough
        while (low < high).any():
            is_undecided = low < high
            for layout in np.unique(trial[is_undecided]).tolist():
                rows = np.flatnonzero(is_undecided & (trial == layout))
                is_enough = self.utilization(layout, forces.select(rows)).max(axis=(1, 2)) <= 1
                high[rows[is_enough]] = layout
                low[rows[~is_enough]] = layout + 1
            trial = (low + high) // 2
        return high

    def required_area(self, layout: int, forces: ColumnForces, utilization: Floats) -> Floats:
        """Return the steel in m², in this layout's positions, that would just be enough, and at least the minimum.

        The area is scaled down in steps until a column fails, and its safety factor is interpolated in the last step.
        `utilization` is each column's greatest, with the whole layout.
        """
        minimum = self.minimum_area(forces)
        area = self.areas[layout]
        required = minimum.copy()
        rows = np.flatnonzero(utilization <= 1)
        upper_scale = 1.0
        upper_safety = 1 / np.maximum(utilization[rows], 1e-9)
        for scale in _TRIAL_AREA_SHARES:
            above_minimum = minimum[rows] < upper_scale * area
            rows = rows[above_minimum]
            upper_safety = upper_safety[above_minimum]
            if not len(rows):
                break
            scaled_utilization = self.utilization(layout, forces.select(rows), scale).max(axis=(1, 2))
            safety = 1 / np.maximum(scaled_utilization, 1e-9)
            fails = safety < 1
            fraction = (1 - safety[fails]) / (upper_safety - safety)[fails]
            required[rows[fails]] = (scale + (upper_scale - scale) * fraction) * area
            rows = rows[~fails]
            upper_scale = scale
            upper_safety = safety[~fails]
        return np.maximum(required, minimum)


@dataclass(frozen=True, slots=True, eq=False)
class ColumnTies:
    """The ties of columns, and their check in shear."""

    spacing: Floats  # (columns,) in m
    legs: Floats  # (columns,) in each direction
    strut_utilization: Floats  # (columns, combinations)


def design_ties(layouts: ColumnLayouts, ring: BarRing, forces: ColumnForces) -> ColumnTies:
    """Choose the ties, which act as stirrups where the concrete alone is not enough.

    The concrete is given no share of the shear in a column that is in tension (NBR 6118, 17.4.2.2).
    """
    section = layouts.section
    fck = layouts.fck
    spec = layouts.spec
    widths = np.array([section.width, section.depth])  # of the web, for shear along z and along y
    if section.circular:
        d = _SQUARE_EFFECTIVE_DEPTH_SHARE * _SQUARE_SIDE_TO_DIAMETER * widths
        widths = _SQUARE_SIDE_TO_DIAMETER * widths
    else:
        d = widths[::-1] - spec.cover - ring.tie - ring.diameter / 2

    # Shears in two directions use the same concrete, so their ratios add as a vector does.
    strut_ratio = np.linalg.norm(forces.shears / shear.strut_resistance(widths, d, fck), axis=2)
    shears = forces.shears / np.maximum(strut_ratio, 1)[:, :, None]  # no tie helps a strut that is crushed
    concrete_share = shear.concrete_share(widths, d, fck) * (forces.axial[:, :, :1] >= 0)  # in compression
    concrete_ratio = np.linalg.norm(shears / np.maximum(concrete_share, 1.0), axis=2, keepdims=True)
    needs_stirrups = concrete_ratio.max(axis=(1, 2)) > 1
    on_ties = shears * (1 - 1 / np.maximum(concrete_ratio, 1))
    area_per_metre = shear.required_stirrups(on_ties, widths, d, fck, spec.fyk).max(axis=(1, 2)) * needs_stirrups

    as_stirrups = np.where(needs_stirrups, shear.greatest_spacing(strut_ratio.max(axis=1), d.min()), np.inf)
    as_ties = column_bars.tie_spacing(ring.diameter, min(section.width, section.depth))
    diameters = np.full_like(area_per_metre, ring.tie)
    least_legs = 2.0
    spacing, legs = shear.spacing_and_legs(area_per_metre, diameters, least_legs, np.minimum(as_stirrups, as_ties))
    return ColumnTies(spacing, legs, strut_ratio)
