"""Round results to ten significant digits for the output files, and move points to world coordinates."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Building

_SIGNIFICANT_DIGITS = 10
_MAX_DECIMALS = 20  # powers of ten are exact in floating point up to 1e22, so what is rounded prints short
_MIN_EXPONENT = -20  # all smaller numbers are rounded to the same decimal place
_MIN_MAGNITUDE = 10.0 ** (_MIN_EXPONENT + 1)

# Tables by a number's decimal exponent, from the least. Times the multiplier and over the divisor, its last
# significant digit stands in the units' place. The two are kept apart because negative powers of ten are not exact.
_DECIMALS = _SIGNIFICANT_DIGITS - 1.0 - np.arange(_MIN_EXPONENT, 309)
_MULTIPLIERS = 10.0 ** np.clip(_DECIMALS, 0, _MAX_DECIMALS)
_DIVISORS = 10.0 ** np.clip(-_DECIMALS, 0, None)


def round_array(values: ArrayLike) -> Floats:
    """Return the values to ten significant digits, as a contiguous array of their shape with no negative zero.

    Raises:
        ValueError: A value is not finite.
    """
    array = np.asarray(values, dtype=float)
    exact = array.ravel()
    work = np.abs(exact)  # reused by every step, since fresh memory costs more than the arithmetic
    greatest = work.max(initial=0.0)
    require_finite(greatest)

    np.maximum(work, _MIN_MAGNITUDE, out=work)
    np.log10(work, out=work)
    table_rows = np.floor(work, out=work).astype(np.intp)
    table_rows -= _MIN_EXPONENT

    multipliers = _MULTIPLIERS.take(table_rows)
    np.multiply(exact, multipliers, out=work)
    if greatest < 10.0 ** (_SIGNIFICANT_DIGITS - 1):  # every divisor is 1
        np.rint(work, out=work)
    else:
        divisors = _DIVISORS.take(table_rows)
        work /= divisors
        np.rint(work, out=work)
        work *= divisors
    work /= multipliers
    work += 0.0  # turns −0.0 into 0.0
    return np.asarray(work.reshape(array.shape))


def round_number(value: float) -> float:
    """Round one number as `round_array` does, without the cost of its arrays."""
    value = float(value)
    require_finite(value)
    magnitude = max(abs(value), _MIN_MAGNITUDE)
    table_row = math.floor(math.log10(magnitude)) - _MIN_EXPONENT
    multiplier = _MULTIPLIERS.item(table_row)
    divisor = _DIVISORS.item(table_row)
    return float(round(value * multiplier / divisor) * divisor / multiplier)


def round_or_none(value: float | None) -> float | None:
    """Round a number, or return None if it is missing or infinite.

    Neither JSON nor IFC has infinity, so a rigid shear area or an unbounded factor is left unset.
    """
    if value is None or math.isinf(value):
        return None
    return round_number(value)


def require_finite(value: float) -> None:
    """Raise ValueError for infinity or NaN, which must never reach an output file."""
    if not math.isfinite(value):
        raise ValueError("a result is not a finite number")


def to_world(building: Building, points: ArrayLike) -> Floats:
    """Return local points, (..., 2) or (..., 3), in world coordinates and rounded to a micrometre."""
    world = np.array(points, dtype=float)
    if world.size:
        world[..., :2] += building.origin
    return np.asarray(np.round(world, 6) + 0.0)
