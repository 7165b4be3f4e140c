"""Batched substitution for the identical fronts of the multifrontal Cholesky factorization.

They share one factor. None is an ancestor of another in the elimination tree, so one BLAS call serves them all. They
differ only in their coupling to the retained degrees of freedom (DOFs), which is computed here for each of them.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import dsyrk, dtrsm

from tallsolver.arrays import Floats, Ints, Sparse, repeat_with_rank
from tallsolver.linalg.condensation import consecutive_runs
from tallsolver.linalg.fronts import Front

_MAX_SLICES = 4  # up to so many slices are much faster than one array of indices


@dataclass(frozen=True, slots=True, eq=False)
class RetainedCoupling:
    """The stiffness that a condensed front leaves between its boundary and the retained DOFs, for its parent."""

    window: slice  # the range of retained DOFs to which it is coupled
    block: Floats  # (boundary, window)


class IdenticalFronts:
    """A batch of fronts that share one factor.

    Args:
        numbers: The positions in `fronts` of the batch's members.
        fronts: All fronts, already factorized.
    """

    def __init__(self, numbers: list[int], fronts: list[Front]) -> None:
        self._numbers = numbers
        self._fronts = [fronts[number] for number in numbers]
        self._representative = self._fronts[0]
        pivot_count = self._representative.end - self._representative.start
        starts = np.array([front.start for front in self._fronts])
        self._pivot_dofs = np.arange(pivot_count)[:, None] + starts  # (pivots, fronts)
        self._boundary_dofs = np.array([front.boundary for front in self._fronts]).T.copy()  # (boundary, fronts)
        # Each front's retained DOFs, padded to the widest window, and the factor's entries for them.
        self._retained_dofs = np.zeros((len(numbers), 0), dtype=int)  # (fronts, widest)
        self._retained_blocks = np.zeros((len(numbers), pivot_count, 0))  # (fronts, pivots, widest)

    def condense_onto_retained(
        self, retained_columns: Sparse, pending: dict[int, RetainedCoupling], complement: Floats
    ) -> None:
        """Compute the factor's blocks between the pivots and the retained DOFs, and update the Schur complement.

        Args:
            retained_columns: (dofs, retained) The matrix's columns for the retained DOFs.
            pending: The couplings that await their parents, by front. The children's are removed and these are added.
            complement: (retained, retained) The Schur complement so far, whose lower triangle is updated in place.
        """
        # The windows of all fronts lie side by side in one block.
        windows = [_retained_window(front, retained_columns, pending) for front in self._fronts]
        window_starts = [window.start for window in windows]
        widths = [window.stop - window.start for window in windows]
        limits = np.cumsum([0, *widths]).tolist()
        shifts = np.subtract(limits[:-1], window_starts)
        block = self._assemble_coupling(retained_columns, pending, shifts, limits[-1])

        pivot_rows, boundary_rows = np.split(block, [len(self._pivot_dofs)])
        if pivot_rows.size:
            dtrsm(1.0, self._representative.diagonal_block, pivot_rows.T, side=1, lower=1, trans_a=1, overwrite_b=1)
            boundary_rows -= self._representative.boundary_block @ pivot_rows

        widest = max(widths)
        padded_windows = np.add.outer(window_starts, np.arange(widest))
        self._retained_dofs = np.minimum(padded_windows, len(complement) - 1)
        self._retained_blocks = np.zeros((len(windows), len(pivot_rows), widest))
        for index, window in enumerate(windows):
            if not widths[index]:
                continue
            columns = slice(limits[index], limits[index + 1])
            factor_block = self._retained_blocks[index, :, : widths[index]]
            factor_block[:] = pivot_rows[:, columns]
            complement[window, window] -= dsyrk(1.0, factor_block.T, lower=1)
            pending[self._numbers[index]] = RetainedCoupling(window, boundary_rows[:, columns])

    def _assemble_coupling(
        self, retained_columns: Sparse, pending: dict[int, RetainedCoupling], shifts: Ints, width: int
    ) -> Floats:
        """Return the (pivots + boundary, width) sum of the matrix's entries and the children's couplings.

        The column of a retained DOF is its index plus the front's entry in `shifts`.
        """
        block = np.zeros((len(self._pivot_dofs) + len(self._boundary_dofs), width))
        row_starts = retained_columns.indptr[self._pivot_dofs].ravel()
        row_ends = retained_columns.indptr[self._pivot_dofs + 1].ravel()
        rows, ranks = repeat_with_rank(row_ends - row_starts)
        entries = row_starts[rows] + ranks
        pivots, members = np.divmod(rows, len(shifts))
        block[pivots, retained_columns.indices[entries] + shifts[members]] = retained_columns.data[entries]

        row_maps = [_row_map(indices) for _, indices in self._representative.children]  # the same for every front
        for front, shift in zip(self._fronts, shifts.tolist(), strict=True):
            for (child, _), row_map in zip(front.children, row_maps, strict=True):
                coupling = pending.pop(child, None)
                if coupling is None:
                    continue
                target = block[:, coupling.window.start + shift : coupling.window.stop + shift]
                for source, destination in row_map:
                    target[destination] += coupling.block[source]
        return block

    def forward(self, x: Floats, retained: Floats) -> None:
        """Do these fronts' step of forward substitution in the (dofs, n) `x`, whose last rows `retained` views."""
        values = x.take(self._pivot_dofs, axis=0)  # (pivots, fronts, n)
        if not values.any():
            return
        side_by_side = values.reshape(len(values), -1)
        dtrsm(1.0, self._representative.diagonal_block, side_by_side.T, side=1, lower=1, trans_a=1, overwrite_b=1)
        x[self._pivot_dofs] = values

        # Neighbouring fronts share DOFs, where `subtract.at` adds up their contributions.
        column_count = x.shape[1]
        on_boundary = self._representative.boundary_block @ side_by_side
        flat_indices = self._boundary_dofs[..., None] * column_count + np.arange(column_count)
        np.subtract.at(x.reshape(-1), flat_indices.ravel(), on_boundary.ravel())
        on_retained = self._retained_blocks.swapaxes(1, 2) @ values.swapaxes(0, 1)
        np.subtract.at(retained, self._retained_dofs, on_retained)

    def backward(self, x: Floats, retained: Floats) -> None:
        """Do these fronts' step of back substitution in the (dofs, n) `x`, whose last rows `retained` views."""
        values = x.take(self._pivot_dofs, axis=0)  # (pivots, fronts, n)
        from_retained = self._retained_blocks @ retained.take(self._retained_dofs, axis=0)
        values -= from_retained.swapaxes(0, 1)

        width = len(self._fronts) * x.shape[1]
        side_by_side = values.reshape(-1, width)
        boundary_values = x.take(self._boundary_dofs, axis=0).reshape(-1, width)
        side_by_side -= self._representative.boundary_block.T @ boundary_values
        dtrsm(1.0, self._representative.diagonal_block, side_by_side.T, side=1, lower=1, overwrite_b=1)
        x[self._pivot_dofs] = values


