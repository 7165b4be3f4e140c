"""Walls that are joined along their upright edges, and not at their corners alone.

Yagui's panel takes its neighbours' forces at its corners, so it bends between the floors even where a real wall is in
pure shear. A closed core then twists a third too much. Here each joined edge carries a uniform shear flow. The flows
are redundants: those that meet at a line sum to zero, and the complementary energy is least.

A panel of width b and height h carries the shear V and takes flows p at the shares ξ of its width. Its own moment
then grows by only V_b = V − b·Σp·(½ − ξ) for each unit of height, its axial force by Σp, and its shear flow at x is
Σp·(step(x − ξ) − x) + 6x(1 − x)·V_b/b. With no flows it is the Timoshenko bar.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array
from scipy.sparse.csgraph import connected_components

from tallsolver.arrays import Floats, Ints, Sparse, dot, repeat_with_rank, selection
from tallsolver.model.structure import Structure

PARABOLA = 6 / 5  # the mean square of 6x(1 − x)
STIFFEST = 1e5  # the shear factor that stands for infinity, with which a closed cell could not twist at all


@dataclass(frozen=True, eq=False)
class ShearFlows:
    """Matrices of (panels, panels)."""

    stiffness: Sparse  # the shears V, from the drifts that remain when the edges' rotations are taken away
    axial: Sparse  # Σp, from V
    relief: Sparse  # V − V_b, from V


def shear_flows(structure: Structure, width: Floats, height: Floats) -> ShearFlows:
    panels, count = structure.panels, len(structure.panels)
    if not count:
        return ShearFlows(*[csr_array((0, 0))] * 3)
    owners, places, lines = _junctions(structure)
    redundants = _balanced(lines)
    sums = csr_array(selection(owners, count).T)
    axial, relief = sums @ redundants, sums @ diags_array(width[owners] * (0.5 - places)) @ redundants
    # In units of the flexibility h/(G·A) of a uniform shear; a free panel then has 1/shear_factor.
    area = width * panels.thickness
    joined = np.isin(np.arange(count), owners)
    factor = np.where(joined, np.minimum(panels.shear_factor, STIFFEST), panels.shear_factor)
    shear = height / (PARABOLA * factor * panels.shear_modulus * area)
    stretching = height * (panels.clear_share * height) ** 2 / (12 * panels.modulus * area)
    bending = 12 * stretching / (panels.bending_factor * width**2)

    own = block_array([[diags_array(np.ones(count)), -relief]], format="csr")  # V_b, from V and the redundants
    flows = block_array([[csr_array((len(owners), count)), redundants]], format="csr")
    overlap = sums @ diags_array((shear * width)[owners] * (0.5 - 3 * places**2 + 2 * places**3)) @ flows
    flexibility = own.T @ diags_array(PARABOLA * shear + bending) @ own + own.T @ overlap + overlap.T @ own
    flexibility += flows.T @ _between_flows(sums, owners, places, shear * width**2, stretching) @ flows

    # The redundants are eliminated, which leaves the flexibility against the shears alone.
    flexibility = csr_array(flexibility)
    between = flexibility[count:]
    from_shear = -_inverse(csr_array(between[:, count:])) @ between[:, :count]
    stiffness = _inverse(csr_array(flexibility[:count, :count] + between[:, :count].T @ from_shear))
    return ShearFlows(stiffness, csr_array(axial @ from_shear), csr_array(relief @ from_shear))


def _junctions(structure: Structure) -> tuple[Ints, Floats, Ints]:
    """Each place where a panel meets others on an upright line: the panel, the share of its width, and the line."""
    panels, joints = structure.panels, len(structure.joints)
    sides = panels.corners[:, :2] * joints + panels.corners[:, 2:]
    chosen = np.flatnonzero(panels.continuous)
    owners, places, keys = np.repeat(chosen, 2), np.tile([0.0, 1.0], len(chosen)), sides[chosen].ravel()

    # The stem of a tee has its foot on the through wall's bottom edge and its head on the top edge.
    keys_once = np.unique(keys)
    holders = [
        selection(ends, joints) @ _attached(structure, edge) for edge, ends in enumerate(divmod(keys_once, joints))
    ]
    stems, through = csr_array(holders[0] * holders[1]).nonzero()
    start, end = structure.joints[panels.corners[through, 2:]].swapaxes(0, 1)
    along = dot(structure.joints[keys_once[stems] % joints] - start, end - start) / dot(end - start, end - start)
    owners, places = np.concatenate([owners, through]), np.concatenate([places, along.clip(0, 1)])

    _, lines, counts = np.unique(np.concatenate([keys, keys_once[stems]]), return_inverse=True, return_counts=True)
    order = np.argsort(lines, kind="stable")
    order = order[counts[lines[order]] > 1]
    return owners[order], places[order], lines[order]


def _attached(structure: Structure, edge: int) -> Sparse:
    """(joints, panels): nonzero where a joint that is no corner moves with that edge of a continuous panel."""
    panels = structure.panels
    owner, side, joint = panels.on_edges.T
    used = (side == edge) & panels.continuous[owner] & (panels.corners[owner] != joint[:, None]).all(axis=1)
    return csr_array((np.ones(used.sum()), (joint[used], owner[used])), shape=(len(structure.joints), len(panels)))


def _balanced(lines: Ints) -> Sparse:
    """(flows, redundants): each redundant passes from one panel at a line to the next."""
    first = np.flatnonzero(lines[1:] == lines[:-1])
    return csr_array((selection(first, len(lines)) - selection(first + 1, len(lines))).T)


def _between_flows(sums: Sparse, owners: Ints, places: Floats, shear: Floats, stretching: Floats) -> Sparse:
    """(flows, flows): the flexibility of the stepped shear flow, and of the axial force's change with height."""
    i, j = csr_array(sums.T @ sums).nonzero()
    steps = 1 / 3 - np.maximum(places[i], places[j]) + (places[i] ** 2 + places[j] ** 2) / 2
    return csr_array((shear[owners[i]] * steps + stretching[owners[i]], (i, j)), shape=(len(owners), len(owners)))


def _inverse(matrix: Sparse) -> Sparse:
    """Of a matrix that falls into small blocks, one for each storey of each group of walls."""
    if not matrix.shape[0]:
        return matrix
    labels = connected_components(matrix, directed=False)[1]
    sizes, order = np.bincount(labels), np.argsort(labels, kind="stable")
    within = np.empty(len(labels), dtype=np.int64)
    within[order] = repeat_with_rank(sizes)[1]
    entries, parts = matrix.tocoo(), []
    for size in np.unique(sizes):
        members = order[sizes[labels[order]] == size].reshape(-1, size)
        block = np.cumsum(sizes == size) - 1
        here = sizes[labels[entries.row]] == size
        rows, columns = entries.row[here], entries.col[here]
        blocks = np.zeros((len(members), size, size))
        blocks[block[labels[rows]], within[rows], within[columns]] = entries.data[here]
        parts.append((np.linalg.inv(blocks).ravel(), np.repeat(members, size), np.tile(members, size).ravel()))
    values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    return csr_array((values, (rows, columns)), shape=matrix.shape)
