"""Section forces of simply supported bars under the loads along them, exactly, as piecewise polynomials.

Section forces here are (n, vy, vz, t, sagging moment in x-y, sagging moment in x-z). N has a mean of zero over the
bar, and T over its flexible length, so that neither stretches or twists it.

Each segment of a bar has twelve "terms": the six section forces just inside its start, the load there along local x,
y and z, and that load's rate of change.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from tallsolver.arrays import Floats, Ints, dot, ratio, repeat_with_rank
from tallsolver.elements.bar import TO_SAGGING_ORDER, BarElements
from tallsolver.model.loads import LineLoads, LoadCase, PointLoads

_STEPS_PER_BAR = 2**40  # positions are rounded to so many steps, so that a bar and a position make one integer key
_KEYS_PER_BAR = 2 * _STEPS_PER_BAR


def _position_keys(bars: Ints, shares: Floats | float) -> Ints:
    """Return integers that sort by bar and then by position, for these shares of the bars' lengths."""
    steps = np.rint(np.clip(shares, 0, 1) * _STEPS_PER_BAR).astype(np.int64)
    return np.asarray(bars * _KEYS_PER_BAR + steps)


@dataclass(frozen=True, eq=False)
class BarSegments:
    """The bars, cut wherever a load of any case starts or ends. Segments are in order of bar and position."""

    keys: Ints  # (segments,): the position key of its start
    bars: Ints  # (segments,)
    start: Floats  # (segments,): the distance from the start of the bar
    length: Floats  # (segments,)
    first: Ints  # (bars,): each bar's first segment
    last: Ints  # (bars,): and its last

    def locate(self, bars: Ints, shares: Floats | float, bar_lengths: Floats) -> tuple[Ints, Floats]:
        """Return the segments in which these shares of the bars' lengths lie, and the distances into them."""
        segments = np.searchsorted(self.keys, _position_keys(bars, shares), side="right") - 1
        return segments, shares * bar_lengths[bars] - self.start[segments]

    def sum_by_bar(self, values: Floats) -> Floats:
        """Sum (..., segments) values to (..., bars). Most rows are zero, and are skipped."""
        sums = np.zeros((*values.shape[:-1], len(self.first)))
        for row in map(tuple, np.argwhere(values.any(axis=-1))):
            sums[row] = np.bincount(self.bars, values[row])
        return sums


@dataclass(frozen=True, eq=False)
class SpanLoads:
    """The section forces of the simply supported bars, in each case that has loads on bars."""

    cases: Ints  # (loaded cases,): their indices among all cases
    segments: BarSegments
    terms: Floats  # (loaded cases, 12, segments)
    at_start: Floats  # (loaded cases, 6, bars): the section forces before any point load at the very start
    at_end: Floats  # likewise, after any at the very end
    beside_point_loads: Ints  # the segments that start or end at a point load


def section_forces(terms: Floats, distance: Floats) -> Floats:
    """Return the (..., 6, n) section forces at (n,) distances into segments with these (..., 12, n) terms."""
    force = terms[..., 0:3, :]
    load = terms[..., 6:9, :]
    rate = terms[..., 9:12, :]
    mean_force = force - distance / 2 * (load + distance / 3 * rate)
    result = terms[..., :6, :].copy()
    result[..., :3, :] -= distance * (load + distance / 2 * rate)
    result[..., 4:, :] += distance * mean_force[..., 1:, :]
    return result


