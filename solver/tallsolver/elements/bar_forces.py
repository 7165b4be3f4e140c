"""Recovers the section forces along the bars, and their extremes, from the basic forces and the span loads."""

from dataclasses import dataclass

import numpy as np

from tallsolver.arrays import Floats, Ints
from tallsolver.elements.bar import BarElements
from tallsolver.elements.bar_moment_peaks import MomentPeaks
from tallsolver.elements.bar_span_loads import SpanLoads, section_forces

# For each plane, the section force (mz, my) that its sagging moment is, and with which sign.
_MOMENT_OF_PLANE = ((5, -1.0), (4, 1.0))


class SpanForces:
    """The section forces of the simply supported bars under one combination. Any positive multiple of it shares them.

    Attributes:
        factors: (loaded cases,): the combination.
        stations: (3, 6, bars): the section forces at the start, middle and end.
        ranges: (2, 4, bars): the least and greatest n, vy, vz and t.
        nonzero: For each of those four, whether any bar has it.
        peaks: For each plane, where its moment can peak; None if no load bends a bar in it.
    """

    def __init__(self, elements: BarElements, loads: SpanLoads, factors: Floats) -> None:
        self.factors = factors
        self.length = elements.length
        self.p_delta_bars = elements.p_delta_bars
        segments = loads.segments
        terms = np.tensordot(factors, loads.terms, 1)
        at_start = np.tensordot(factors, loads.at_start, 1)
        at_end = np.tensordot(factors, loads.at_end, 1)
        middle_segments, distance = segments.locate(np.arange(len(self.length)), 0.5, self.length)
        at_middle = section_forces(terms.take(middle_segments, axis=1), distance)
        self.stations = np.stack([at_start, at_middle, at_end])

        least, greatest = _segment_ranges(terms, segments.length)
        self.ranges = np.stack([at_start[:4], at_start[:4]])
        for component in range(4):
            np.minimum.at(self.ranges[0, component], segments.bars, least[component])
            np.maximum.at(self.ranges[1, component], segments.bars, greatest[component])
        self.nonzero = [bool(self.ranges[:, component].any()) for component in range(4)]

        least[:, loads.beside_point_loads] = -np.inf
        greatest[:, loads.beside_point_loads] = np.inf
        self.peaks: list[MomentPeaks | None] = []
        for shear in (1, 2):
            plane_terms = terms[shear::3]
            if plane_terms.any():
                self.peaks.append(MomentPeaks(segments, plane_terms, least[shear], greatest[shear]))
            else:
                self.peaks.append(None)


def _segment_ranges(terms: Floats, length: Floats) -> tuple[Floats, Floats]:
    """Return the least and the greatest n, vy, vz and t in each segment, each (4, segments)."""
    force, load, rate = terms[:3], terms[6:9], terms[9:12]
    least = terms[:4].copy()
    greatest = terms[:4].copy()
    for axis in np.flatnonzero(load.any(axis=1) | rate.any(axis=1)):
        with np.errstate(divide="ignore", invalid="ignore"):
            zero_of_load = np.fmin(np.fmax(-load[axis] / rate[axis], 0.0), length)
        for distance in (zero_of_load, length):
            value = force[axis] - distance * (load[axis] + distance / 2 * rate[axis])
            np.minimum(least[axis], value, out=least[axis])
            np.maximum(greatest[axis], value, out=greatest[axis])
    return least, greatest


@dataclass(frozen=True, slots=True, eq=False)
class BowingMoments:
    """The sagging moments with P-δ, for each of the n planes of bars in which that acts."""

    planes: Ints  # (n,): 0 for x-y, 1 for x-z
    bars: Ints  # (n,)
    middle: Floats  # (n,): at the middle of the axis
    ranges: Floats  # (2, n): least and greatest


@dataclass(frozen=True, slots=True, eq=False)
class BarForces:
    """The bars' forces under one combination, in a third or less of the numbers that their tables take."""

    span: SpanForces
    scale: float  # the loads on the spans are so many times those of `span`
    basic: Floats  # (6, bars); or with `factors`, (cases, 6, bars)
    factors: Floats | None = None  # (cases,)
    sway: Floats | None = None  # (3, P-Δ bars): what the drifted axial force adds to n, vy and vz
    bowing: BowingMoments | None = None

    def stations(self) -> Floats:
        """Return the (bars, 3, 6) section forces at the start, middle and end."""
        basic = self._combined_basic()
        table = self._table_without_moments(basic, self.span.stations)
        for plane, (component, sign) in enumerate(_MOMENT_OF_PLANE):
            start, middle, end = table[:, component]
            np.multiply(basic[2 + 2 * plane], sign, out=start)
            np.multiply(basic[3 + 2 * plane], sign, out=end)
            np.multiply(start + end, 0.5, out=middle)
            if self.span.peaks[plane]:
                middle += sign * self.scale * self.span.stations[1, 4 + plane]
            if self.bowing:
                in_plane = self.bowing.planes == plane
                middle[self.bowing.bars[in_plane]] = sign * self.bowing.middle[in_plane]
        return table.transpose(2, 0, 1)

    def extremes(self) -> Floats:
        """Return the (bars, 2, 6) least and greatest section forces."""
        basic = self._combined_basic()
        table = self._table_without_moments(basic, self.span.ranges)
        sagging = self._sagging_ranges(basic)
        for plane, (component, sign) in enumerate(_MOMENT_OF_PLANE):
            ranges = sagging[:, plane] if sign > 0 else sagging[::-1, plane]
            np.multiply(ranges, sign, out=table[:, component])
        return table.transpose(2, 0, 1)

    def _combined_basic(self) -> Floats:
        """Return the (6, bars) basic forces of the combination."""
        if self.factors is None:
            return self.basic
        return np.tensordot(self.factors, self.basic, 1)

    def _table_without_moments(self, basic: Floats, of_span: Floats) -> Floats:
        """Return a (rows, 6, bars) table with n, vy, vz and t: those of the span, plus a constant from `basic`."""
        table = np.empty((len(of_span), 6, basic.shape[1]))
        shear_y, shear_z = (basic[3::2] - basic[2::2]) / self.span.length
        for component, constant in enumerate((basic[0], shear_y, shear_z, basic[1])):
            if self.sway is not None and component < 3:
                constant = constant.copy()
                constant[self.span.p_delta_bars] += self.sway[component]
            if self.span.nonzero[component]:
                np.multiply(of_span[:, component], self.scale, out=table[:, component])
                table[:, component] += constant
            else:
                table[:, component] = constant
        return table

    def _sagging_ranges(self, basic: Floats) -> Floats:
        """Return the least and greatest sagging moments, as (2, planes, bars)."""
        starts, ends = basic[2::2], basic[3::2]
        ranges = np.empty((2, *starts.shape))
        least, greatest = ranges
        np.minimum(starts, ends, out=least)
        np.maximum(starts, ends, out=greatest)
        for plane, peaks in enumerate(self.span.peaks):
            if peaks is None:
                continue
            # The peaks are prepared for the unscaled span loads, so the basic forces are scaled down to those.
            start_moment = starts[plane] * (1 / self.scale)
            shear = (ends[plane] - starts[plane]) / (self.span.length * self.scale)
            for bars, moments in peaks.candidates(start_moment, shear):
                moments *= self.scale
                np.minimum.at(least[plane], bars, moments)
                np.maximum.at(greatest[plane], bars, moments)
        if self.bowing:
            ranges[:, self.bowing.planes, self.bowing.bars] = self.bowing.ranges
        return ranges
