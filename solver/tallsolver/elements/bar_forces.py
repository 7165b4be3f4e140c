"""Section forces along the bars, and their extremes, from the basic forces."""

from dataclasses import dataclass

import numpy as np

from tallsolver.arrays import Floats, Ints
from tallsolver.elements.bar import BarElements
from tallsolver.elements.bar_moment_peaks import Peaks
from tallsolver.elements.bar_span_loads import SpanLoads, sections

MOMENTS = ((5, -1.0), (4, 1.0))  # for each plane, the section force that its sagging moment is, and with which sign


class SpanForces:
    """The simply supported bars under one combination, or any positive multiple of it."""

    def __init__(self, elements: BarElements, loads: SpanLoads, factors: Floats) -> None:
        self.factors, self.length, self.leaning = factors, elements.length, elements.leaning
        segments = loads.segments
        terms, at_start, at_end = (np.tensordot(factors, x, 1) for x in (loads.terms, loads.at_start, loads.at_end))
        found, distance = segments.locate(np.arange(len(elements.length)), 0.5, elements.length)
        self.stations = np.stack([at_start, sections(terms.take(found, axis=1), distance), at_end])
        least, greatest = _segment_ranges(terms, segments.length)
        self.ranges = np.stack([at_start[:4], at_start[:4]])
        for component in range(4):
            np.minimum.at(self.ranges[0, component], segments.bars, least[component])
            np.maximum.at(self.ranges[1, component], segments.bars, greatest[component])
        self.loaded = [bool(self.ranges[:, component].any()) for component in range(4)]
        least[:, loads.pointed], greatest[:, loads.pointed] = -np.inf, np.inf
        # None for a plane in which no load bends a bar.
        self.peaks = [
            Peaks(segments, terms[k::3], least[k], greatest[k]) if terms[k::3].any() else None for k in (1, 2)
        ]


def _segment_ranges(terms: Floats, length: Floats) -> tuple[Floats, Floats]:
    """The least and greatest n, vy, vz and t in each segment."""
    force, load, rate = terms[:3], terms[6:9], terms[9:12]
    least, greatest = terms[:4].copy(), terms[:4].copy()
    for axis in np.flatnonzero(terms[6:].any(axis=1).reshape(2, 3).any(axis=0)):
        with np.errstate(divide="ignore", invalid="ignore"):
            turning = np.fmin(np.fmax(-load[axis] / rate[axis], 0.0), length)
        for distance in (turning, length):
            value = force[axis] - distance * (load[axis] + distance / 2 * rate[axis])
            np.minimum(least[axis], value, out=least[axis])
            np.maximum(greatest[axis], value, out=greatest[axis])
    return least, greatest


@dataclass(frozen=True, slots=True, eq=False)
class Bowed:
    """The sagging moments of the bars in which P-δ acts."""

    planes: Ints
    bars: Ints
    middle: Floats
    ranges: Floats  # (2, n): least and greatest


@dataclass(frozen=True, slots=True, eq=False)
class BarForces:
    """The bars under one combination, in a third or less of the numbers that the tables of their forces take."""

    span: SpanForces
    scale: float  # the spans bear so many times `span`
    basic: Floats  # (6, bars); or with `factors`, those of each load case
    factors: Floats | None = None
    sway: Floats | None = None  # (3, leaning bars): the axial force's share of each local force, as the bar leans
    bowed: Bowed | None = None

    def stations(self) -> Floats:
        """(bars, 3, 6): at the start, middle and end."""
        basic = self._basic()
        table = self._with_straight_forces(basic, self.span.stations)
        for plane, (component, sign) in enumerate(MOMENTS):
            start, middle, end = table[:, component]
            np.multiply(basic[2 + 2 * plane], sign, out=start)
            np.multiply(basic[3 + 2 * plane], sign, out=end)
            np.multiply(start + end, 0.5, out=middle)
            if self.span.peaks[plane]:
                middle += sign * self.scale * self.span.stations[1, 4 + plane]
            if bowed := self.bowed:
                middle[bowed.bars[bowed.planes == plane]] = sign * bowed.middle[bowed.planes == plane]
        return table.transpose(2, 0, 1)

    def extremes(self) -> Floats:
        """(bars, 2, 6): least and greatest."""
        basic = self._basic()
        table = self._with_straight_forces(basic, self.span.ranges)
        sagging = self._sagging(basic)
        for plane, (component, sign) in enumerate(MOMENTS):
            np.multiply(sagging[:: int(sign), plane], sign, out=table[:, component])
        return table.transpose(2, 0, 1)

    def _basic(self) -> Floats:
        return self.basic if self.factors is None else np.tensordot(self.factors, self.basic, 1)

    def _with_straight_forces(self, basic: Floats, of_span: Floats) -> Floats:
        """A (rows, 6, bars) table with n, vy, vz and t filled in, to which the basic forces add a constant."""
        table = np.empty((len(of_span), 6, basic.shape[1]))
        constants = basic[0], *((basic[3::2] - basic[2::2]) / self.span.length), basic[1]
        for component, constant in enumerate(constants):
            if self.sway is not None and component < 3:
                constant = constant.copy()
                constant[self.span.leaning] += self.sway[component]
            if self.span.loaded[component]:
                np.multiply(of_span[:, component], self.scale, out=table[:, component])
                table[:, component] += constant
            else:
                table[:, component] = constant
        return table

    def _sagging(self, basic: Floats) -> Floats:
        starts, ends, scale = basic[2::2], basic[3::2], self.scale
        least, greatest = ranges = np.empty((2, *starts.shape))
        np.minimum(starts, ends, out=least)
        np.maximum(starts, ends, out=greatest)
        for plane, peaks in enumerate(self.span.peaks):
            if peaks:
                shear = (ends[plane] - starts[plane]) / (self.span.length * scale)
                for bars, moments in peaks.under(starts[plane] * (1 / scale), shear):
                    moments *= scale
                    np.minimum.at(least[plane], bars, moments)
                    np.maximum.at(greatest[plane], bars, moments)
        if bowed := self.bowed:
            ranges[:, bowed.planes, bowed.bars] = bowed.ranges
        return ranges