def span_loads(elements: BarElements, cases: Sequence[LoadCase]) -> SpanLoads:
    """Cut the bars into segments, and find the section forces of the simply supported bars in each case."""
    loaded = []
    line_keys = []
    point_keys = []
    for index, case in enumerate(cases):
        lines, points = case.line_loads, case.point_loads
        if len(lines.bars) or len(points.bars):
            loaded.append(index)
            line_keys.append(_position_keys(lines.bars[:, None], lines.stretches))
            point_keys.append(_position_keys(points.bars, points.at))
    segments = _cut_bars(elements.length, line_keys, point_keys)

    terms = np.zeros((len(loaded), 12, len(segments.keys)))
    for row, index in enumerate(loaded):
        _add_line_loads(terms[row], elements, segments, cases[index].line_loads, line_keys[row])
        _add_point_loads(terms[row], elements, segments, cases[index].point_loads, point_keys[row])
    _integrate_along_bars(terms, segments)
    at_start, at_end = _add_support_forces(terms, elements, segments)

    all_point_keys = np.concatenate([np.zeros(0, dtype=int), *point_keys])
    after_points = np.searchsorted(segments.keys, all_point_keys)
    before_points = np.maximum(after_points - 1, 0)
    return SpanLoads(
        cases=np.array(loaded, dtype=int),
        segments=segments,
        terms=terms,
        at_start=at_start,
        at_end=at_end,
        beside_point_loads=np.unique(np.concatenate([after_points, before_points])),
    )


def _cut_bars(lengths: Floats, line_keys: list[Ints], point_keys: list[Ints]) -> BarSegments:
    """Start a segment at the start of each bar, at each point load, and where a line load starts or ends within it."""
    bar_starts = _position_keys(np.arange(len(lengths)), 0.0)
    inner_line_keys = [keys[keys & (_STEPS_PER_BAR - 1) > 0] for keys in line_keys]
    keys = np.sort(np.concatenate([bar_starts, *inner_line_keys, *point_keys]), kind="stable")
    keys = keys[np.diff(keys, prepend=-1) > 0]
    bars, start_steps = np.divmod(keys, _KEYS_PER_BAR)
    last = np.searchsorted(keys, bar_starts + _KEYS_PER_BAR) - 1
    end_steps = np.roll(start_steps, -1)
    end_steps[last] = _STEPS_PER_BAR
    step_length = lengths[bars] / _STEPS_PER_BAR
    return BarSegments(
        keys=keys,
        bars=bars,
        start=start_steps * step_length,
        length=(end_steps - start_steps) * step_length,
        first=np.searchsorted(keys, bar_starts),
        last=last,
    )


def _add_line_loads(terms: Floats, elements: BarElements, segments: BarSegments, loads: LineLoads, keys: Ints) -> None:
    """Enter the load and its rate of change, in local axes, in one case's (12, segments) terms."""
    axes = elements.axes.transpose(1, 2, 0)
    forces = np.ascontiguousarray(loads.forces.T)
    loaded_directions = np.flatnonzero(forces.any(axis=(1, 2)))
    loaded_length = (keys[:, 1] - keys[:, 0]) / _STEPS_PER_BAR * elements.length[loads.bars]

    # There is one entry for each segment that each load covers.
    first_segment, stop_segment = np.searchsorted(segments.keys, keys.T)
    load, rank = repeat_with_rank(np.maximum(stop_segment - first_segment, 0))
    covered = first_segment[load] + rank
    distance = segments.start[covered] - segments.start[first_segment[load]]
    for axis in range(3):
        local = np.zeros((2, len(loads.bars)))
        for direction in loaded_directions:
            local += axes[axis, direction].take(loads.bars) * forces[direction]
        if not local.any():
            continue
        at_start, at_end = local
        rate = ratio(at_end - at_start, loaded_length).take(load)
        intensity = at_start.take(load) + rate * distance
        terms[6 + axis] = np.bincount(covered, intensity, len(segments.keys))
        terms[9 + axis] = np.bincount(covered, rate, len(segments.keys))


def _add_point_loads(
    terms: Floats, elements: BarElements, segments: BarSegments, loads: PointLoads, keys: Ints
) -> None:
    """Enter the jumps in the section forces at the point loads in one case's (12, segments) terms."""
    force_and_moment = loads.forces.reshape(-1, 2, 1, 3)
    local = dot(elements.axes[loads.bars, None], force_and_moment).reshape(-1, 6)
    jumps = local[:, TO_SAGGING_ORDER] * [-1, -1, -1, -1, 1, -1]
    np.add.at(terms[:6].T, np.searchsorted(segments.keys, keys), jumps)


