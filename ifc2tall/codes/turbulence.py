"""The aerodynamic admittance, which the gust factors of several wind standards share."""

import math


def admittance(eta: float) -> float:
    """Return R = 1/η − (1 − exp(−2η))/(2η²): how far gusts act together over a reduced length η.

    It falls from 1 at η = 0 (EN 1991-1-4 expression B.7; ASCE 7 26.11.5).
    """
    if eta > 1e-6:
        return 1 / eta + math.expm1(-2 * eta) / (2 * eta**2)
    return 1.0
