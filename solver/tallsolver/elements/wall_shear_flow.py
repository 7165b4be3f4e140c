"""The shear stiffness of wall panels that are joined along their upright edges, and not at their corners alone.

Yagui's panel takes its neighbours' forces at its corners, so it bends between the floors even where a real wall is in
pure shear. A closed core then twists a third too much. Here each joined edge carries a uniform shear flow. The flows
are redundants of the force method: those that meet at a line sum to zero, and the complementary energy is least.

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

PARABOLA_MEAN_SQUARE = 6 / 5  # of 6x(1 − x)
MAX_SHEAR_FACTOR = 1e5  # stands for infinity, with which a closed cell could not twist at all


@dataclass(frozen=True, eq=False)
class ShearFlows:
    """What is left when the flows are eliminated. Every matrix is (panels, panels)."""

    stiffness: Sparse  # the shears V, from the drifts that remain when the edges' rotations are taken away
    axial_gradient: Sparse  # Σp, from V
    moment_relief: Sparse  # V − V_b, from V


def shear_flows(structure: Structure, width: Floats, height: Floats) -> ShearFlows:
    """Eliminate the shear flows between panels of these (panels,) widths and heights."""
    count = len(structure.panels)
    flow_panels, positions, lines = _junctions(structure)
    redundants = _self_balancing_flows(lines)
    sum_by_panel = csr_array(selection(flow_panels, count).T)
    levers = width[flow_panels] * (0.5 - positions)
    axial_gradient = sum_by_panel @ redundants
    moment_relief = sum_by_panel @ diags_array(levers) @ redundants
    shear, stretching, bending = _panel_flexibilities(structure, flow_panels, width, height)

    # V_b and p, each from the shears V followed by the redundants.
    own_shear = block_array([[diags_array(np.ones(count)), -moment_relief]], format="csr")
    flows = block_array([[csr_array((len(flow_panels), count)), redundants]], format="csr")
    # The complementary energy has the terms V_b·V_b, V_b·p and p·p.
    step_times_parabola = 0.5 - 3 * positions**2 + 2 * positions**3
    coupling = sum_by_panel @ diags_array((shear * width)[flow_panels] * step_times_parabola) @ flows
    flexibility = own_shear.T @ diags_array(PARABOLA_MEAN_SQUARE * shear + bending) @ own_shear
    flexibility = flexibility + own_shear.T @ coupling + coupling.T @ own_shear
    between_flows = _flow_flexibility(sum_by_panel, flow_panels, positions, shear * width**2, stretching)
    flexibility += flows.T @ between_flows @ flows

    # The redundants are eliminated, which leaves the flexibility against the shears alone.
    flexibility = csr_array(flexibility)
    redundant_rows = flexibility[count:]
    redundants_from_shear = -_invert_by_blocks(csr_array(redundant_rows[:, count:])) @ redundant_rows[:, :count]
    condensed = flexibility[:count, :count] + redundant_rows[:, :count].T @ redundants_from_shear
    return ShearFlows(
        stiffness=_invert_by_blocks(csr_array(condensed)),
        axial_gradient=csr_array(axial_gradient @ redundants_from_shear),
        moment_relief=csr_array(moment_relief @ redundants_from_shear),
    )


def _panel_flexibilities(
    structure: Structure, flow_panels: Ints, width: Floats, height: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return each panel's flexibility against a uniform shear, against Σp in stretching, and against V_b in bending.

    The first is scaled so that the parabola of a free panel gives h/(shear_factor·G·A).
    """
    panels = structure.panels
    area = width * panels.thickness
    joined = np.isin(np.arange(len(panels)), flow_panels)
    shear_factor = np.where(joined, np.minimum(panels.shear_factor, MAX_SHEAR_FACTOR), panels.shear_factor)
    shear = height / (PARABOLA_MEAN_SQUARE * shear_factor * panels.shear_modulus * area)
    stretching = height * (panels.clear_share * height) ** 2 / (12 * panels.modulus * area)
    bending = 12 * stretching / (panels.bending_factor * width**2)
    return shear, stretching, bending


