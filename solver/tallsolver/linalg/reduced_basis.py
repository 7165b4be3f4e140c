"""Back substitution for many load combinations, on a small basis that spans them all.

A pass through the factor costs in proportion to its columns. Dozens of combinations sway in much the same ways, and
each P-Δ iteration hardly adds a new one. So only the basis vectors are passed through, each of them once.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import dgemm

from tallsolver.arrays import Floats, Sparse, ratio

ROUND_OFF = 1e-12


@dataclass(frozen=True, slots=True, eq=False)
class LowRankColumns:
    """A (size, n) matrix that is stored as the product `vectors`·`weights`."""

    vectors: Floats  # (size, rank)
    weights: Floats | None = None  # (rank, n); None stands for the identity

    def left_multiply(self, matrix: Sparse) -> Floats:
        """Return the (rows, n) product of a (rows, size) matrix and these columns."""
        product = matrix @ self.vectors
        if self.weights is not None:
            product = product @ self.weights
        return np.asarray(product)

    def add_to_combinations(self, matrix: Sparse, factors: Floats, cases: Floats) -> Floats:
        """Return factors·cases + (matrix·columns)ᵀ: combinations of load cases, each with its own addition.

        Args:
            matrix: (results, size) Gives the results from a column.
            factors: (n, cases) The load factors of each combination.
            cases: (cases, results) The results of each load case.

        Returns:
            (n, results).
        """
        if self.weights is not None:
            additions = self.weights.T @ (matrix @ self.vectors).T
            return np.asarray(dgemm(1.0, cases.T, factors.T, 1.0, additions.T, overwrite_c=1).T)
        combined: Floats = factors @ cases
        for row, column in zip(combined, self.vectors.T, strict=True):
            row += matrix @ column
        return combined


class ReducedBasis:
    """A linear map that caches its values on an orthonormal basis of the columns it has been given.

    Args:
        function: The map, of (size, n) columns.
        negligible: The share of a column that may lie outside the basis.
    """

    def __init__(self, function: Callable[[Floats], Floats], negligible: float) -> None:
        self._function = function
        self._negligible = max(negligible, ROUND_OFF)
        self._cache: tuple[Floats, Floats] | None = None  # the basis, and the map's values on it

    def __call__(self, columns: Floats) -> LowRankColumns:
        """Return the map of each column, after extending the basis by the directions that it lacks."""
        if self._cache is None:
            basis = np.zeros((len(columns), 0))
            images = None
        else:
            basis, images = self._cache

        unit_columns = ratio(columns, np.linalg.norm(columns, axis=0))
        outside_basis = unit_columns - basis @ (basis.T @ unit_columns)
        directions, singular_values, _ = np.linalg.svd(outside_basis, full_matrices=False)
        new_vectors = directions[:, singular_values > self._negligible]
        if images is None or new_vectors.size:
            # Round-off leaves a direction with a small singular value far from orthogonal to the basis.
            orthonormal = np.linalg.qr(np.hstack([basis, new_vectors]))[0]
            new_vectors = orthonormal[:, basis.shape[1] :]
            new_images = self._function(new_vectors)
            basis = np.hstack([basis, new_vectors])
            images = new_images if images is None else np.hstack([images, new_images])
            self._cache = (basis, images)
        return LowRankColumns(images, basis.T @ columns)
