"""The elastic stiffness on the reduced DOFs: factorized once, and tested for mechanisms."""

import math

import numpy as np
from scipy.sparse import csr_array, diags_array

from tallsolver.arrays import Bools, Floats, Ints, Sparse, cross, dot, selection
from tallsolver.diagnosis import locate
from tallsolver.errors import MechanismError
from tallsolver.linalg.cholesky import Cholesky
from tallsolver.linalg.condensation import NULL_PIVOT
from tallsolver.system.assembly import Assembly

TARGET_ERROR = 1e-10  # solutions are refined until their relative error is below this
LARGE_SYSTEM_DOFS = 3000  # with so many reduced DOFs, each pass through the factor takes notable time
LARGE_SYSTEM_ERROR = 1e-8  # so there an error below this is left unrefined
MIN_MECHANISM_ERROR = 0.3  # a factor that misses this share of the resistance to some motion hides a mechanism
MAX_FACTORIZATIONS = 20  # each after the first restrains one more hidden mechanism


class ElasticStiffness:
    """The Cholesky factor of K = Bᵀ·k·B on the reduced DOFs.

    A zero-energy mode is restrained by a spring if it moves no essential DOF and carries no load, as does the rotation
    of a joint where every bar is pinned. That changes no result. Any other raises MechanismError.

    Attributes:
        basic_forces: (basic forces, reduced DOFs): k·B.
        factor: The factor of K with the restraints.
    """

    def __init__(self, assembly: Assembly, retained_dofs: Bools, essential_dofs: Bools) -> None:
        """Assemble and factorize the stiffness.

        Args:
            assembly: The elements.
            retained_dofs: (reduced DOFs,): those to be eliminated last.
            essential_dofs: (DOFs,): those whose free motion is a mechanism.

        Raises:
            MechanismError: An essential DOF can move freely.
        """
        topology = assembly.topology
        self._structure = assembly.structure
        self._nodes = topology.nodes
        self._reduced = topology.reduced
        self._essential_dofs = essential_dofs
        self._deformation = topology.reduced_deformation
        # These lengths make rotations comparable with translations.
        self._lengths = (self._nodes.size / 10) ** self._nodes.length_powers.astype(float)
        self.basic_forces = csr_array(assembly.basic_stiffness @ self._deformation)

        matrix = csr_array(self._deformation.T.tocsr() @ self.basic_forces)
        reference = _reference_stiffness(assembly, matrix.diagonal())
        self._null_pivot_restraints = _restrain_loose_nodes(matrix, self._reduced.dofs, reference)
        groups = topology.elimination_order(self._with_restraints(matrix), retained_dofs)
        self.factor, error = self._factorize(matrix, groups, reference)

        self._refinements = 0
        accepted_error = TARGET_ERROR if len(reference) < LARGE_SYSTEM_DOFS else LARGE_SYSTEM_ERROR
        if error > accepted_error:
            self._refinements = math.ceil(math.log(TARGET_ERROR) / math.log(error)) - 1
        if self._null_pivot_restraints.nnz:
            # Moving the restraints at random shows all the modes that they hold at once.
            shifts = np.random.default_rng(0).uniform(1, 2, len(reference)) / self._lengths[self._reduced.dofs]
            self._require_harmless(self._solve_refined(self._null_pivot_restraints @ shifts[:, None]))

    def solve(self, loads: Floats) -> Floats:
        """Return the (reduced DOFs, n) displacements under loads of that shape.

        Raises:
            MechanismError: A load acts on a zero-energy mode, so that a restraint would carry it.
        """
        displacements = self._solve_refined(loads)
        if not self._null_pivot_restraints.nnz:
            return displacements
        lengths = self._lengths[self._reduced.dofs, None]
        in_restraints = self._null_pivot_restraints @ displacements
        largest_in_restraints = np.abs(in_restraints / lengths).max(axis=0, initial=0)
        unresisted = largest_in_restraints > 1e-8 * np.abs(loads / lengths).sum(axis=0)
        if unresisted.any():
            motion = self._solve_refined(in_restraints[:, unresisted][:, :1])
            raise self._mechanism_error(self._reduced.transform @ motion[:, 0])
        return displacements

    @property
    def needs_refinement(self) -> bool:
        """Whether one pass through the factor is not accurate enough."""
        return self._refinements != 0

    def _factorize(self, matrix: Sparse, groups: list[Ints], reference: Floats) -> tuple[Cholesky, float]:
        """Factorize until every zero-energy mode is restrained. Return the factor and its relative error."""
        for _ in range(MAX_FACTORIZATIONS):
            factor = Cholesky(self._with_restraints(matrix), groups, reference)
            self._add_restraints(factor.null_pivot_restraints, reference)
            error, motion = self._estimate_error(factor)
            if error < MIN_MECHANISM_ERROR:
                return factor, error
            # Round-off has stood in for a pivot. The DOF that moves most gets a restraint.
            self._require_harmless(motion)
            self._add_restraints(np.array([np.argmax(motion[:, 0] ** 2 * reference)]), reference)
        raise self._mechanism_error(self._reduced.transform @ motion[:, 0])

    def _solve_refined(self, loads: Floats) -> Floats:
        """Solve by forward and back substitution, with iterative refinement."""
        displacements = self.factor.backward(self.factor.forward(loads))
        for _ in range(self._refinements):
            residual = loads - self._resisting_forces(displacements)
            displacements += self.factor.backward(self.factor.forward(residual))
        return displacements

    def _resisting_forces(self, motion: Floats) -> Floats:
        """Return K·motion, taken element by element so that it is free of the round-off in the matrix."""
        of_elements = self._deformation.T @ (self.basic_forces @ motion)
        return np.asarray(of_elements + self._null_pivot_restraints @ motion)

    def _with_restraints(self, matrix: Sparse) -> Sparse:
        """Return the stiffness matrix plus the restraints."""
        if not self._null_pivot_restraints.nnz:
            return matrix
        return csr_array(matrix + self._null_pivot_restraints)

    def _add_restraints(self, reduced_dofs: Ints, reference: Floats) -> None:
        """Put a spring of its reference stiffness on each of these reduced DOFs."""
        if len(reduced_dofs):
            roots = selection(reduced_dofs, len(reference), np.sqrt(reference[reduced_dofs]))
            self._null_pivot_restraints = csr_array(self._null_pivot_restraints + roots.T @ roots)

    def _estimate_error(self, factor: Cholesky) -> tuple[float, Floats]:
        """Return the share by which the factor can miss the elements' own resistance, and a motion for which it does.

        This is power iteration on I − L⁻¹·K·L⁻ᵀ. For a mechanism the factor misses all of the resistance. A small pivot
        alone proves nothing: a stiff bar beside a soft one has one.
        """
        trial = np.random.default_rng(0).standard_normal((len(self._reduced.dofs), 1))
        for small_enough in (LARGE_SYSTEM_ERROR, TARGET_ERROR, TARGET_ERROR, TARGET_ERROR):
            motion = factor.backward(trial)
            trial = trial - factor.forward(self._resisting_forces(motion))
            error = float(np.linalg.norm(trial))
            if error < small_enough:
                break
            trial /= error
        return error, motion

    def _require_harmless(self, motion: Floats) -> None:
        """Raise MechanismError if this (reduced DOFs, 1) zero-energy mode moves an essential DOF."""
        shape = self._reduced.transform @ motion[:, 0]
        sizes = np.abs(shape) * self._lengths
        if sizes[self._essential_dofs].max(initial=0) > 1e-6 * sizes.max():
            raise self._mechanism_error(shape * self._essential_dofs)

    def _mechanism_error(self, shape: Floats) -> MechanismError:
        """Return the error that says where this (DOFs,) shape moves."""
        return MechanismError(locate(self._structure, self._nodes, shape))


