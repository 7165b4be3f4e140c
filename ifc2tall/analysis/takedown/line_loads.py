"""Turns the loads on a bearer's many short stretches into a few linear ones, with the same force and moment."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ifc2tall.analysis.takedown.tributary import Stretches
from ifc2tall.common.geometry import Floats, Ints

_TOLERANCE = 0.0213  # of a bearer's greatest ordinate; not round, so that no regular bay sits on it
_SHARP = 0.813  # kinks this close to the sharpest are cut together, which keeps a symmetric load symmetric
_SHORTEST = 1e-3  # of a stretch


@dataclass(frozen=True, slots=True, eq=False)
class BearerLoads:
    """Places are shares of a bearer's length, and ordinates are per whole length."""

    bearers: Ints  # (n,)
    stretches: Floats  # (n, 2)
    ordinates: Floats  # (n, 2)
    past_ends: Floats  # (bearers, 2): what lies beyond each end, and so goes straight to the joint
    by_lever: Floats  # (bearers, 2): all of the load, shared between the ends by the lever rule


def fit(stretches: Stretches, forces: Floats, moments: Floats) -> BearerLoads:
    """`moments` are those of the `forces` on the stretches about the start of their bearer."""
    bearers, starts, ends = stretches.bearers, stretches.starts, stretches.ends
    widths = ends - starts
    centroids = np.clip(np.divide(moments, forces, out=(starts + ends) / 2, where=forces > 0), starts, ends)
    # A line load cannot have its centroid in the outer third of an end stretch.
    beyond = np.clip(1 - 3 * np.column_stack([centroids, 1 - centroids]) / widths[:, None], 0, 1)
    beyond *= np.column_stack([starts == 0, ends == 1])
    past_ends, by_lever = np.zeros((2, bearers[-1] + 1, 2))
    np.add.at(past_ends, bearers, forces[:, None] * beyond)
    np.add.at(by_lever, bearers, forces[:, None] * np.column_stack([1 - centroids, centroids]))
    moments = forces * (centroids - beyond[:, 1])
    forces = forces * (1 - beyond.sum(axis=1))

    first = np.flatnonzero(_straight_runs(stretches, forces, moments))
    force, moment = np.add.reduceat(forces, first), np.add.reduceat(moments, first)
    run_ends = np.maximum.reduceat(ends, first)
    some = force > 1e-14 * forces.sum()
    places, ordinates = _trapezoids(starts[first][some], run_ends[some], force[some], moment[some] / force[some])
    return BearerLoads(bearers[first][some], places, ordinates, past_ends, by_lever)


def _straight_runs(stretches: Stretches, forces: Floats, moments: Floats) -> NDArray[np.bool_]:
    """Marks the stretches that begin a run. A run that no line fits is cut at its sharpest kink or step."""
    starts, ends = stretches.starts, stretches.ends
    widths, middles = ends - starts, (starts + ends) / 2
    means, slopes = _line(starts, ends, forces, moments)
    steps = (means - slopes * widths / 2)[1:] - (means + slopes * widths / 2)[:-1]
    kinks = np.concatenate([[0.0], np.abs(steps) + np.abs(np.diff(slopes)) * (widths[1:] + widths[:-1]) / 4])
    begins = starts == 0
    allowed = _TOLERANCE * np.maximum.reduceat(means, np.flatnonzero(begins))[stretches.bearers]
    while True:
        first, run = np.flatnonzero(begins), np.cumsum(begins) - 1
        low, high = starts[first], np.maximum.reduceat(ends, first)
        mean, slope = _line(low, high, np.add.reduceat(forces, first), np.add.reduceat(moments, first))
        misses = np.abs(mean[run] + slope[run] * (middles - (low + high)[run] / 2) - means) > allowed
        inner = np.where(begins, 0.0, kinks)
        cuts = ~begins & np.logical_or.reduceat(misses, first)[run]
        cuts &= inner >= _SHARP * np.maximum.reduceat(inner, first)[run]
        if not cuts.any():
            return np.asarray(begins)
        begins = begins | cuts


def _line(starts: Floats, ends: Floats, forces: Floats, moments: Floats) -> tuple[Floats, Floats]:
    """The mean and the slope of the linear load with this force and moment."""
    widths = ends - starts
    return forces / widths, 12 * (moments - forces * (starts + ends) / 2) / widths**3


def _trapezoids(starts: Floats, ends: Floats, forces: Floats, centroids: Floats) -> tuple[Floats, Floats]:
    """Where a trapezoid would pull upwards at one end, a shorter triangle takes its place."""
    margin = _SHORTEST * (ends - starts)
    centroids = np.clip(centroids, starts + margin, ends - margin)
    starts, ends = np.maximum(starts, 3 * centroids - 2 * ends), np.minimum(ends, 3 * centroids - 2 * starts)
    means = forces / (ends - starts)
    tilt = np.clip(6 * (centroids - (starts + ends) / 2) / (ends - starts), -1, 1)
    return np.column_stack([starts, ends]), means[:, None] * np.column_stack([1 - tilt, 1 + tilt])
