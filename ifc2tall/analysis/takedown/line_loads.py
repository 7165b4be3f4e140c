"""Turns the loads on a bearer's many short stretches into a few linear ones, with the same force and moment."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ifc2tall.analysis.takedown.tributary import Stretches
from ifc2tall.common.geometry import Floats, Ints

_MAX_MISFIT_SHARE = 0.0213  # of a bearer's greatest ordinate; not round, so that no regular bay sits on it
# Kinks this close to the sharpest are cut together, which keeps a symmetric load symmetric.
_EQUALLY_SHARP_SHARE = 0.813
_MIN_CENTROID_MARGIN = 1e-3  # of a stretch, from its ends, so that no triangle shrinks to a point


@dataclass(frozen=True, slots=True, eq=False)
class BearerLoads:
    """Linear loads on the bearers. Positions are shares of a bearer's length, and ordinates are per whole length."""

    bearers: Ints  # (n,): the bearer of each load
    stretches: Floats  # (n, 2): from and to
    ordinates: Floats  # (n, 2): at those two positions
    past_ends: Floats  # (bearers, 2): what lies beyond each end, and so goes straight to the joint
    by_lever: Floats  # (bearers, 2): all of the load, shared between the ends by the lever rule


def fit_line_loads(stretches: Stretches, forces: Floats, moments: Floats) -> BearerLoads:
    """Replace the forces on the stretches by a few trapezoidal loads on each bearer.

    Args:
        forces: (stretches,): none is negative.
        moments: (stretches,): those of the forces about the start of their bearer, with its length as the unit.
    """
    bearers, starts, ends = stretches.bearers, stretches.starts, stretches.ends
    widths = ends - starts
    centroids = np.divide(moments, forces, out=(starts + ends) / 2, where=forces > 0)
    centroids = np.clip(centroids, starts, ends)
    # A line load cannot have its centroid in the outer third of an end stretch.
    from_ends = np.column_stack([centroids, 1 - centroids])
    beyond = np.clip(1 - 3 * from_ends / widths[:, None], 0, 1)
    beyond *= np.column_stack([starts == 0, ends == 1])
    past_ends, by_lever = np.zeros((2, bearers[-1] + 1, 2))
    np.add.at(past_ends, bearers, forces[:, None] * beyond)
    np.add.at(by_lever, bearers, forces[:, None] * np.column_stack([1 - centroids, centroids]))
    moments = forces * (centroids - beyond[:, 1])
    forces = forces * (1 - beyond.sum(axis=1))

    first = np.flatnonzero(_straight_runs(stretches, forces, moments))
    run_forces = np.add.reduceat(forces, first)
    run_moments = np.add.reduceat(moments, first)
    run_ends = np.maximum.reduceat(ends, first)
    loaded = run_forces > 1e-14 * forces.sum()
    run_centroids = run_moments[loaded] / run_forces[loaded]
    extents, ordinates = _trapezoids(starts[first][loaded], run_ends[loaded], run_forces[loaded], run_centroids)
    return BearerLoads(bearers[first][loaded], extents, ordinates, past_ends, by_lever)


def _straight_runs(stretches: Stretches, forces: Floats, moments: Floats) -> NDArray[np.bool_]:
    """Mark the stretches that begin a run of linear load. A run that no line fits is cut at its sharpest kink."""
    starts, ends = stretches.starts, stretches.ends
    widths = ends - starts
    middles = (starts + ends) / 2
    means, slopes = _linear_load(starts, ends, forces, moments)
    at_starts = means - slopes * widths / 2
    at_ends = means + slopes * widths / 2
    steps = np.abs(at_starts[1:] - at_ends[:-1])
    bends = np.abs(np.diff(slopes)) * (widths[1:] + widths[:-1]) / 4
    kinks = np.concatenate([[0.0], steps + bends])  # at the start of each stretch
    begins = starts == 0
    allowed = _MAX_MISFIT_SHARE * np.maximum.reduceat(means, np.flatnonzero(begins))[stretches.bearers]
    while True:
        first = np.flatnonzero(begins)
        run = np.cumsum(begins) - 1
        low = starts[first]
        high = np.maximum.reduceat(ends, first)
        mean, slope = _linear_load(low, high, np.add.reduceat(forces, first), np.add.reduceat(moments, first))
        fitted = mean[run] + slope[run] * (middles - (low + high)[run] / 2)
        misses = np.abs(fitted - means) > allowed
        inner = np.where(begins, 0.0, kinks)
        cuts = ~begins & np.logical_or.reduceat(misses, first)[run]
        cuts &= inner >= _EQUALLY_SHARP_SHARE * np.maximum.reduceat(inner, first)[run]
        if not cuts.any():
            return np.asarray(begins)
        begins = begins | cuts


def _linear_load(starts: Floats, ends: Floats, forces: Floats, moments: Floats) -> tuple[Floats, Floats]:
    """Return the mean and the slope of the linear load with this force and this moment about the bearer's start."""
    widths = ends - starts
    about_middles = moments - forces * (starts + ends) / 2
    return forces / widths, 12 * about_middles / widths**3


def _trapezoids(starts: Floats, ends: Floats, forces: Floats, centroids: Floats) -> tuple[Floats, Floats]:
    """Return the extents and end ordinates, both (n, 2), of the linear loads with these forces and centroids.

    Where a trapezoid would pull upwards at one end, a shorter triangle takes its place.
    """
    margin = _MIN_CENTROID_MARGIN * (ends - starts)
    centroids = np.clip(centroids, starts + margin, ends - margin)
    low = np.maximum(starts, 3 * centroids - 2 * ends)
    high = np.minimum(ends, 3 * centroids - 2 * starts)
    means = forces / (high - low)
    eccentricities = centroids - (low + high) / 2
    tilt = np.clip(6 * eccentricities / (high - low), -1, 1)
    ordinates = means[:, None] * np.column_stack([1 - tilt, 1 + tilt])
    return np.column_stack([low, high]), ordinates
