"""The order of elimination: degrees of freedom (DOFs) are grouped into substructures, the supernodes of the factor.

Frames and walls that only the retained DOFs connect are independent components, each a subtree of the elimination
tree. A slender component is eliminated storey by storey, and a wide one by nested dissection.
"""

import math
from itertools import groupby

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from tallsolver.arrays import Bools, Floats, Ints, Sparse
from tallsolver.dofs import Nodes
from tallsolver.linalg.nested_dissection import MAX_SUPERNODE_DOFS, nested_dissection

MAX_SERIAL_FRONT_DOFS = 330  # DOFs in the widest front for which storey by storey is cheaper than nested dissection
MIN_SUPERNODE_DOFS = 48  # DOFs in a supernode; with fewer, the time goes on overhead


def substructures(matrix: Sparse, node_of_dof: Ints, nodes: Nodes, is_retained: Bools) -> list[Ints]:
    """Group the DOFs into supernodes.

    Args:
        matrix: (dofs, dofs) The stiffness. No row may be empty.
        node_of_dof: (dofs,) The node of each DOF.
        nodes: The nodes' coordinates, and which of them are floors.
        is_retained: (dofs,) Whether each DOF is retained to the end.

    Returns:
        The DOFs of each supernode, in the order of elimination. The last group is the retained DOFs.
    """
    # Sorting by position, from the roof down, numbers identical parts in the same way.
    resolution = 1e-7 * nodes.size
    x, y, z = np.rint((nodes.coordinates - nodes.coordinates[0]) / resolution)[node_of_dof].T
    order = np.lexsort((y, x, -z))
    interior = order[~is_retained[order]]
    retained_dofs = order[is_retained[order]]
    if not len(interior):
        return [retained_dofs]

    floor_levels = np.sort(nodes.coordinates[nodes.floors, 2])
    storey_of_dof = np.searchsorted(floor_levels + resolution, nodes.coordinates[node_of_dof, 2])

    labels = _component_labels(matrix, is_retained, interior)
    interior = interior[np.argsort(labels, kind="stable")]
    sizes = np.bincount(labels)
    limits = np.cumsum(sizes[sizes > 0])[:-1]
    components = np.split(interior, limits)
    front_widths = np.split(_front_widths(matrix, interior), limits)

    diagonal = matrix.diagonal()
    supernodes = []
    for component, widths in zip(components, front_widths, strict=True):
        if widths.max() > MAX_SERIAL_FRONT_DOFS:
            supernodes += nested_dissection(matrix, component, node_of_dof, nodes.coordinates)
            continue
        storeys = _split_by_storey(component, storey_of_dof[component])
        for storey in _cyclic_reduction_order(storeys, diagonal):
            if len(storey) > MAX_SUPERNODE_DOFS:
                supernodes += np.array_split(storey, math.ceil(len(storey) / MAX_SUPERNODE_DOFS))
            else:
                supernodes.append(storey)
    return [*supernodes, retained_dofs]


def _component_labels(matrix: Sparse, is_retained: Bools, interior: Ints) -> Ints:
    """Label each interior DOF with its component, counted from 1 as they appear. All small ones share the label 0."""
    # Drop the edges that leave retained DOFs. These then lie on no cycle, so the strongly connected components
    # are the substructures that only retained DOFs join.
    row_lengths = np.diff(matrix.indptr)
    targets = matrix.indices[np.repeat(~is_retained, row_lengths)]
    row_starts = np.append(0, np.cumsum(row_lengths * ~is_retained)).astype(targets.dtype)
    graph = csr_array((np.ones(len(targets)), targets, row_starts), shape=matrix.shape)
    components = connected_components(graph, connection="strong")[1][interior]

    _, first_dofs, labels, sizes = np.unique(components, return_index=True, return_inverse=True, return_counts=True)
    ranks = np.argsort(np.argsort(first_dofs))
    return np.where(sizes[labels] < MIN_SUPERNODE_DOFS, 0, ranks[labels] + 1)


def _front_widths(matrix: Sparse, order: Ints) -> Ints:
    """Return the front's width at each step: how many DOFs remain that are coupled to those eliminated so far."""
    steps = np.arange(len(order))
    step_of_dof = np.full(matrix.shape[0], len(order))
    step_of_dof[order] = steps
    enters_at = np.minimum.reduceat(step_of_dof[matrix.indices], matrix.indptr[:-1])[order]
    entered = np.cumsum(np.bincount(enters_at, minlength=len(order)))
    return entered - steps


def _split_by_storey(dofs: Ints, storeys: Ints) -> list[Ints]:
    """Split DOFs where their storey changes, but merge storeys until they make a supernode of some size."""
    cuts = [0]
    for cut in (np.flatnonzero(np.diff(storeys)) + 1).tolist():
        if cut - cuts[-1] >= MIN_SUPERNODE_DOFS:
            cuts.append(cut)
    return np.split(dofs, cuts[1:])


def _cyclic_reduction_order(storeys: list[Ints], diagonal: Floats) -> list[Ints]:
    """Order the storeys for cyclic reduction: of identical ones every second goes first, then every second of the rest.

    The storeys of one such round have identical fronts, which are factorized once. What is left is eliminated in
    series, from the roof down.
    """
    in_rounds = []
    in_series = []
    for _, identical in groupby(storeys, key=lambda dofs: diagonal[dofs].astype(np.float32).tobytes()):
        remaining = list(identical)
        set_aside: list[Ints] = []
        while len(remaining) > 2:
            if len(remaining) % 2 == 0:
                set_aside.insert(0, remaining.pop())
            in_rounds += remaining[::2]
            remaining = remaining[1::2]
        in_series += remaining + set_aside
    return in_rounds + in_series
