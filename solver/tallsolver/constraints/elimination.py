"""Eliminates the rigid diaphragms and the constraint equations exactly, by the master-slave method.

The independent DOFs that are left, less those on rigid supports, are the reduced DOFs.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from tallsolver.arrays import Bools, Floats, Ints, Sparse
from tallsolver.constraints.equations import Constraints
from tallsolver.dofs import IN_PLAN, Nodes

MIN_INDEPENDENT_SHARE = 0.02  # a constraint of which the others leave less than this share is taken as satisfied
MIN_PIVOT_SHARE = 0.2  # of a constraint's largest coefficient: the least with which a DOF may be eliminated
SUPPORT_ROTATION_SOFTNESS = 1e9  # of rigid supports' rotations against their translations, so that those give way first
ROUND_OFF = 1e-12

_Row = dict[int, float]  # coefficients by DOF


class RedundantReactions:
    """Resolves the rigid supports that a wall or core constrains to each other, as equal and very stiff springs.

    So their reactions, which statics leaves open, are shared out, and settlements that the constraints forbid are
    fitted. Both are weighted least-squares projections, each done twice to remove its round-off.
    """

    def __init__(self, constraints: Sparse, flexibility: Floats) -> None:
        """Take the (equations, fixed DOFs) constraints, and the relative flexibility of each fixed DOF."""
        self._constraints = constraints
        self._flexibility = flexibility[:, None]
        self._passes = 2 if constraints.shape[0] else 0
        if self._passes:
            gram = constraints @ diags_array(flexibility) @ constraints.T
            # Constraints may repeat each other. Whatever the solution, it adds forces that balance among themselves.
            self._factor = splu((gram + diags_array(1e-14 * gram.diagonal())).tocsc())

    def share_reactions(self, forces: Floats) -> Floats:
        """Return the (fixed DOFs, n) reactions that are statically equivalent to these and store the least energy."""
        for _ in range(self._passes):
            multipliers = self._factor.solve(self._constraints @ (self._flexibility * forces))
            forces = forces - self._constraints.T @ multipliers
        return forces

    def fit_settlements(self, settlements: Floats) -> Floats:
        """Return the (fixed DOFs, n) settlements nearest to these that satisfy the constraints."""
        for _ in range(self._passes):
            multipliers = self._factor.solve(self._constraints @ settlements)
            settlements = settlements - self._flexibility * (self._constraints.T @ multipliers)
        return settlements


@dataclass(frozen=True, eq=False)
class ReducedDofs:
    """displacements = transform·(reduced DOFs) + support_transform·(settlements of the fixed DOFs)."""

    dofs: Ints  # (reduced DOFs,): which DOF each is, in rising order
    transform: Sparse  # (DOFs, reduced DOFs)
    fixed_dofs: Ints  # those that rigid supports hold
    support_transform: Sparse  # (DOFs, fixed DOFs)
    redundant_reactions: RedundantReactions


def eliminate_constraints(nodes: Nodes, constraints: list[Constraints]) -> ReducedDofs:
    """Express all DOFs by the independent ones: first through the diaphragms, then through each constraint in turn."""
    transform, independent = _diaphragm_transform(nodes)
    elimination = _GaussJordan(nodes)
    for group in constraints:
        rows = csr_array(group.rows @ transform)
        dofs = rows.indices.tolist()
        values = rows.data.tolist()
        limits = pairwise(rows.indptr.tolist())
        for (low, high), node, length in zip(limits, group.nodes.tolist(), group.lengths.tolist(), strict=True):
            elimination.add(dofs[low:high], values[low:high], node, length)
    if elimination.slaves:
        independent[np.array(list(elimination.slaves))] = False
        substitution = _sparse_matrix(elimination.slaves, nodes.dof_count, nodes.dof_count)
        transform = csr_array(transform @ (substitution + diags_array(independent.astype(float))))

    fixed = nodes.fixed.ravel()
    free_dofs = np.flatnonzero(independent & ~fixed)
    fixed_dofs = np.flatnonzero(fixed)
    support_rows = dict(enumerate(elimination.among_supports))
    among_supports = _sparse_matrix(support_rows, len(support_rows), nodes.dof_count)
    flexibility = np.where(fixed_dofs % 6 < 3, 1.0, SUPPORT_ROTATION_SOFTNESS / nodes.size**2)
    return ReducedDofs(
        dofs=free_dofs,
        transform=transform[:, free_dofs],
        fixed_dofs=fixed_dofs,
        support_transform=transform[:, fixed_dofs],
        redundant_reactions=RedundantReactions(among_supports[:, fixed_dofs], flexibility),
    )


def _diaphragm_transform(nodes: Nodes) -> tuple[Sparse, Bools]:
    """Return the (DOFs, DOFs) matrix that gives all DOFs from those that follow no diaphragm, and mark those."""
    joints = np.flatnonzero(nodes.diaphragm_of >= 0)
    floors = nodes.diaphragm_of[joints]
    independent = nodes.used.copy()
    independent[joints[:, None], IN_PLAN] = nodes.fixed[joints[:, None], IN_PLAN]

    # ux = Ux − y·Rz and uy = Uy + x·Rz; rz = Rz unless a support holds it.
    x, y, _ = (nodes.coordinates[joints] - nodes.coordinates[floors]).T
    ones = np.ones(len(joints))
    values = np.column_stack([ones, -y, ones, x, ~nodes.fixed[joints, 5]]).ravel()
    # Every later matrix takes on the type of these indices.
    rows = (6 * joints[:, None] + [0, 0, 1, 1, 5]).astype(np.int32).ravel()
    columns = (6 * floors[:, None] + [0, 5, 1, 5, 5]).astype(np.int32).ravel()
    following: Sparse = csr_array((values, (rows, columns)), shape=(nodes.dof_count, nodes.dof_count))
    return csr_array(following + diags_array(independent.ravel().astype(float))), independent.ravel()


def _sparse_matrix(rows: dict[int, _Row], height: int, width: int) -> Sparse:
    """Return the matrix that has these rows, by their indices."""
    values: list[float] = []
    columns: list[int] = []
    for row in rows.values():
        values.extend(row.values())
        columns.extend(row)
    row_sizes = [len(row) for row in rows.values()]
    row_indices = np.repeat(np.array(list(rows), dtype=np.int32), row_sizes)
    indices = (row_indices, np.array(columns, dtype=np.int32))
    return csr_array((np.array(values, dtype=float), indices), shape=(height, width))


class _GaussJordan:
    """Sparse Gauss-Jordan elimination, one constraint at a time. DOFs on rigid supports are never eliminated.

    Attributes:
        slaves: Each eliminated DOF, as a combination of independent ones, its masters.
        among_supports: The constraints that are left on supported DOFs alone.
    """

    def __init__(self, nodes: Nodes) -> None:
        self.slaves: dict[int, _Row] = {}
        self.among_supports: list[_Row] = []
        self._slaves_of: dict[int, set[int]] = defaultdict(set)
        self._fixed = nodes.fixed.ravel().tolist()
        self._length_powers = nodes.length_powers.tolist()
        self._floors = set(nodes.floors.tolist())

    def add(self, dofs: list[int], values: list[float], node: int, length: float) -> None:
        """Eliminate one DOF by the constraint Σ value·DOF = 0, unless the earlier constraints nearly imply it."""
        row = self._in_terms_of_masters(dofs, values)
        scales = (1.0, 1 / length, 1 / length**2)
        sizes = {dof: abs(value) * scales[self._length_powers[dof]] for dof, value in row.items()}
        row = {dof: value for dof, value in row.items() if sizes[dof] > ROUND_OFF}
        free = [dof for dof in row if not self._fixed[dof]]
        largest = max((sizes[dof] for dof in free), default=0.0)
        if largest < MIN_INDEPENDENT_SHARE:
            if not free and any(sizes[dof] > MIN_INDEPENDENT_SHARE for dof in row):
                self.among_supports.append(row)
            return
        pivot = self._choose_pivot(free, sizes, node)
        divisor = -row.pop(pivot)
        self._substitute(pivot, {dof: value / divisor for dof, value in row.items()})

    def _in_terms_of_masters(self, dofs: list[int], values: list[float]) -> _Row:
        """Return a constraint with every slave replaced by its masters."""
        row: _Row = defaultdict(float)
        for dof, value in zip(dofs, values, strict=True):
            if dof in self.slaves:
                for master, share in self.slaves[dof].items():
                    row[master] += value * share
            else:
                row[dof] += value
        return row

    def _choose_pivot(self, free: list[int], sizes: _Row, node: int) -> int:
        """Choose the DOF to eliminate, by threshold pivoting.

        A floor's DOFs stay if any other can go. The constraint's own node goes first, then the DOF with fewest slaves.
        """
        candidates = [dof for dof in free if dof // 6 not in self._floors and sizes[dof] >= MIN_INDEPENDENT_SHARE]
        candidates = candidates or free
        threshold = MIN_PIVOT_SHARE * max(sizes[dof] for dof in candidates)
        return min(
            (dof for dof in candidates if sizes[dof] >= threshold),
            key=lambda dof: (dof // 6 != node, len(self._slaves_of.get(dof, ())), -sizes[dof]),
        )

    def _substitute(self, pivot: int, expression: _Row) -> None:
        """Make the pivot a slave with this expression, and replace it in the slaves that had it as a master."""
        self.slaves[pivot] = {pivot: 1.0}
        for slave in (pivot, *self._slaves_of.pop(pivot, ())):
            masters = self.slaves[slave]
            weight = masters.pop(pivot)
            for master, share in expression.items():
                total = masters.get(master, 0.0) + weight * share
                if abs(total) > ROUND_OFF * abs(weight * share):
                    masters[master] = total
                    self._slaves_of[master].add(slave)
                else:
                    masters.pop(master, None)
                    self._slaves_of[master].discard(slave)
