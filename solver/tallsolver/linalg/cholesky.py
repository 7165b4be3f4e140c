"""Cholesky factorization by substructures: each is condensed, as a dense block, onto the unknowns around it.

Identical substructures are condensed once. Only their coupling to the floors, which depends on their place in plan, is
then carried through each of them. Loads pass through them all at once, side by side.
"""

from collections import Counter

import numpy as np
from scipy.linalg.blas import dtrsm
from scipy.sparse import csr_array

from tallsolver.arrays import Floats, Ints, Sparse
from tallsolver.linalg.condensation import cholesky_with_restraints, condense
from tallsolver.linalg.fronts import find_fronts
from tallsolver.linalg.identical_fronts import RetainedCoupling, by_twin


class Cholesky:
    """L·Lᵀ = matrix + holds, where a hold of its `reference` stiffness is put on each unknown that has no pivot.

    Vectors are columns. Those between `forward` and `backward` are in the order of elimination.
    """

    def __init__(self, matrix: Sparse, groups: list[Ints], reference: Floats) -> None:
        self.order, self.kept = np.concatenate(groups), groups[-1]
        self._places = np.empty_like(self.order)  # of each unknown, in that order
        self._places[self.order] = np.arange(len(self.order))
        inner = self._inner = len(self.order) - len(self.kept)
        reference, ordered = reference[self.order], self._ordered(matrix)
        self._fronts = find_fronts(ordered, [len(group) for group in groups[:-1] if len(group)], reference)
        self._condense(reference)
        self._twins = by_twin(self._fronts)
        self._last, held = cholesky_with_restraints(self._reduce(ordered), reference[inner:])
        held = [front.start + index for front in self._fronts for index in front.held] + [inner + k for k in held]
        self.held = self.order[held]

    def _ordered(self, matrix: Sparse) -> Sparse:
        rows = matrix[self.order]
        columns = self._places.astype(rows.indices.dtype).take(rows.indices)
        ordered = csr_array((rows.data, columns, rows.indptr), shape=matrix.shape)
        ordered.sort_indices()
        return ordered

    def _condense(self, reference: Floats) -> None:
        """Factor the inner unknowns."""
        originals = [front for index, front in enumerate(self._fronts) if front.representative == index]
        uses = Counter(self._fronts[child].representative for front in originals for child, _ in front.children)
        updates: dict[int, Floats] = {}
        for front in originals:
            children = [(self._fronts[child].representative, places) for child, places in front.children]
            parts = [(updates[child], places) for child, places in children]
            updates[front.representative] = condense(front, parts, reference[front.start : front.end])
            for child, _ in children:
                uses[child] -= 1
                if not uses[child]:
                    del updates[child]
        for front in self._fronts:
            twin = self._fronts[front.representative]
            front.own, front.coupling, front.held = twin.own, twin.coupling, twin.held

    def _reduce(self, ordered: Sparse) -> Floats:
        """The stiffness that is left on the kept unknowns."""
        coupling = csr_array(ordered[:, self._inner :])
        reduced: Floats = coupling[self._inner :].toarray(order="F")
        passed: dict[int, RetainedCoupling] = {}
        for twins in self._twins:
            twins.reduce(coupling, passed, reduced)
        return reduced

    def forward(self, loads: Floats) -> Floats:
        """L⁻¹·loads."""
        x = np.ascontiguousarray(loads.take(self.order, axis=0))
        kept = x[self._inner :]
        for twins in self._twins if x.size else ():
            twins.forward(x, kept)
        if kept.size:
            dtrsm(1.0, self._last, kept.T, side=1, lower=1, trans_a=1, overwrite_b=1)
        return x

    def backward(self, values: Floats) -> Floats:
        """L⁻ᵀ·values. If there are fewer values than unknowns they are the last ones, and the rest are zero."""
        x = np.zeros((len(self.order), values.shape[1]))
        x[len(x) - len(values) :] = values
        kept = x[self._inner :]
        if kept.size:
            dtrsm(1.0, self._last, kept.T, side=1, lower=1, overwrite_b=1)
        for twins in reversed(self._twins if x.size else []):
            twins.backward(x, kept)
        return x.take(self._places, axis=0)

    def kept_inverse(self) -> Floats:
        """L⁻ᵀ on the kept unknowns alone."""
        if not len(self.kept):
            return np.zeros((0, 0))
        return np.asarray(dtrsm(1.0, self._last, np.eye(len(self.kept)), lower=1, trans_a=1))