def _integrate_along_bars(terms: Floats, segments: BarSegments) -> None:
    """Carry the section forces from each segment into the next, starting from zero at the start of each bar."""
    current = segments.first
    while True:
        current = current[current < segments.last[segments.bars[current]]]
        if not len(current):
            return
        at_ends = section_forces(terms.take(current, axis=2), segments.length[current])
        terms[:, :6, current + 1] += at_ends
        current = current + 1


def _add_support_forces(terms: Floats, elements: BarElements, segments: BarSegments) -> tuple[Floats, Floats]:
    """Add the forces at the start that make each bar simply supported. Return the section forces at both ends."""
    at_end = section_forces(terms.take(segments.last, axis=2), segments.length[segments.last])
    at_start = np.zeros_like(at_end)

    length = segments.length
    axial_force, axial_load, axial_rate = terms[:, 0], terms[:, 6], terms[:, 9]
    axial_integrals = length * (axial_force - length / 2 * (axial_load + length / 3 * axial_rate))
    at_start[:, 0] = -segments.sum_by_bar(axial_integrals) / elements.length
    low, high = _flexible_part(elements, segments)
    at_start[:, 3] = -segments.sum_by_bar(terms[:, 3] * (high - low)) / elements.flexible_length
    at_start[:, 1:3] = -at_end[:, 4:] / elements.length

    added = at_start[:, :4].take(segments.bars, axis=2)
    terms[:, :4] += added
    terms[:, 4:6] += added[:, 1:3] * segments.start
    at_end[:, :4] += at_start[:, :4]
    at_end[:, 4:] = 0.0
    return at_start, at_end


def _flexible_part(elements: BarElements, segments: BarSegments) -> tuple[Floats, Floats]:
    """Return the distances into each segment between which it bends."""
    faces = elements.faces.T * elements.length
    low, high = faces.take(segments.bars, axis=1) - segments.start
    return np.clip(low, 0, segments.length), np.clip(high, 0, segments.length)


def legendre_integrals(loads: SpanLoads, elements: BarElements, degree: int) -> tuple[Floats, Floats]:
    """Integrate the shear V and the moment M against the Legendre polynomials P over each flexible length.

    Returns:
        ∫V·P dx and ∫M·P dx, each (loaded cases, 2 planes, bars, degree + 1). Gauss quadrature makes them exact.
    """
    segments = loads.segments
    low, high = _flexible_part(elements, segments)
    points, weights = leggauss(degree // 2 + 3)
    distance = low + (high - low) * (points[:, None] + 1) / 2
    middle = (elements.faces.mean(axis=1) * elements.length)[segments.bars]
    natural_coordinate = 2 * (segments.start + distance - middle) / elements.flexible_length[segments.bars]
    polynomials = np.moveaxis(legvander(natural_coordinate, degree), 2, 0)
    integrand = polynomials * (weights[:, None] * (high - low) / 2)

    # powers[k] is ∫ tᵏ/k!·P over each segment, which serves every case.
    powers = []
    for power in range(4):
        powers.append(integrand.sum(axis=1))
        integrand = integrand * (distance / (power + 1))

    force = loads.terms[:, 1:3, None]
    moment = loads.terms[:, 4:6, None]
    load = loads.terms[:, 7:9, None]
    rate = loads.terms[:, 10:12, None]
    of_shear = force * powers[0] - load * powers[1] - rate * powers[2]
    of_moment = moment * powers[0] + force * powers[1] - load * powers[2] - rate * powers[3]
    return segments.sum_by_bar(of_shear).swapaxes(2, 3), segments.sum_by_bar(of_moment).swapaxes(2, 3)
