"""The bars and ties of columns that have one section and one concrete."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.design.column_forces import ColumnForces
from ifc2tall.codes.nbr6118 import column_bars, shear
from ifc2tall.codes.nbr6118.column_bars import Ring
from ifc2tall.codes.nbr6118.materials import bar_area
from ifc2tall.codes.nbr6118.resistance import Shape, Surface, surface
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.job.design import DesignSpec

_ROUND = 0.9  # in shear a circle counts as a square of this share of its diameter, with d at 0.8 of that


class Ladder:
    """The layouts of one section, by rising area. What each resists is worked out when it is first needed."""

    def __init__(self, shape: Shape, fck: float, spec: DesignSpec) -> None:
        self.shape, self.fck, self.spec = shape, fck, spec
        self.rings = column_bars.rings(shape, spec.diameters, spec.cover, spec.aggregate, spec.max_column_steel)
        self.areas = np.array([ring.area for ring in self.rings])
        self._surfaces: dict[tuple[int, float], Surface] = {}

    def surface(self, rung: int, scale: float = 1.0) -> Surface:
        """With `scale` times the bars' area in the same places."""
        if (rung, scale) not in self._surfaces:
            ring = self.rings[rung]
            areas = np.full(ring.count, scale * bar_area(ring.diameter))
            self._surfaces[rung, scale] = surface(self.shape, ring.places, areas, self.fck, self.spec.fyk)
        return self._surfaces[rung, scale]

    def utilization(self, rung: int, forces: ColumnForces, scale: float = 1.0) -> Floats:
        """As `forces.axial`."""
        axial, my, mz = np.broadcast_arrays(forces.axial, forces.moments[:, :, :1], forces.moments[:, :, 1:])
        return self.surface(rung, scale).utilization(axial, my, mz)

    def lightest(self, forces: ColumnForces) -> Ints:
        """For each column, a rung that is enough while the one below is not; else the highest."""
        high = np.full(len(forces.axial), len(self.rings) - 1)
        low = np.minimum(np.searchsorted(self.areas, self.minimum(forces)), high)
        trial = low.copy()  # for most columns the minimum is enough
        while (low < high).any():
            open_ = low < high
            for rung in np.unique(trial[open_]).tolist():
                some = np.flatnonzero(open_ & (trial == rung))
                enough = self.utilization(rung, forces.of(some)).max(axis=(1, 2)) <= 1
                high[some[enough]], low[some[~enough]] = rung, rung + 1
            trial = (low + high) // 2
        return high

    def minimum(self, forces: ColumnForces) -> Floats:
        return column_bars.minimum_steel(forces.axial.max(axis=(1, 2)), self.shape.area, self.spec.fyk)

    def required(self, rung: int, forces: ColumnForces, utilization: Floats) -> Floats:
        """The area, in this rung's places, at which columns with this greatest utilization would just be enough."""
        minimum, area = self.minimum(forces), self.areas[rung]
        required, open_ = minimum.copy(), np.flatnonzero(utilization <= 1)
        upper, reserve = 1.0, 1 / np.maximum(utilization[open_], 1e-9)
        for scale in (0.93, 0.8, 0.5, 0.01):
            unsettled = minimum[open_] < upper * area
            open_, reserve = open_[unsettled], reserve[unsettled]
            if not len(open_):
                break
            less = 1 / np.maximum(self.utilization(rung, forces.of(open_), scale).max(axis=(1, 2)), 1e-9)
            short = less < 1
            share = (1 - less[short]) / (reserve - less)[short]
            required[open_[short]] = (scale + (upper - scale) * share) * area
            upper, open_, reserve = scale, open_[~short], less[~short]
        return np.maximum(required, minimum)


@dataclass(frozen=True, slots=True, eq=False)
class Ties:
    spacing: Floats  # (columns,)
    legs: Floats
    utilization: Floats  # (columns, combinations): of the struts


def ties(ladder: Ladder, ring: Ring, forces: ColumnForces) -> Ties:
    """Ties act as stirrups where the concrete alone is not enough. In tension it is given no share (17.4.2.2)."""
    shape, fck, spec = ladder.shape, ladder.fck, ladder.spec
    widths = np.array([shape.width, shape.depth])
    d = widths[::-1] - spec.cover - ring.tie - ring.diameter / 2
    if shape.circular:
        widths, d = _ROUND * widths, 0.8 * _ROUND * widths
    # Shears in two directions use the same concrete, so their ratios add as a vector does.
    strut = np.linalg.norm(forces.shears / shear.strut_resistance(widths, d, fck), axis=2)
    concrete = shear.concrete_share(widths, d, fck) * (forces.axial[:, :, :1] >= 0)
    force = forces.shears / np.maximum(strut, 1)[:, :, None]  # no tie helps a strut that is crushed
    concrete_ratio = np.linalg.norm(force / np.maximum(concrete, 1.0), axis=2, keepdims=True)
    needed = concrete_ratio.max(axis=(1, 2)) > 1
    on_ties = force * (1 - 1 / np.maximum(concrete_ratio, 1))
    area = shear.required_stirrups(on_ties, widths, d, fck, spec.fyk).max(axis=(1, 2)) * needed
    greatest = np.where(needed, shear.greatest_spacing(strut.max(axis=1), d.min()), np.inf)
    greatest = np.minimum(greatest, column_bars.tie_spacing(ring.diameter, min(shape.width, shape.depth)))
    spacing, legs = shear.spacing_and_legs(area, np.full_like(area, ring.tie), 2.0, greatest)
    return Ties(spacing, legs, strut)
