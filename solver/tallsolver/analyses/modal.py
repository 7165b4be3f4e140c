"""Modal analysis: the periods and shapes of free vibration, with lumped masses and the elastic stiffness.

With K = L·Lᵀ, the eigenvalues of L⁻¹·M·L⁻ᵀ are 1/ω², so the largest give the longest periods.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from tallsolver.arrays import Floats, Sparse, ratio, selection
from tallsolver.dofs import IN_PLAN, Nodes
from tallsolver.linalg.cholesky import Cholesky
from tallsolver.linalg.krylov import leading_eigenpairs
from tallsolver.linalg.whitened_operator import WhitenedOperator
from tallsolver.model.structure import Masses
from tallsolver.results import Mode
from tallsolver.system.topology import Topology

EQUAL_EIGENVALUE_GAP = 1e-6  # the relative gap within which the squares of two periods are the same
EXTRA_MODES = 3  # beyond those asked for, so that a group of equal periods is complete before it is aligned


@dataclass(frozen=True, eq=False)
class LumpedMassMatrix:
    """A diagonal mass matrix. On the reduced DOFs it is M = rootᵀ·root."""

    diagonal: Floats  # (DOFs,)
    root: Sparse  # (DOFs with mass, reduced DOFs): the movement of each mass, times the root of that mass


def mass_matrix(topology: Topology, masses: Masses) -> LumpedMassMatrix:
    """Put the masses of the joints and floors on their horizontal DOFs."""
    nodes = topology.nodes
    by_node = np.zeros((len(nodes.coordinates), 6))
    by_node[: len(masses.joints), :2] = masses.joints[:, None]
    if len(masses.floors):
        by_node[nodes.floors[:, None], IN_PLAN] = masses.floors[:, [0, 0, 1]]
    diagonal = by_node.ravel()
    dofs = np.flatnonzero(diagonal)
    root = selection(dofs, len(diagonal), np.sqrt(diagonal[dofs]))
    return LumpedMassMatrix(diagonal, csr_array(root @ topology.reduced.transform))


def find_modes(topology: Topology, factor: Cholesky, mass: LumpedMassMatrix, count: int) -> tuple[Mode, ...]:
    """Return up to `count` mass-normalized modes, longest period first, from the factor of the elastic stiffness."""
    nodes = topology.nodes
    if not mass.root.nnz or count < 1:
        return ()
    inertia = WhitenedOperator(factor, mass.root)
    eigenvalues, vectors = leading_eigenpairs(
        lambda z: inertia.loads(inertia.slopes(z)), inertia.size, count + EXTRA_MODES
    )
    has_mass = eigenvalues > 1e-13 * eigenvalues[0]
    eigenvalues = eigenvalues[has_mass]
    vectors = vectors[:, has_mass] / np.sqrt(eigenvalues)

    rigid_motions = _rigid_motions(nodes, mass)
    rotation = _canonical_rotation(eigenvalues, inertia.slopes(vectors), rigid_motions)
    vectors = (vectors @ rotation)[:, :count]
    participations = (inertia.slopes(vectors).T @ rigid_motions) ** 2
    displacements = topology.reduced.transform @ inertia.displacements(vectors)
    shapes = displacements.T.reshape(len(participations), -1, 6)

    modes = []
    for eigenvalue, shape, (x, y, twist) in zip(eigenvalues, shapes, participations.tolist(), strict=False):
        mode = Mode(
            period=float(2 * np.pi * np.sqrt(eigenvalue)),
            floors=shape[nodes.floors][:, IN_PLAN],
            joints=shape[: nodes.joint_count],
            participation=(x, y, twist),
        )
        modes.append(mode)
    return tuple(modes)


def _rigid_motions(nodes: Nodes, mass: LumpedMassMatrix) -> Floats:
    """Return the (DOFs with mass, 3) influence vectors, each times √mass and of unit length.

    They are for a shift along x, one along y, and a twist about the centre of the masses that can move.
    """
    dofs = np.flatnonzero(mass.diagonal)
    can_move = np.diff(mass.root.indptr) > 0
    roots = np.sqrt(mass.diagonal[dofs]) * can_move
    along_x, along_y, about_z = (dofs % 6 == component for component in IN_PLAN)
    shifts = roots[:, None] * np.column_stack([along_x, along_y])
    shifts = ratio(shifts, np.linalg.norm(shifts, axis=0))

    x, y, _ = (nodes.coordinates[dofs // 6] - nodes.coordinates[dofs[0] // 6]).T
    about_first_mass = roots * (about_z + x * along_y - y * along_x)
    about_centre = about_first_mass - shifts @ (shifts.T @ about_first_mass)
    size = np.linalg.norm(about_centre)
    has_polar_inertia = size > 1e-9 * np.linalg.norm(about_first_mass)
    twist = about_centre / size if has_polar_inertia else 0 * about_centre
    return np.column_stack([shifts, twist])


def _canonical_rotation(eigenvalues: Floats, shapes: Floats, rigid_motions: Floats) -> Floats:
    """Return the orthogonal (modes, modes) matrix that makes the shapes independent of round-off.

    Shapes of equal period are aligned with x, then y, then twist, and each gets a positive main participation.
    """
    count = len(eigenvalues)
    # Fixed random vectors decide for the shapes that take part in no rigid motion.
    arbitrary = np.random.default_rng(0).standard_normal((len(shapes), count)) / np.sqrt(len(shapes))
    shares = shapes.T @ np.hstack([rigid_motions, arbitrary])
    group_starts = np.flatnonzero(eigenvalues[1:] < (1 - EQUAL_EIGENVALUE_GAP) * eigenvalues[:-1]) + 1

    rotation = np.zeros((count, count))
    for low, high in pairwise([0, *group_starts, count]):
        remaining = shares[low:high].copy()
        for mode in range(low, high):  # Gram-Schmidt, each time on the first motion that still takes part
            sizes = np.linalg.norm(remaining, axis=0)
            leading = np.argmax(sizes > 1e-4 * sizes.max())
            direction = remaining[:, leading] / sizes[leading]
            rotation[low:high, mode] = direction
            remaining -= np.outer(direction, direction @ remaining)

    shares = rotation.T @ shares[:, :4] * [1, 1, 1, 1e-4]
    sizes = np.abs(shares)
    main = (sizes > (1 - 1e-4) * sizes.max(axis=1, keepdims=True)).argmax(axis=1)
    return np.asarray(rotation * np.copysign(1.0, shares[np.arange(count), main]))
