"""Where a bar's moment peaks between its ends, in one plane."""

import numpy as np

from tallsolver.arrays import Floats, Ints
from tallsolver.elements.bar_span_loads import Segments


class Peaks:
    """A moment can peak only in a segment in which the shear can vanish, or at a point load."""

    def __init__(self, segments: Segments, terms: Floats, least: Floats, greatest: Floats) -> None:
        """`terms` are each segment's shear, moment, load and its rate. Its shear lies between `least` and `greatest`,
        which are infinite beside a point load."""
        curved = np.flatnonzero(greatest > least)
        margin = 1e-9 * (greatest - least).take(curved)
        self._low, self._high = -greatest.take(curved) - margin, -least.take(curved) + margin
        self._bars = segments.bars.take(curved)
        force, moment, load, rate = terms.take(curved, axis=1)
        length = segments.length.take(curved)
        first, last = load, load + rate * length
        # A load that keeps its sign makes the shear vanish once at most, and the sign tells which root that is.
        simple = (first * last >= -1e-12 * (first - last) ** 2) & np.isfinite(margin)
        self._all_simple = bool(simple.all())
        self._pointed = bool(np.isinf(margin).any())
        signs = np.copysign(1.0, np.where(simple, first + last, first))
        self._table = force, moment, load, rate, signs, segments.start.take(curved), length

    def under(self, start: Floats, shear: Floats) -> list[tuple[Ints, Floats]]:
        """Sagging moments, among which are all the peaks, with their bars, when these (bars,) forces are added."""
        added = shear.take(self._bars)
        inside = np.flatnonzero((added >= self._low) & (added <= self._high))
        if not len(inside):
            return []
        bars, added = self._bars.take(inside), added.take(inside)
        force, moment, load, rate, signs, offset, length = (row.take(inside) for row in self._table)
        force += added
        moment += start.take(bars) + added * offset
        # The roots of force − load·t − rate·t²/2, in the form that stays accurate as the rate vanishes.
        root = load + signs * np.sqrt(np.maximum(load * load + 2 * rate * force, 0.0))
        with np.errstate(divide="ignore", invalid="ignore"):
            places = [2 * force / root] if self._all_simple else [2 * force / root, -root / rate]
        if self._pointed:
            places += [np.zeros(len(bars)), length]
        distances = (np.fmin(np.fmax(place, 0.0), length) for place in places)
        return [(bars, moment + t * (force - t * (0.5 * load + t * rate * (1 / 6)))) for t in distances]
