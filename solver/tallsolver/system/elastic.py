"""The elastic stiffness on the unknowns: factored once, and tested for mechanisms."""

import math
from collections.abc import Callable
from typing import NoReturn

import numpy as np
from scipy.sparse import csr_array, diags_array

from tallsolver.arrays import Bools, Floats, Ints, Sparse, cross, dot, selection
from tallsolver.constraints.elimination import ReducedDofs
from tallsolver.dofs import Nodes
from tallsolver.linalg.cholesky import Cholesky
from tallsolver.linalg.condensation import NO_PIVOT
from tallsolver.linalg.ordering import substructures

ACCURACY = 1e-10  # solutions are refined until their error is below this
COARSE, MANY = 1e-8, 3000  # with so many unknowns refining takes time, and an error below COARSE is let pass


class ElasticStiffness:
    """Motions that nothing resists are held. That changes no result if they move nothing and carry no load.

    `watched` marks the displacements that count as movement, and `collapse` raises the error for a free motion.
    """

    def __init__(
        self,
        deformation: Sparse,
        basic: Sparse,
        nodes: Nodes,
        unknowns: ReducedDofs,
        kept: Bools,
        watched: Bools,
        collapse: Callable[[Floats], NoReturn],
    ) -> None:
        self._unknowns, self._watched, self._collapse = unknowns, watched, collapse
        self.deformation = csr_array(deformation @ unknowns.transform)
        self.basic_forces = csr_array(basic @ self.deformation)
        self._lengths = (nodes.size / 10) ** nodes.length_powers.astype(float)
        matrix = csr_array(self.deformation.T.tocsr() @ self.basic_forces)
        gross = unknowns.transform.power(2).T @ (deformation.power(2).T @ basic.diagonal())
        reference = _reference(matrix.diagonal(), gross, unknowns.dofs, nodes)
        self._holds = _loose_at_nodes(matrix, unknowns.dofs, reference)
        groups = substructures(self._held(matrix), unknowns.dofs // 6, nodes, kept)
        self._refinements = 0
        for _ in range(20):
            self.factor = Cholesky(self._held(matrix), groups, reference)
            self._hold(self.factor.held, reference)
            error, motion = self._probe()
            if error < 0.3:
                break
            # Round-off has stood in for a pivot.
            self._require_still(motion)
            self._hold(np.array([np.argmax(motion[:, 0] ** 2 * reference)]), reference)
        else:
            collapse(unknowns.transform @ motion[:, 0])
        if error > (ACCURACY if len(reference) < MANY else COARSE):
            self._refinements = math.ceil(math.log(ACCURACY) / math.log(error)) - 1
        if self._holds.nnz:
            shaken = np.random.default_rng(0).uniform(1, 2, len(reference)) / self._lengths[unknowns.dofs]
            self._require_still(self._solve(self._holds @ shaken[:, None]))

    def solve(self, loads: Floats) -> Floats:
        """The unknowns under (unknowns, n) loads."""
        result = self._solve(loads)
        if not self._holds.nnz:
            return result
        lengths = self._lengths[self._unknowns.dofs, None]
        held = self._holds @ result
        loaded = np.abs(held / lengths).max(axis=0, initial=0) > 1e-8 * np.abs(loads / lengths).sum(axis=0)
        if loaded.any():
            self._collapse(self._unknowns.transform @ self._solve(held[:, loaded][:, :1])[:, 0])
        return result

    @property
    def exact(self) -> bool:
        """Whether one pass through the factor gives a solution that needs no refinement."""
        return not self._refinements

    def _solve(self, loads: Floats) -> Floats:
        result = self.factor.backward(self.factor.forward(loads))
        for _ in range(self._refinements):
            result += self.factor.backward(self.factor.forward(loads - self._resistance(result)))
        return result

    def _resistance(self, motion: Floats) -> Floats:
        """Taken member by member, so that it is free of the round-off in the matrix."""
        return np.asarray(self.deformation.T @ (self.basic_forces @ motion) + self._holds @ motion)

    def _held(self, matrix: Sparse) -> Sparse:
        return csr_array(matrix + self._holds) if self._holds.nnz else matrix

    def _hold(self, unknowns: Ints, reference: Floats) -> None:
        if len(unknowns):
            picked = selection(unknowns, len(reference), np.sqrt(reference[unknowns]))
            self._holds = csr_array(self._holds + picked.T @ picked)

    def _probe(self) -> tuple[float, Floats]:
        """By how much the factor can miss the members' own resistance, and a motion for which it does.

        For a mechanism it misses all of it. A small pivot alone proves nothing: a stiff bar beside a soft one has one.
        """
        trial = np.random.default_rng(0).standard_normal((len(self._unknowns.dofs), 1))
        for attempt in range(4):
            motion = self.factor.backward(trial)
            trial = trial - self.factor.forward(self._resistance(motion))
            error = float(np.linalg.norm(trial))
            if error < (ACCURACY if attempt else COARSE):
                return error, motion
            trial /= error
        return error, motion

    def _require_still(self, motion: Floats) -> None:
        shape = self._unknowns.transform @ motion[:, 0]
        sizes = np.abs(shape) * self._lengths
        if sizes[self._watched].max(initial=0) > 1e-6 * sizes.max():
            self._collapse(shape * self._watched)


def _reference(diagonal: Floats, gross: Floats, dofs: Ints, nodes: Nodes) -> Floats:
    """The stiffness against which each unknown's is small or not: the largest of its kind at its node.

    `gross` is the diagonal as it would be if nothing cancelled, which bounds its round-off.
    """
    largest = np.zeros(nodes.dofs // 3)
    np.maximum.at(largest, dofs // 3, np.maximum(diagonal, 1e-11 * gross))
    return np.where(largest[dofs // 3] > 0, largest[dofs // 3], diagonal.max(initial=0) or 1.0)


def _loose_at_nodes(matrix: Sparse, dofs: Ints, reference: Floats) -> Sparse:
    """Holds on exactly those directions in which a single node moves or turns freely."""
    owner, axis = np.cumsum(np.diff(dofs // 3, prepend=-1) > 0) - 1, dofs % 3  # the dofs are in order
    blocks = np.tile(np.eye(3), (owner.max(initial=-1) + 1, 1, 1))
    for step in range(min(3, len(dofs))):
        first = np.flatnonzero(owner[: len(owner) - step] == owner[step:])
        if len(first):
            values = matrix.diagonal(step)[first] / reference[first]
            blocks[owner[first], axis[first], axis[first + step]] = values
            blocks[owner[first], axis[first + step], axis[first]] = values
    doubtful = np.flatnonzero(dot(blocks[:, 0], cross(blocks[:, 1], blocks[:, 2])) < 10 * NO_PIVOT)
    if not len(doubtful):
        return csr_array(matrix.shape)
    stiffness, directions = np.linalg.eigh(blocks[doubtful])
    block, which = np.nonzero(stiffness < NO_PIVOT)
    columns = (3 * doubtful[block, None] + np.arange(3)).ravel()
    loose = csr_array(
        (directions[block, :, which].ravel(), (np.repeat(np.arange(len(block)), 3), columns)),
        shape=(len(block), 3 * len(blocks)),
    )[:, 3 * owner + axis] @ diags_array(np.sqrt(reference))
    return csr_array(loose.T @ loose)
