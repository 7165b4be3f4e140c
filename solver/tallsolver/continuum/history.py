"""Exact time integration of damped oscillators under a load that varies linearly between its samples."""

import numpy as np
from scipy.linalg import expm

from tallsolver.arrays import Floats

# The state: displacement, velocity over ω, load, and the load's increase in one step.
_DISPLACEMENT, _VELOCITY, _LOAD, _LOAD_INCREMENT = range(4)


def dynamic_factors(frequencies: Floats, damping_ratios: Floats, load_factors: Floats, step: float) -> Floats:
    """Return each oscillator's displacement from rest, over its static displacement under a unit load factor.

    The load is part of the state, so one matrix exponential steps it exactly, for damping under or over the critical.

    Args:
        frequencies: (oscillators,) Circular frequencies ω, in rad/s.
        damping_ratios: (oscillators,) Fractions of the critical damping.
        load_factors: (samples,) The load's history.
        step: The time between samples, in s.

    Returns:
        (samples, oscillators).
    """
    phase_step = frequencies * step
    system = np.zeros((len(frequencies), 4, 4))
    system[:, _DISPLACEMENT, _VELOCITY] = phase_step
    system[:, _VELOCITY, _DISPLACEMENT] = -phase_step
    system[:, _VELOCITY, _VELOCITY] = -2 * damping_ratios * phase_step
    system[:, _VELOCITY, _LOAD] = phase_step
    system[:, _LOAD, _LOAD_INCREMENT] = 1.0
    transition = np.asarray(expm(system))[:, :_LOAD]

    state = np.zeros((len(frequencies), 4, 1))
    displacements = np.zeros((len(load_factors), len(frequencies)))
    for sample, increment in enumerate(np.diff(load_factors)):
        state[:, _LOAD] = load_factors[sample]
        state[:, _LOAD_INCREMENT] = increment
        state[:, :_LOAD] = transition @ state
        displacements[sample + 1] = state[:, _DISPLACEMENT, 0]
    return displacements
