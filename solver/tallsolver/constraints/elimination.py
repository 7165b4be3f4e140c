"""The independent displacements, left when floors and ties are eliminated exactly."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from tallsolver.arrays import Bools, Floats, Ints, Sparse
from tallsolver.constraints.equations import Constraints
from tallsolver.dofs import IN_PLAN, Nodes

REDUNDANT = 0.02  # a tie of which the others leave less than this share is taken as satisfied
PIVOT = 0.2  # of a tie's largest coefficient: the least with which a displacement may be eliminated
ROUND_OFF = 1e-12

_Row = dict[int, float]


@dataclass(frozen=True, eq=False)
class ReducedDofs:
    """displacements = free·unknowns + ground·(the displacements of the rigid supports)."""

    dofs: Ints  # the displacement that each unknown is
    transform: Sparse
    ground_dofs: Ints
    support_transform: Sparse
    sharing: "RedundantReactions"


class RedundantReactions:
    """Rigid supports that a wall or core ties to each other act as equal, very stiff vertical and lateral springs.

    So their reactions, which statics leaves open, are shared out, and settlements that the ties forbid are fitted.
    """

    def __init__(self, ties: Sparse, flexibility: Floats) -> None:
        self._ties, self._flexibility = ties, flexibility[:, None]
        if ties.shape[0]:
            gram = ties @ diags_array(flexibility) @ ties.T
            # Ties may repeat each other. Whatever the solution, it adds forces that balance among themselves.
            self._factor = splu((gram + diags_array(1e-14 * gram.diagonal())).tocsc())

    def reactions(self, forces: Floats) -> Floats:
        for _ in range(2 if self._ties.shape[0] else 0):
            forces = forces - self._ties.T @ self._factor.solve(self._ties @ (self._flexibility * forces))
        return forces

    def settlements(self, given: Floats) -> Floats:
        for _ in range(2 if self._ties.shape[0] else 0):
            given = given - self._flexibility * (self._ties.T @ self._factor.solve(self._ties @ given))
        return given


def find_unknowns(nodes: Nodes, ties: list[Constraints]) -> ReducedDofs:
    spread, independent = _follow_floors(nodes)
    elimination = _Elimination(nodes)
    for group in ties:
        rows = csr_array(group.rows @ spread)
        columns, values = rows.indices.tolist(), rows.data.tolist()
        for (low, high), node, length in zip(
            pairwise(rows.indptr.tolist()), group.nodes.tolist(), group.lengths.tolist(), strict=True
        ):
            elimination.add(columns[low:high], values[low:high], node, length)
    if elimination.solved:
        slaves = np.array(list(elimination.solved))
        independent[slaves] = False
        substitution = _matrix(elimination.solved, nodes.dofs, nodes.dofs)
        spread = csr_array(spread @ (substitution + diags_array(independent.astype(float))))
    fixed = nodes.fixed.ravel()
    dofs, ground_dofs = np.flatnonzero(independent & ~fixed), np.flatnonzero(fixed)
    among_supports = _matrix(dict(enumerate(elimination.grounded)), len(elimination.grounded), nodes.dofs)
    flexibility = np.where(ground_dofs % 6 < 3, 1.0, 1e9 / nodes.size**2)  # so rotations give way first
    sharing = RedundantReactions(among_supports[:, ground_dofs], flexibility)
    return ReducedDofs(dofs, spread[:, dofs], ground_dofs, spread[:, ground_dofs], sharing)


def _follow_floors(nodes: Nodes) -> tuple[Sparse, Bools]:
    """All displacements from those that follow no floor, and which those are."""
    joints = np.flatnonzero(nodes.floor_of >= 0)
    floors = nodes.floor_of[joints]
    independent = nodes.used.copy()
    independent[joints[:, None], IN_PLAN] = nodes.fixed[joints[:, None], IN_PLAN]
    x, y, _ = (nodes.coordinates[joints] - nodes.coordinates[floors]).T
    ones = np.ones(len(joints))
    values = np.column_stack([ones, -y, ones, x, ~nodes.fixed[joints, 5]]).ravel()
    rows, columns = 6 * joints[:, None] + [0, 0, 1, 1, 5], 6 * floors[:, None] + [0, 5, 1, 5, 5]
    places = rows.astype(np.int32).ravel(), columns.astype(np.int32).ravel()  # every later matrix takes on this type
    following: Sparse = csr_array((values, places), shape=(nodes.dofs, nodes.dofs))
    return csr_array(following + diags_array(independent.ravel().astype(float))), independent.ravel()


def _matrix(rows: dict[int, _Row], height: int, width: int) -> Sparse:
    values = np.array([value for row in rows.values() for value in row.values()], dtype=float)
    columns = np.array([dof for row in rows.values() for dof in row], dtype=np.int32)
    owners = np.repeat(np.array(list(rows), dtype=np.int32), [len(row) for row in rows.values()])
    return csr_array((values, (owners, columns)), shape=(height, width))


class _Elimination:
    """Sparse Gauss-Jordan elimination, one tie at a time. Supported displacements are never eliminated."""

    def __init__(self, nodes: Nodes) -> None:
        self.solved: dict[int, _Row] = {}  # each eliminated displacement, from independent ones
        self.grounded: list[_Row] = []  # ties that are left among supports alone
        self._users: dict[int, set[int]] = defaultdict(set)
        self._fixed, self._powers = nodes.fixed.ravel().tolist(), nodes.length_powers.tolist()
        self._floors = set(nodes.floors.tolist())

    def add(self, dofs: list[int], values: list[float], node: int, length: float) -> None:
        row: _Row = defaultdict(float)
        for dof, value in zip(dofs, values, strict=True):
            for master, share in self.solved[dof].items() if dof in self.solved else ((dof, 1.0),):
                row[master] += value * share
        scales = 1.0, 1 / length, 1 / length**2
        sizes = {dof: abs(value) * scales[self._powers[dof]] for dof, value in row.items()}
        row = {dof: value for dof, value in row.items() if sizes[dof] > ROUND_OFF}
        free = [dof for dof in row if not self._fixed[dof]]
        largest = max((sizes[dof] for dof in free), default=0.0)
        if largest < REDUNDANT:
            if not free and any(sizes[dof] > REDUNDANT for dof in row):
                self.grounded.append(row)
            return
        # Floors stay unknowns if anything else can go, and the tie's own node goes first.
        able = [dof for dof in free if dof // 6 not in self._floors and sizes[dof] >= REDUNDANT] or free
        least = PIVOT * max(sizes[dof] for dof in able)
        pivot = min(
            (dof for dof in able if sizes[dof] >= least),
            key=lambda dof: (dof // 6 != node, len(self._users.get(dof, ())), -sizes[dof]),
        )
        divisor = -row.pop(pivot)
        self._substitute(pivot, {dof: value / divisor for dof, value in row.items()})

    def _substitute(self, pivot: int, expression: _Row) -> None:
        self.solved[pivot] = {pivot: 1.0}
        for slave in (pivot, *self._users.pop(pivot, ())):
            target = self.solved[slave]
            weight = target.pop(pivot)
            for master, share in expression.items():
                total = target.get(master, 0.0) + weight * share
                if abs(total) > ROUND_OFF * abs(weight * share):
                    target[master] = total
                    self._users[master].add(slave)
                else:
                    target.pop(master, None)
                    self._users[master].discard(slave)