def group_identical_fronts(fronts: list[Front]) -> list[IdenticalFronts]:
    """Return one batch for each distinct front, children before their parents."""
    numbers_by_representative = defaultdict(list)
    for number, front in enumerate(fronts):
        numbers_by_representative[front.representative].append(number)
    return [IdenticalFronts(numbers, fronts) for numbers in numbers_by_representative.values()]


def _retained_window(front: Front, retained_columns: Sparse, pending: dict[int, RetainedCoupling]) -> slice:
    """Return the smallest range that holds the retained DOFs coupled to a front, directly or through its children."""
    windows = [pending[child].window for child, _ in front.children if child in pending]
    entries = slice(retained_columns.indptr[front.start], retained_columns.indptr[front.end])
    columns = retained_columns.indices[entries]
    if len(columns):
        windows.append(slice(int(columns.min()), int(columns.max()) + 1))
    start = min((window.start for window in windows), default=0)
    stop = max((window.stop for window in windows), default=0)
    return slice(start, stop)


def _row_map(indices: Ints) -> Sequence[tuple[slice, slice | Ints]]:
    """Return pairs of a child's rows and the parent's rows where they go, as slices if a few will do."""
    runs = consecutive_runs(indices)
    if len(runs) <= _MAX_SLICES:
        return runs
    return [(slice(None), indices)]
