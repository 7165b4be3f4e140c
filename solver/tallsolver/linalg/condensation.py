"""Static condensation of one front, K* = Kbb − Kbi·Kii⁻¹·Kib, by a partial Cholesky factorization.

Here i stands for the front's pivot degrees of freedom (DOFs) and b for its boundary. K* is the update matrix that the
multifrontal method passes to the parent front. Only the lower triangles of symmetric blocks are kept up to date.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf

from tallsolver.arrays import Floats, Ints
from tallsolver.linalg.fronts import Front

NULL_PIVOT = 1e-13  # of a DOF's reference stiffness: a pivot below this is round-off, and counts as null
_MIN_ENTRIES_PER_SLICE = 400  # with fewer, one indexed addition is faster than a loop over slices


class _IndexMap(NamedTuple):
    """Where the rows or columns of an update matrix go in a block of the parent front."""

    indices: Ints
    runs: list[tuple[slice, slice]]  # the same, as `consecutive_runs`


def condense(front: Front, child_updates: list[tuple[Floats, Ints]], reference: Floats) -> Floats:
    """Assemble and factorize a front, and store its blocks of the factor in it.

    Args:
        front: The front, from the symbolic analysis.
        child_updates: Each child's update matrix, with the ascending indices of its rows in this front.
        reference: (pivots,) The stiffness against which each pivot counts as null.

    Returns:
        The (boundary, boundary) update matrix.
    """
    pivot_count = front.end - front.start
    boundary_count = len(front.boundary)
    pivot_block = np.zeros((pivot_count, pivot_count), order="F")
    coupling = np.zeros((boundary_count, pivot_count), order="F")
    update = np.zeros((boundary_count, boundary_count), order="F")

    rows, columns, values = front.entries
    in_pivots = rows < pivot_count
    in_boundary = ~in_pivots
    pivot_block[rows[in_pivots], columns[in_pivots]] = values[in_pivots]
    coupling[rows[in_boundary] - pivot_count, columns[in_boundary]] = values[in_boundary]

    for child_update, indices in child_updates:
        split = int(np.searchsorted(indices, pivot_count))
        to_pivots = _index_map(indices[:split])
        to_boundary = _index_map(indices[split:] - pivot_count)
        _extend_add(pivot_block, child_update[:split, :split], to_pivots, to_pivots)
        _extend_add(coupling, child_update[split:, :split], to_boundary, to_pivots)
        _extend_add(update, child_update[split:, split:], to_boundary, to_boundary)

    front.diagonal_block, front.null_pivot_restraints = cholesky_with_restraints(pivot_block, reference)
    front.boundary_block = coupling
    if boundary_count:
        front.boundary_block = dtrsm(1.0, front.diagonal_block, coupling, side=1, lower=1, trans_a=1, overwrite_b=1)
        update = dsyrk(-1.0, front.boundary_block, 1.0, update, lower=1, overwrite_c=1)
    return update


def consecutive_runs(indices: Ints) -> list[tuple[slice, slice]]:
    """Return each run of consecutive numbers in `indices` as two slices: its positions there, and its numbers."""
    if not len(indices):
        return []
    breaks = np.flatnonzero(indices[1:] != indices[:-1] + 1) + 1
    starts = [0, *breaks.tolist()]
    bounds = pairwise([*starts, len(indices)])
    runs = []
    for (low, high), first in zip(bounds, indices[starts].tolist(), strict=True):
        runs.append((slice(low, high), slice(first, first + high - low)))
    return runs


def _index_map(indices: Ints) -> _IndexMap:
    """Return the indices together with their runs."""
    return _IndexMap(indices, consecutive_runs(indices))


def _extend_add(target: Floats, update: Floats, rows: _IndexMap, columns: _IndexMap) -> None:
    """Add part of an update matrix into `target`. If `rows` is `columns`, most of the upper triangle is skipped."""
    for source, destination in columns.runs:
        first_row = source.start if rows is columns else 0
        entry_count = len(update) * (source.stop - source.start)
        if len(rows.runs) * _MIN_ENTRIES_PER_SLICE < entry_count:
            for row_source, row_destination in rows.runs:
                if row_source.stop > first_row:
                    target[row_destination, destination] += update[row_source, source]
        else:
            target[rows.indices[first_row:], destination] += update[first_row:, source]


def cholesky_with_restraints(block: Floats, reference: Floats) -> tuple[Floats, list[int]]:
    """Factorize a dense block, adding a spring to the ground at each DOF whose pivot is null.

    Args:
        block: (n, n) A positive semi-definite matrix, by its lower triangle. The springs are added to it in place.
        reference: (n,) The stiffness against which each pivot counts as null, which is also that of its spring.

    Returns:
        The (n, n) factor in the lower triangle, and the indices of the restrained DOFs.
    """
    restrained: list[int] = []
    if not len(block):
        return block, restrained
    while True:
        factor, failed_at = dpotrf(block, lower=1, clean=0)  # LAPACK counts from 1, and gives 0 for success
        completed = failed_at - 1 if failed_at else len(block)
        pivots = factor.diagonal()[:completed] ** 2
        null_pivots = np.flatnonzero(pivots <= NULL_PIVOT * reference[:completed])
        if not failed_at and not len(null_pivots):
            return factor, restrained
        dof = int(null_pivots[0]) if len(null_pivots) else completed
        block[dof, dof] += reference[dof]
        restrained.append(dof)
