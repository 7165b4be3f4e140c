"""The Ritz functions along the height, and their integrals over each storey.

The height is divided into segments that end where the stiffness steps. Within a segment the curvature is a series of
Legendre polynomials, so the displacement and its slope are continuous and the curvature may jump.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from tallsolver.arrays import Floats

VALUE, SLOPE, CURVATURE, THIRD_DERIVATIVE = range(4)

_SINGLE_SEGMENT_DEGREE = 24  # for one segment as tall as the building
_SHARED_DEGREE = 18  # the same where there are several segments, whose ends let the slope turn sharply
_MIN_DEGREE = 3
_MIN_STIFFNESS_STEP = 0.1  # a smaller relative change from one storey to the next is integrated within a segment
_MAX_STIFFNESS_STEPS = 11  # bounds the size of the dense matrices


@dataclass(frozen=True, eq=False)
class Basis:
    """Ritz functions with zero value and slope at the base, and a last one that rotates the whole as a rigid body."""

    levels: Floats  # (storeys + 1,) heights of the base, which is zero, and of the floors, in m
    segment_ends: Floats  # (segments + 1,) a subset of the levels

    @cached_property
    def degrees(self) -> list[int]:
        """The number of functions in each segment, which grows with the square root of its length."""
        full_degree = _SINGLE_SEGMENT_DEGREE if len(self.segment_ends) == 2 else _SHARED_DEGREE
        shares = np.diff(self.segment_ends) / self.segment_ends[-1]
        return [max(_MIN_DEGREE, math.ceil(full_degree * math.sqrt(share))) for share in shares]

    @property
    def size(self) -> int:
        """The number of functions."""
        return sum(self.degrees) + 1

    def evaluate(self, heights: Floats) -> Floats:
        """Return the (4, heights, functions) values and first three derivatives; at a segment's top, those below it."""
        values = np.zeros((4, len(heights), self.size))
        length_powers = -np.arange(-1.0, 3.0)[:, None, None]  # for each derivative, from (−1, 1) to heights
        first = 0
        for (bottom, top), degree in zip(pairwise(self.segment_ends.tolist()), self.degrees, strict=True):
            half_length = (top - bottom) / 2
            functions = slice(first, first + degree)
            series = _legendre_series(degree)

            within = ((heights > bottom) | (bottom == 0)) & (heights <= top)
            local_heights = (heights[within] - bottom) / half_length - 1
            polynomials = legendre.legvander(local_heights, degree + 1)
            values[:, within, functions] = polynomials @ series * half_length**length_powers

            # Above its segment each function is straight, and only the first has a slope there.
            above = heights > top
            values[VALUE, above, functions] = half_length * series[VALUE].sum(axis=0)
            values[VALUE, above, first] += heights[above] - top
            values[SLOPE, above, first] = 1.0
            first += degree
        values[VALUE, :, -1] = heights
        values[SLOPE, :, -1] = 1.0
        return values

    @cached_property
    def _quadrature(self) -> tuple[Floats, Floats, Floats]:
        """The Gauss points as fractions of a storey, their (storeys, points) weights, and the functions there."""
        heights = np.diff(self.levels)
        # Seen from one of many storeys, the polynomials are smooth enough for a few points.
        segments = np.searchsorted(self.segment_ends, self.levels[1:]) - 1
        share_of_segment = heights / np.diff(self.segment_ends)[segments]
        apparent_degrees = np.array(self.degrees)[segments] * np.minimum(1, 2 * np.sqrt(share_of_segment))
        fractions, weights = _gauss_rule(math.ceil(apparent_degrees.max()) + 2)

        points = self.levels[:-1, None] + heights[:, None] * fractions
        values = self.evaluate(points.ravel()).reshape(4, *points.shape, -1)
        return fractions, heights[:, None] * weights, values

    def integrals(self, derivative: int) -> Floats:
        """Return the (storeys, functions) integrals of a derivative over each storey."""
        _, weights, values = self._quadrature
        return np.asarray((weights[:, None] @ values[derivative])[:, 0])

    def products(self, derivative: int, *, falling: bool = False) -> Floats:
        """Return the (storeys, functions, functions) integrals over each storey of the products of a derivative.

        With `falling` the integrand has a weight that falls from 1 at the storey's bottom to 0 at its top.
        """
        fractions, weights, values = self._quadrature
        if falling:
            weights = weights * (1 - fractions)
        weighted = values[derivative].swapaxes(1, 2) * weights[:, None]
        return np.asarray(weighted @ values[derivative])


def choose_basis(levels: Floats, stiffnesses: Floats) -> Basis:
    """Return a basis whose segments end at the largest steps in stiffness.

    Args:
        levels: (storeys + 1,) The heights of the base and the floors.
        stiffnesses: (storeys, kinds, 3) The total of each kind of stiffness along x, along y and in twist.
    """
    lower = stiffnesses[:-1]
    upper = stiffnesses[1:]
    larger = np.maximum(np.maximum(lower, upper), 1e-300)
    steps = (np.abs(upper - lower) / larger).max(axis=(1, 2)).round(6)
    largest = np.argsort(-steps, kind="stable")[:_MAX_STIFFNESS_STEPS]
    stepped_levels = np.sort(largest[steps[largest] > _MIN_STIFFNESS_STEP]) + 1
    return Basis(levels, levels[[0, *stepped_levels, -1]])


def sum_kronecker(matrices: Floats, products: Floats) -> Floats:
    """Return the (k·n, k·n) sum over the storeys of the Kronecker products of (storeys, k, k) and (storeys, n, n)."""
    storey_count, k, _ = matrices.shape
    n = products.shape[1]
    blocks = matrices.reshape(storey_count, -1).T @ products.reshape(storey_count, -1)
    interleaved = blocks.reshape(k, k, n, n).swapaxes(1, 2)
    return np.asarray(interleaved.reshape(k * n, k * n))


@cache
def _gauss_rule(count: int) -> tuple[Floats, Floats]:
    """Return the points and weights of Gauss-Legendre quadrature on (0, 1)."""
    points, weights = legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


@cache
def _legendre_series(degree: int) -> Floats:
    """Return the (4, degree + 2, degree) Legendre coefficients of a segment's functions and three derivatives.

    On (−1, 1), the curvature of function k is half the Legendre polynomial of degree k.
    """
    curvatures = np.eye(degree) / 2
    derivatives = (
        legendre.legint(curvatures, 2, lbnd=-1),
        legendre.legint(curvatures, lbnd=-1),
        curvatures,
        legendre.legder(curvatures),
    )
    series = np.zeros((4, degree + 2, degree))
    for padded, coefficients in zip(series, derivatives, strict=True):
        padded[: len(coefficients)] = coefficients
    return series
