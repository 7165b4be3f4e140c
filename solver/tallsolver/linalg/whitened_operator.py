"""Matrices of the form Sᵀ·N·S, in the coordinates in which the elastic stiffness is the identity.

With K = L·Lᵀ and displacements q, these whitened coordinates are z = Lᵀ·q, and the matrix becomes
A = L⁻¹·Sᵀ·N·S·L⁻ᵀ.

For the geometric stiffness, S gives the members' slopes (their drifts, and with P-δ the bars' own terms) and the
diagonal N holds their compressions. Second order solves z − A·z = loads, and the structure buckles when an eigenvalue
of A reaches 1. The mass matrix and the floors' flexibility have the same form, with another S.

If S involves only the retained degrees of freedom (DOFs), z is confined to those and the whole problem is small.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from tallsolver.arrays import Floats, Ints, Sparse, repeat_with_rank, selection
from tallsolver.linalg.cholesky import Cholesky


class _GeometricPattern(NamedTuple):
    """The sparsity pattern of Sᵀ·N·S on the retained DOFs, with which it is applied for many N at once."""

    triangle_from_compression: Sparse  # (entries of one triangle, slopes)
    triangle_index: Ints  # (entries,) the entry of the triangle that each entry of the whole matrix equals
    columns: Ints  # (entries,)
    sum_by_row: Sparse  # (size, entries)


class WhitenedOperator:
    """The map S·L⁻ᵀ from whitened coordinates to slopes, with its transpose.

    Args:
        factor: The Cholesky factor L of the elastic stiffness.
        rows: (slopes, dofs) S.
        bows: (slopes, internal dofs) The slopes from the bars' internal DOFs, if there are any. These have a unit
            stiffness, so they are whitened already. They come last in z.

    Attributes:
        reduced: Whether z is confined to the retained DOFs.
        size: The length of z.
    """

    def __init__(self, factor: Cholesky, rows: Sparse, bows: Sparse | None = None) -> None:
        self._factor = factor
        self._internal_slopes = bows
        on_retained = rows[:, factor.retained_dofs]
        self.on_retained_dofs = on_retained.nnz == rows.nnz and bows is None
        self._slope_matrix = on_retained if self.on_retained_dofs else rows
        self._slope_transpose = csr_array(self._slope_matrix.T)
        self._nodal_count = self._slope_matrix.shape[1]
        internal_count = 0 if bows is None else bows.shape[1]
        self.size = self._nodal_count + internal_count

    @cached_property
    def _retained_inverse(self) -> Floats:
        """L⁻ᵀ on the retained DOFs."""
        return self._factor.retained_inverse()

    @cached_property
    def _geometric_pattern(self) -> _GeometricPattern:
        """The pattern of Sᵀ·N·S on the retained DOFs."""
        matrix = self._slope_matrix
        row_lengths = np.diff(matrix.indptr).astype(int)

        # Pair each entry in a row of S with itself and with those before it.
        _, rank_in_row = repeat_with_rank(row_lengths)
        first, distance = repeat_with_rank(rank_in_row + 1)
        second = first - distance
        products = matrix.data.take(first) * matrix.data.take(second)
        first_dof = matrix.indices.take(first).astype(int)
        second_dof = matrix.indices.take(second).astype(int)

        # Number the entries of the upper triangle that the pairs fill.
        flat_indices = np.minimum(first_dof, second_dof) * self.size + np.maximum(first_dof, second_dof)
        filled = np.flatnonzero(np.bincount(flat_indices))
        entry_numbers = np.zeros(self.size**2, dtype=int)
        entry_numbers[filled] = np.arange(len(filled))
        pair_counts = row_lengths * (row_lengths + 1) // 2
        row_starts = np.append(0, np.cumsum(pair_counts))
        by_slope = csr_array(
            (products, entry_numbers.take(flat_indices), row_starts), shape=(len(row_lengths), len(filled))
        )

        rows, columns = np.divmod(filled, self.size)
        off_diagonal = np.flatnonzero(rows < columns)
        return _GeometricPattern(
            triangle_from_compression=by_slope.T,
            triangle_index=np.append(np.arange(len(filled)), off_diagonal),
            columns=np.append(columns, rows[off_diagonal]),
            sum_by_row=selection(np.append(rows, columns[off_diagonal]), self.size).T,
        )

    def slopes(self, z: Floats) -> Floats:
        """Return the (slopes, n) S·L⁻ᵀ·z, for (size, n) whitened coordinates."""
        displacements = self._retained_inverse @ z if self.on_retained_dofs else self.displacements(z)
        slopes: Floats = self._slope_matrix @ displacements
        if self._internal_slopes is not None:
            slopes += self._internal_slopes @ z[self._nodal_count :]
        return slopes

    def loads(self, thrusts: Floats) -> Floats:
        """Return the (size, n) whitened loads L⁻¹·Sᵀ·thrusts. It is the transpose of `slopes`."""
        forces = self._slope_transpose @ thrusts
        loads = self._retained_inverse.T @ forces if self.on_retained_dofs else self._factor.forward(forces)
        if self._internal_slopes is None:
            return loads
        return np.vstack([loads, self._internal_slopes.T @ thrusts])

    def displacements(self, z: Floats) -> Floats:
        """Return the (dofs, n) displacements L⁻ᵀ·z."""
        return self._factor.backward(z[: self._nodal_count])

    def geometric_stiffness(self, compression: Floats) -> Callable[[Floats], Floats]:
        """Return the function z → A·z, in which column i of z meets column i of the (slopes, n) compression."""
        if self.on_retained_dofs:
            pattern = self._geometric_pattern
            triangle = pattern.triangle_from_compression @ compression
            entries = triangle.take(pattern.triangle_index, axis=0)

            def apply_on_retained(z: Floats) -> Floats:
                """Apply the assembled matrix, which has far fewer entries than S."""
                displacements = self._retained_inverse @ z
                forces = pattern.sum_by_row @ (entries * displacements.take(pattern.columns, axis=0))
                loads: Floats = self._retained_inverse.T @ forces
                return loads

            return apply_on_retained

        def apply_by_slopes(z: Floats) -> Floats:
            """Apply S, N and Sᵀ in turn."""
            thrusts = self.slopes(z)
            thrusts *= compression
            return self.loads(thrusts)

        return apply_by_slopes
