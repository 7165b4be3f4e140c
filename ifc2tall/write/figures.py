"""Rounds results for print, in whole arrays, and moves points from the local origin to the world's."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Building

_DIGITS = 10
_FINEST = 20  # decimals; powers of ten are exact in floating point up to 1e22, so what is rounded prints short
_LEAST_POWER = -20  # all below it are rounded alike
_LEAST = 10.0 ** (_LEAST_POWER + 1)

# By a number's power of ten, from the least: what moves its last digit to the units' place.
_DECIMALS = _DIGITS - 1.0 - np.arange(_LEAST_POWER, 309)
_UP, _DOWN = 10.0 ** np.clip(_DECIMALS, 0, _FINEST), 10.0 ** np.clip(-_DECIMALS, 0, None)


def rounded(values: ArrayLike) -> Floats:
    """Keep ten significant digits. No zero is negative."""
    exact = np.asarray(values, dtype=float)
    shape, exact = exact.shape, exact.ravel()
    work = np.abs(exact)  # used over and over, since fresh memory costs more than the arithmetic
    require_finite(greatest := work.max(initial=0.0))
    np.log10(np.maximum(work, _LEAST, out=work), out=work)
    places = np.floor(work, out=work).astype(np.intp)
    places -= _LEAST_POWER
    up = _UP.take(places)
    np.multiply(exact, up, out=work)
    if greatest < 10.0 ** (_DIGITS - 1):  # none loses a digit before its point
        np.rint(work, out=work)
    else:
        down = _DOWN.take(places)
        work /= down
        np.rint(work, out=work)
        work *= down
    work /= up
    work += 0.0
    return np.asarray(work.reshape(shape))


def require_finite(value: float) -> None:
    if not math.isfinite(value):
        raise ValueError("a result is not a finite number")


def figure(value: float) -> float:
    """As `rounded`, whose arrays cost too much for one number."""
    require_finite(value := float(value))
    place = math.floor(math.log10(max(abs(value), _LEAST))) - _LEAST_POWER
    up, down = _UP.item(place), _DOWN.item(place)
    return float(round(value * up / down) * down / up)


def in_world(building: Building, points: ArrayLike) -> Floats:
    """Points in plan or in space, in world coordinates, to a micrometre."""
    world = np.array(points, dtype=float)
    if world.size:
        world[..., :2] += building.origin
    return np.asarray(np.round(world, 6) + 0.0)


def optional(value: float | None) -> float | None:
    """Neither JSON nor IFC has infinity, so a rigid shear area or an unbounded factor is left unset."""
    return None if value is None or math.isinf(value) else figure(value)
