"""Symbolic analysis for the multifrontal method: the fronts, their elimination tree, and which of them are identical.

Degrees of freedom (DOFs) are numbered here in the order of elimination. The retained DOFs come last, and are left out
of the fronts.
"""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from tallsolver.arrays import Floats, Ints, Sparse

SAME_ENTRY = 1e-12  # of the reference stiffness of their DOFs: entries that differ by less are equal
_MAX_CANDIDATES = 4  # of the fronts with the same pattern, only the latest few are compared entry by entry


@dataclass(eq=False)
class Front:
    """A node of the elimination tree: a supernode's pivot DOFs, and the later DOFs that they are coupled to.

    Within a front, local indices count the pivots first and then the boundary.

    Attributes:
        start: The first pivot DOF.
        end: One past the last pivot DOF.
        boundary: The later DOFs in ascending order, without the retained ones.
        entries: The matrix's entries in the pivot columns: local rows, local columns and values.
        children: The number of each child front, with the local indices of its boundary in this front.
        representative: The number of the first front that is identical but for its coupling to the retained DOFs.
            It is often this front's own.
        diagonal_block: (pivots, pivots) The factor's block on the diagonal, set by the numeric factorization.
        boundary_block: (boundary, pivots) The factor's block below that.
        null_pivot_restraints: The local indices of the pivots that were null, and were restrained.
    """

    start: int
    end: int
    boundary: Ints
    entries: tuple[Ints, Ints, Floats]
    children: list[tuple[int, Ints]]
    representative: int
    diagonal_block: Floats = field(init=False)
    boundary_block: Floats = field(init=False)
    null_pivot_restraints: list[int] = field(init=False)


def find_fronts(matrix: Sparse, sizes: list[int], reference: Floats) -> list[Front]:
    """Return one front for each supernode, children before their parents.

    Args:
        matrix: (dofs, dofs) The stiffness in the order of elimination. Rows past the supernodes are the retained DOFs.
        sizes: The number of DOFs in each supernode.
        reference: (dofs,) The stiffness of each DOF, against which entries are compared.
    """
    limits = np.cumsum([0, *sizes])
    rows, columns, values, scales = _upper_entries(matrix, limits[-1], reference)
    entry_limits = np.searchsorted(rows, limits).tolist()

    fronts: list[Front] = []
    children_of: list[list[int]] = [[] for _ in sizes]
    distinct_by_signature: dict[tuple[object, ...], list[int]] = {}
    local_index = np.zeros(limits[-1], dtype=int)
    for number, (start, end) in enumerate(pairwise(limits.tolist())):
        span = slice(entry_limits[number], entry_limits[number + 1])
        child_boundaries = [fronts[child].boundary for child in children_of[number]]
        coupled = np.concatenate([columns[span], *child_boundaries])
        boundary = _sorted_unique(coupled[coupled >= end])

        pivot_count = end - start
        local_index[start:end] = np.arange(pivot_count)
        local_index[boundary] = pivot_count + np.arange(len(boundary))
        children = [(child, local_index[fronts[child].boundary]) for child in children_of[number]]
        # A canonical order lets identical fronts list their children in the same way.
        children.sort(key=lambda child: _child_key(child, fronts))
        entries = (local_index[columns[span]], rows[span] - start, values[span])
        front = Front(start, end, boundary, entries, children, representative=number)

        candidates = distinct_by_signature.setdefault(_signature(front, fronts, reference), [])
        tolerance = SAME_ENTRY * scales[span]
        for candidate in candidates[-_MAX_CANDIDATES:]:
            differences = np.abs(fronts[candidate].entries[2] - values[span])
            if (differences <= tolerance).all():
                front.representative = candidate
                break
        else:
            candidates.append(number)

        fronts.append(front)
        if len(boundary):
            parent = np.searchsorted(limits, boundary[0], side="right") - 1
            children_of[parent].append(number)
    return fronts


def _sorted_unique(dofs: Ints) -> Ints:
    """Return the distinct DOFs in ascending order, faster than `np.unique` does for short arrays."""
    ascending = np.sort(dofs)
    later = ascending[1:]
    return np.concatenate([ascending[:1], later[later > ascending[:-1]]])


def _child_key(child: tuple[int, Ints], fronts: list[Front]) -> tuple[int, bytes]:
    """Return what a child adds to its parent: whose update matrix, and where."""
    number, indices = child
    return fronts[number].representative, indices.tobytes()


def _signature(front: Front, fronts: list[Front], reference: Floats) -> tuple[object, ...]:
    """Return a key that identical fronts share: their rough total stiffness, sparsity pattern and children."""
    rows, columns, _ = front.entries
    total_stiffness = np.float32(reference[front.start : front.end].sum())
    pattern = (front.end - front.start, len(front.boundary), rows.tobytes(), columns.tobytes())
    children = [_child_key(child, fronts) for child in front.children]
    return (total_stiffness, *pattern, *children)


def _upper_entries(matrix: Sparse, size: int, reference: Floats) -> tuple[Ints, Ints, Floats, Floats]:
    """Return the rows, columns, values and scales of the upper triangle in the first `size` columns.

    Entries that are mere round-off are dropped, as they would give identical fronts different patterns.
    """
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    upper = np.flatnonzero((matrix.indices >= rows) & (matrix.indices < size))
    rows = rows[upper]
    columns = matrix.indices[upper].astype(int)
    values = matrix.data[upper]
    scales = np.sqrt(reference[rows] * reference[columns])
    significant = np.flatnonzero(np.abs(values) > 0.01 * SAME_ENTRY * scales)
    return rows[significant], columns[significant], values[significant], scales[significant]
