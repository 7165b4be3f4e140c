"""Section forces of simply supported bars under the loads along them, exactly, as piecewise polynomials.

Sections are (n, vy, vz, t, sagging moment in x-y, sagging moment in x-z). N has a mean of zero over the bar, and T
over its flexible length, so that neither stretches or twists it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from tallsolver.arrays import Floats, Ints, dot, ratio, repeat_with_rank
from tallsolver.elements.bar import BarElements
from tallsolver.model.loads import LoadCase

_STEPS = 2**40  # of a bar's length, to which places are rounded; a key is a bar and a place in one integer


def _keys(bars: Ints, shares: Floats | float) -> Ints:
    return np.asarray(bars * (2 * _STEPS) + np.rint(np.clip(shares, 0, 1) * _STEPS).astype(np.int64))


@dataclass(frozen=True, eq=False)
class Segments:
    """The bars, cut wherever a load of any case starts or ends."""

    keys: Ints
    bars: Ints
    start: Floats  # the distance from the start of the bar
    length: Floats
    first: Ints  # (bars,): each one's first segment
    last: Ints

    def locate(self, bars: Ints, shares: Floats | float, lengths: Floats) -> tuple[Ints, Floats]:
        """The segments in which these places lie, and the distances into them."""
        found = np.searchsorted(self.keys, _keys(bars, shares), side="right") - 1
        return found, shares * lengths[bars] - self.start[found]

    def summed(self, values: Floats) -> Floats:
        """(..., bars), from (..., segments). Most rows are zero."""
        sums = np.zeros((*values.shape[:-1], len(self.first)))
        for row in map(tuple, np.argwhere(values.any(axis=-1))):
            sums[row] = np.bincount(self.bars, values[row])
        return sums


@dataclass(frozen=True, eq=False)
class SpanLoads:
    cases: Ints  # those with loads on bars
    segments: Segments
    # (cases, 12, segments): the six section forces just inside each segment, the load there, and its rate of change
    terms: Floats
    at_start: Floats  # (cases, 6, bars): before any point load at the very start
    at_end: Floats
    pointed: Ints  # the segments that start or end at a point load


def sections(terms: Floats, distance: Floats) -> Floats:
    """The (..., 6, n) section forces at a distance into segments with these (..., 12, n) terms."""
    force, load, rate = terms[..., 0:3, :], terms[..., 6:9, :], terms[..., 9:12, :]
    result = terms[..., :6, :].copy()
    result[..., :3, :] -= distance * (load + distance / 2 * rate)
    result[..., 4:, :] += distance * (force - distance / 2 * (load + distance / 3 * rate))[..., 1:, :]
    return result


def span_loads(elements: BarElements, cases: Sequence[LoadCase]) -> SpanLoads:
    loaded = [index for index, case in enumerate(cases) if len(case.line_loads.bars) or len(case.point_loads.bars)]
    lines = [_keys(cases[i].line_loads.bars[:, None], cases[i].line_loads.stretches) for i in loaded]
    points = [_keys(cases[i].point_loads.bars, cases[i].point_loads.at) for i in loaded]
    segments = _cut(elements.length, lines, points)
    terms = np.zeros((len(loaded), 12, len(segments.keys)))
    for case_terms, index, line_keys, point_keys in zip(terms, loaded, lines, points, strict=True):
        _add_line_loads(case_terms, elements, segments, cases[index], line_keys)
        _add_point_loads(case_terms, elements, segments, cases[index], point_keys)
    at_start, at_end = _integrate(terms, elements, segments)
    after = np.searchsorted(segments.keys, np.concatenate([np.zeros(0, dtype=int), *points]))
    pointed = np.unique(np.concatenate([after, np.maximum(after - 1, 0)]))
    return SpanLoads(np.array(loaded, dtype=int), segments, terms, at_start, at_end, pointed)


def _cut(lengths: Floats, lines: list[Ints], points: list[Ints]) -> Segments:
    starts = _keys(np.arange(len(lengths)), 0.0)
    keys = np.sort(np.concatenate([starts, *(keys[keys & (_STEPS - 1) > 0] for keys in lines), *points]), kind="stable")
    keys = keys[np.diff(keys, prepend=-1) > 0]
    bars, steps = np.divmod(keys, 2 * _STEPS)
    first, last = np.searchsorted(keys, starts), np.searchsorted(keys, starts + 2 * _STEPS) - 1
    ends = np.roll(steps, -1)
    ends[last] = _STEPS
    step = lengths[bars] / _STEPS
    return Segments(keys, bars, steps * step, (ends - steps) * step, first, last)


def _add_line_loads(terms: Floats, elements: BarElements, segments: Segments, case: LoadCase, keys: Ints) -> None:
    bars = case.line_loads.bars
    first, beyond = np.searchsorted(segments.keys, keys.T)
    axes, forces = elements.axes.transpose(1, 2, 0), np.ascontiguousarray(case.line_loads.forces.T)
    acting = np.flatnonzero(forces.any(axis=(1, 2)))
    extent = (keys[:, 1] - keys[:, 0]) / _STEPS * elements.length[bars]
    load, rank = repeat_with_rank(np.maximum(beyond - first, 0))
    covered = first[load] + rank
    distance = segments.start[covered] - segments.start[first[load]]
    for axis in range(3):
        start, end = sum((axes[axis, k].take(bars) * forces[k] for k in acting), np.zeros((2, len(bars))))
        if not (start.any() or end.any()):
            continue
        rate = ratio(end - start, extent).take(load)
        terms[6 + axis] = np.bincount(covered, start.take(load) + rate * distance, len(segments.keys))
        terms[9 + axis] = np.bincount(covered, rate, len(segments.keys))


def _add_point_loads(terms: Floats, elements: BarElements, segments: Segments, case: LoadCase, keys: Ints) -> None:
    loads = case.point_loads
    local = dot(elements.axes[loads.bars, None], loads.forces.reshape(-1, 2, 1, 3)).reshape(-1, 6)
    jumps = local[:, [0, 1, 2, 3, 5, 4]] * [-1, -1, -1, -1, 1, -1]
    np.add.at(terms[:6].T, np.searchsorted(segments.keys, keys), jumps)


def _integrate(terms: Floats, elements: BarElements, segments: Segments) -> tuple[Floats, Floats]:
    """Carry the section forces along each bar from zero, then add the start forces that support it."""
    going = segments.first
    while len(going := going[going < segments.last[segments.bars[going]]]):
        terms[:, :6, going + 1] += sections(terms.take(going, axis=2), segments.length[going])
        going = going + 1
    at_end = sections(terms.take(segments.last, axis=2), segments.length[segments.last])
    at_start = np.zeros_like(at_end)
    size = segments.length
    stretch = size * (terms[:, 0] - size / 2 * (terms[:, 6] + size / 3 * terms[:, 9]))
    at_start[:, 0] = -segments.summed(stretch) / elements.length
    low, high = _flexible_part(elements, segments)
    at_start[:, 3] = -segments.summed(terms[:, 3] * (high - low)) / elements.flexible_length
    at_start[:, 1:3] = -at_end[:, 4:] / elements.length
    added = at_start[:, :4].take(segments.bars, axis=2)
    terms[:, :4] += added
    terms[:, 4:6] += added[:, 1:3] * segments.start
    at_end[:, :4] += at_start[:, :4]
    at_end[:, 4:] = 0.0
    return at_start, at_end


def _flexible_part(elements: BarElements, segments: Segments) -> tuple[Floats, Floats]:
    """The distances into each segment between which it bends."""
    low, high = (elements.faces.T * elements.length).take(segments.bars, axis=1) - segments.start
    return np.clip(low, 0, segments.length), np.clip(high, 0, segments.length)


def legendre_integrals(loads: SpanLoads, elements: BarElements, degree: int) -> tuple[Floats, Floats]:
    """∫V·P dx and ∫M·P dx over the flexible length, for the Legendre polynomials P up to a degree.

    Both are (cases, 2 planes, bars, degree + 1).
    """
    segments = loads.segments
    low, high = _flexible_part(elements, segments)
    points, weights = leggauss(degree // 2 + 3)
    distance = low + (high - low) * (points[:, None] + 1) / 2
    middle = (elements.faces.mean(axis=1) * elements.length)[segments.bars]
    along = 2 * (segments.start + distance - middle) / elements.flexible_length[segments.bars]
    weighted = np.moveaxis(legvander(along, degree), 2, 0) * (weights[:, None] * (high - low) / 2)
    # ∫ tᵏ/k!·P over each segment serves every case.
    powers = []
    for power in range(4):
        powers.append(weighted.sum(axis=1))
        weighted = weighted * (distance / (power + 1))
    force, moment, load, rate = (loads.terms[:, first : first + 2, None] for first in (1, 4, 7, 10))
    shear = force * powers[0] - load * powers[1] - rate * powers[2]
    bending = moment * powers[0] + force * powers[1] - load * powers[2] - rate * powers[3]
    return segments.summed(shear).swapaxes(2, 3), segments.summed(bending).swapaxes(2, 3)