def _junctions(structure: Structure) -> tuple[Ints, Floats, Ints]:
    """Find where continuous panels meet on upright lines.

    Returns:
        For each flow, in order of line: its panel, its position ξ as a share of the width, and its line.
    """
    panels = structure.panels
    # A side's key is made of its bottom and top joints.
    side_keys = panels.corners[:, :2] * len(structure.joints) + panels.corners[:, 2:]
    continuous = np.flatnonzero(panels.continuous)
    keys = side_keys[continuous].ravel()
    tee_panels, tee_positions, tee_keys = _tee_junctions(structure, np.unique(keys))
    flow_panels = np.concatenate([np.repeat(continuous, 2), tee_panels])
    positions = np.concatenate([np.tile([0.0, 1.0], len(continuous)), tee_positions])

    _, lines, panels_at_line = np.unique(np.concatenate([keys, tee_keys]), return_inverse=True, return_counts=True)
    order = np.argsort(lines, kind="stable")
    shared = order[panels_at_line[lines[order]] > 1]
    return flow_panels[shared], positions[shared], lines[shared]


def _tee_junctions(structure: Structure, side_keys: Ints) -> tuple[Ints, Floats, Ints]:
    """Return the through panel, the position on it and the stem's side key of each tee.

    The stem of a tee has its foot on the through wall's bottom edge and its head on the top edge.
    """
    joint_count = len(structure.joints)
    feet, heads = np.divmod(side_keys, joint_count)
    on_bottom = selection(feet, joint_count) @ _edge_joints(structure, 0)
    on_top = selection(heads, joint_count) @ _edge_joints(structure, 1)
    stems, through = csr_array(on_bottom * on_top).nonzero()
    start, end = structure.joints[structure.panels.corners[through, 2:]].swapaxes(0, 1)
    edge = end - start
    positions = dot(structure.joints[heads[stems]] - start, edge) / dot(edge, edge)
    return through.astype(int), positions.clip(0, 1), side_keys[stems]


def _edge_joints(structure: Structure, edge: int) -> Sparse:
    """Return a (joints, panels) matrix that marks the joints on that edge of a continuous panel, less its corners."""
    panels = structure.panels
    panel, panel_edge, joint = panels.on_edges.T
    is_corner = (panels.corners[panel] == joint[:, None]).any(axis=1)
    used = (panel_edge == edge) & panels.continuous[panel] & ~is_corner
    shape = (len(structure.joints), len(panels))
    return csr_array((np.ones(used.sum()), (joint[used], panel[used])), shape=shape)


def _self_balancing_flows(lines: Ints) -> Sparse:
    """Return the (flows, redundants) matrix in which each redundant passes from one panel at a line to the next."""
    first = np.flatnonzero(lines[1:] == lines[:-1])
    differences = selection(first, len(lines)) - selection(first + 1, len(lines))
    return csr_array(differences.T)


def _flow_flexibility(
    sum_by_panel: Sparse, flow_panels: Ints, positions: Floats, shear: Floats, stretching: Floats
) -> Sparse:
    """Return the (flows, flows) flexibility of the stepped shear flow, and of the axial force's change with height."""
    i, j = csr_array(sum_by_panel.T @ sum_by_panel).nonzero()  # the pairs of flows on one panel
    first, second = positions[i], positions[j]
    step_times_step = 1 / 3 - np.maximum(first, second) + (first**2 + second**2) / 2
    values = shear[flow_panels[i]] * step_times_step + stretching[flow_panels[i]]
    return csr_array((values, (i, j)), shape=(len(flow_panels), len(flow_panels)))


def _invert_by_blocks(matrix: Sparse) -> Sparse:
    """Invert a matrix that falls into small blocks, one for each storey of each group of walls."""
    if not matrix.shape[0]:
        return matrix
    _, block_of = connected_components(matrix, directed=False)
    block_sizes = np.bincount(block_of)
    by_block = np.argsort(block_of, kind="stable")
    index_in_block = np.empty(len(block_of), dtype=np.int64)
    index_in_block[by_block] = repeat_with_rank(block_sizes)[1]

    entries = matrix.tocoo()
    parts = []
    for size in np.unique(block_sizes):  # blocks of one size are inverted together
        of_this_size = block_sizes[block_of] == size
        indices = by_block[of_this_size[by_block]].reshape(-1, size)
        index_in_batch = np.cumsum(block_sizes == size) - 1
        chosen = of_this_size[entries.row]
        rows, columns = entries.row[chosen], entries.col[chosen]
        blocks = np.zeros((len(indices), size, size))
        batch = index_in_batch[block_of[rows]]
        blocks[batch, index_in_block[rows], index_in_block[columns]] = entries.data[chosen]
        inverses = np.linalg.inv(blocks)
        parts.append((inverses.ravel(), np.repeat(indices, size), np.tile(indices, size).ravel()))
    values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    return csr_array((values, (rows, columns)), shape=matrix.shape)
