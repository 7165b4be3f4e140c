"""Supernodal, multifrontal Cholesky factorization of a sparse stiffness matrix.

Each supernode is a substructure, which is condensed as a dense block onto the degrees of freedom (DOFs) around it. The
retained DOFs, chiefly those of the floors, come last and form one dense block.

Identical substructures are condensed once. Only their coupling to the retained DOFs, which depends on their position in
plan, is computed for each of them.

Reference: J. W. H. Liu, "The multifrontal method for sparse matrix solution: theory and practice", SIAM Review, 1992.
"""

from collections import Counter

import numpy as np
from scipy.linalg.blas import dtrsm
from scipy.sparse import csr_array

from tallsolver.arrays import Floats, Ints, Sparse
from tallsolver.linalg.condensation import cholesky_with_restraints, condense
from tallsolver.linalg.fronts import find_fronts
from tallsolver.linalg.identical_fronts import RetainedCoupling, group_identical_fronts


class Cholesky:
    """The factor L in L·Lᵀ = K + R, where the diagonal matrix R restrains each DOF that has a null pivot.

    Vectors are columns. The result of `forward` and the argument of `backward` are in the order of elimination.

    Args:
        matrix: (dofs, dofs) K, symmetric and positive semi-definite.
        groups: The DOFs of each supernode, in the order of elimination. The last group is the retained DOFs.
        reference: (dofs,) The stiffness against which a pivot counts as null, which is also that of its restraint.

    Attributes:
        order: (dofs,) The DOFs in the order of elimination.
        kept: The retained DOFs.
        held: The DOFs that had a null pivot and were restrained.
    """

    def __init__(self, matrix: Sparse, groups: list[Ints], reference: Floats) -> None:
        self.order = np.concatenate(groups)
        self.retained_dofs = groups[-1]
        self._inverse_order = np.empty_like(self.order)
        self._inverse_order[self.order] = np.arange(len(self.order))
        self._interior_count = len(self.order) - len(self.retained_dofs)

        reference = reference[self.order]
        permuted = self._permute(matrix)
        supernode_sizes = [len(group) for group in groups[:-1] if len(group)]
        self._fronts = find_fronts(permuted, supernode_sizes, reference)
        self._factorize_fronts(reference)
        self._batches = group_identical_fronts(self._fronts)

        self._retained_factor, retained_null_pivots = cholesky_with_restraints(
            self._schur_complement(permuted), reference[self._interior_count :]
        )
        null_pivots: list[int] = []
        for front in self._fronts:
            null_pivots += [front.start + index for index in front.null_pivot_restraints]
        null_pivots += [self._interior_count + index for index in retained_null_pivots]
        self.null_pivot_restraints = self.order[null_pivots]

    def _permute(self, matrix: Sparse) -> Sparse:
        """Return the matrix with its rows and columns in the order of elimination."""
        rows = matrix[self.order]
        columns = self._inverse_order.astype(rows.indices.dtype).take(rows.indices)
        permuted = csr_array((rows.data, columns, rows.indptr), shape=matrix.shape)
        permuted.sort_indices()
        return permuted

    def _factorize_fronts(self, reference: Floats) -> None:
        """Factorize each distinct front, from the leaves of the elimination tree up, and share it with its copies."""
        distinct = [front for index, front in enumerate(self._fronts) if front.representative == index]

        # An update matrix is freed when the last front that needs it is done.
        uses_left: Counter[int] = Counter()
        for front in distinct:
            uses_left.update(self._fronts[child].representative for child, _ in front.children)

        updates: dict[int, Floats] = {}
        for front in distinct:
            children = [(self._fronts[child].representative, indices) for child, indices in front.children]
            child_updates = [(updates[child], indices) for child, indices in children]
            updates[front.representative] = condense(front, child_updates, reference[front.start : front.end])
            for child, _ in children:
                uses_left[child] -= 1
                if not uses_left[child]:
                    del updates[child]

        for front in self._fronts:
            representative = self._fronts[front.representative]
            front.diagonal_block = representative.diagonal_block
            front.boundary_block = representative.boundary_block
            front.null_pivot_restraints = representative.null_pivot_restraints

    def _schur_complement(self, permuted: Sparse) -> Floats:
        """Return the (retained, retained) stiffness after the interior is eliminated. Its lower triangle counts."""
        retained_columns = csr_array(permuted[:, self._interior_count :])
        complement: Floats = retained_columns[self._interior_count :].toarray(order="F")
        pending: dict[int, RetainedCoupling] = {}
        for batch in self._batches:
            batch.condense_onto_retained(retained_columns, pending, complement)
        return complement

    def forward(self, loads: Floats) -> Floats:
        """Return L⁻¹·loads, by forward substitution. Both are (dofs, n)."""
        x = np.ascontiguousarray(loads.take(self.order, axis=0))
        retained = x[self._interior_count :]
        if x.size:
            for batch in self._batches:
                batch.forward(x, retained)
        if retained.size:
            dtrsm(1.0, self._retained_factor, retained.T, side=1, lower=1, trans_a=1, overwrite_b=1)
        return x

    def backward(self, values: Floats) -> Floats:
        """Return the (dofs, n) L⁻ᵀ·values, by back substitution.

        If `values` has fewer rows than there are DOFs, they are the last rows and the others are zero.
        """
        x = np.zeros((len(self.order), values.shape[1]))
        x[len(x) - len(values) :] = values
        retained = x[self._interior_count :]
        if retained.size:
            dtrsm(1.0, self._retained_factor, retained.T, side=1, lower=1, overwrite_b=1)
        if x.size:
            for batch in reversed(self._batches):
                batch.backward(x, retained)
        return x.take(self._inverse_order, axis=0)

    def retained_inverse(self) -> Floats:
        """Return the (retained, retained) block of L⁻ᵀ."""
        if not len(self.retained_dofs):
            return np.zeros((0, 0))
        identity = np.eye(len(self.retained_dofs))
        return np.asarray(dtrsm(1.0, self._retained_factor, identity, lower=1, trans_a=1))
