"""Back-substitution for many combinations, by the few patterns of sway of which they all consist.

A pass through the factor costs in proportion to its columns. Dozens of combinations sway in much the same ways, and
each round of P-Δ hardly adds a new one, so only the patterns are passed through, each of them once.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import dgemm

from tallsolver.arrays import Floats, Sparse, ratio

ROUND_OFF = 1e-12


@dataclass(frozen=True, slots=True, eq=False)
class LowRankColumns:
    """Columns, each a weighted sum of a few patterns. Without weights, the patterns are the columns."""

    patterns: Floats
    weights: Floats | None = None

    def through(self, matrix: Sparse) -> Floats:
        """The matrix times the columns."""
        return np.asarray(matrix @ self.patterns if self.weights is None else matrix @ self.patterns @ self.weights)

    def added(self, matrix: Sparse, factors: Floats, cases: Floats) -> Floats:
        """factors·cases, with the matrix times each column added to its row."""
        if self.weights is not None:
            total = self.weights.T @ (matrix @ self.patterns).T
            return np.asarray(dgemm(1.0, cases.T, factors.T, 1.0, total.T, overwrite_c=1).T)
        rows: Floats = factors @ cases
        for row, column in zip(rows, self.patterns.T, strict=True):
            row += matrix @ column
        return rows


class ReducedBasis:
    """A linear function of columns, which remembers its values on an orthonormal basis of the columns it has seen."""

    def __init__(self, function: Callable[[Floats], Floats], negligible: float) -> None:
        """`negligible` is the share of a column that the patterns may leave of it."""
        self._function, self._negligible = function, max(negligible, ROUND_OFF)
        self._known: tuple[Floats, Floats] | None = None

    def __call__(self, columns: Floats) -> LowRankColumns:
        basis, values = self._known or (np.zeros((len(columns), 0)), None)
        left = ratio(columns, np.linalg.norm(columns, axis=0))
        directions, sizes, _ = np.linalg.svd(left - basis @ (basis.T @ left), full_matrices=False)
        new = directions[:, sizes > self._negligible]
        if values is None or new.size:
            # Round-off leaves a direction of small size far from orthogonal to the basis.
            new = np.linalg.qr(np.hstack([basis, new]))[0][:, basis.shape[1] :]
            found = self._function(new)
            basis, values = self._known = (
                np.hstack([basis, new]),
                found if values is None else np.hstack([values, found]),
            )
        return LowRankColumns(values, basis.T @ columns)