def _reference_stiffness(assembly: Assembly, diagonal: Floats) -> Floats:
    """Return the stiffness against which each reduced DOF's pivot counts as small or not.

    It is the largest on the diagonal among the translations of the DOF's node, or among its rotations.
    """
    topology = assembly.topology
    # The diagonal as it would be if nothing cancelled bounds its round-off.
    uncancelled = topology.deformation.power(2).T @ assembly.basic_stiffness.diagonal()
    uncancelled = topology.reduced.transform.power(2).T @ uncancelled
    triples = topology.reduced.dofs // 3
    largest = np.zeros(topology.nodes.dof_count // 3)
    np.maximum.at(largest, triples, np.maximum(diagonal, 1e-11 * uncancelled))
    fallback = diagonal.max(initial=0) or 1.0
    return np.where(largest[triples] > 0, largest[triples], fallback)


def _restrain_loose_nodes(matrix: Sparse, dofs: Ints, reference: Floats) -> Sparse:
    """Return the stiffness of springs in exactly those directions in which a single node translates or turns freely.

    The directions are the null vectors of the 3 × 3 diagonal blocks. `dofs` are the reduced DOFs, in rising order.
    """
    block_of = np.cumsum(np.diff(dofs // 3, prepend=-1) > 0) - 1
    axis = dofs % 3
    blocks = np.tile(np.eye(3), (block_of.max(initial=-1) + 1, 1, 1))
    for offset in range(min(3, len(dofs))):
        rows = np.flatnonzero(block_of[: len(dofs) - offset] == block_of[offset:])
        if len(rows):
            values = matrix.diagonal(offset)[rows] / reference[rows]
            blocks[block_of[rows], axis[rows], axis[rows + offset]] = values
            blocks[block_of[rows], axis[rows + offset], axis[rows]] = values

    determinants = dot(blocks[:, 0], cross(blocks[:, 1], blocks[:, 2]))
    nearly_singular = np.flatnonzero(determinants < 10 * NULL_PIVOT)
    if not len(nearly_singular):
        return csr_array(matrix.shape)
    eigenvalues, eigenvectors = np.linalg.eigh(blocks[nearly_singular])
    block, mode = np.nonzero(eigenvalues < NULL_PIVOT)
    components = eigenvectors[block, :, mode].ravel()
    springs = np.repeat(np.arange(len(block)), 3)
    columns = (3 * nearly_singular[block, None] + np.arange(3)).ravel()
    directions = csr_array((components, (springs, columns)), shape=(len(block), 3 * len(blocks)))
    roots = directions[:, 3 * block_of + axis] @ diags_array(np.sqrt(reference))
    return csr_array(roots.T @ roots)
