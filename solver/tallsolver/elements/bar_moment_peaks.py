"""Finds the peaks of the bending moment between the ends of bars, in one plane."""

import numpy as np

from tallsolver.arrays import Floats, Ints
from tallsolver.elements.bar_span_loads import BarSegments


class MomentPeaks:
    """The segments in which the moment can peak under one set of span loads, ready for any end moments.

    A moment can peak only where the shear vanishes, or at a point load. The end moments add a constant shear to each
    bar, so each segment has a range of added shears for which it holds a peak.
    """

    def __init__(self, segments: BarSegments, terms: Floats, least_shear: Floats, greatest_shear: Floats) -> None:
        """Keep the segments in which the shear varies.

        Args:
            segments: The bars' segments.
            terms: (4, segments): the shear, moment, load and rate of change of the load at the start of each.
            least_shear: (segments,): within each segment; −inf beside a point load.
            greatest_shear: (segments,): likewise; +inf beside a point load.
        """
        varying = np.flatnonzero(greatest_shear > least_shear)
        margin = 1e-9 * (greatest_shear - least_shear).take(varying)
        self._least_added = -greatest_shear.take(varying) - margin
        self._greatest_added = -least_shear.take(varying) + margin
        self._bars = segments.bars.take(varying)

        shear, moment, load, rate = terms.take(varying, axis=1)
        length = segments.length.take(varying)
        end_load = load + rate * length
        # A load that keeps its sign makes the shear vanish once at most, and the sign tells which root that is.
        keeps_sign = load * end_load >= -1e-12 * (load - end_load) ** 2
        one_root = keeps_sign & np.isfinite(margin)
        signs = np.copysign(1.0, np.where(one_root, load + end_load, load))
        self._needs_both_roots = not one_root.all()
        self._has_point_loads = bool(np.isinf(margin).any())
        self._table = (shear, moment, load, rate, signs, segments.start.take(varying), length)

    def candidates(self, start_moment: Floats, added_shear: Floats) -> list[tuple[Ints, Floats]]:
        """Return pairs of bars and sagging moments in them, among which are all the peaks.

        Args:
            start_moment: (bars,): the basic moment at the start.
            added_shear: (bars,): the constant shear that the basic moments add.
        """
        added = added_shear.take(self._bars)
        peaking = np.flatnonzero((added >= self._least_added) & (added <= self._greatest_added))
        if not len(peaking):
            return []
        bars = self._bars.take(peaking)
        added = added.take(peaking)
        shear, moment, load, rate, signs, start, length = (row.take(peaking) for row in self._table)
        shear += added
        moment += start_moment.take(bars) + added * start

        # The roots of shear − load·t − rate·t²/2, in the form that stays accurate as the rate vanishes.
        discriminant = np.maximum(load * load + 2 * rate * shear, 0.0)
        divisor = load + signs * np.sqrt(discriminant)
        with np.errstate(divide="ignore", invalid="ignore"):
            positions = [2 * shear / divisor]
            if self._needs_both_roots:
                positions.append(-divisor / rate)
        if self._has_point_loads:
            positions += [np.zeros(len(bars)), length]

        candidates = []
        for position in positions:
            t = np.fmin(np.fmax(position, 0.0), length)
            mean_shear = shear - t * (0.5 * load + t * rate * (1 / 6))
            candidates.append((bars, moment + t * mean_shear))
        return candidates
