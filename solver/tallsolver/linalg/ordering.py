"""The substructures into which the unknowns are grouped, in the order of their elimination."""

from itertools import groupby

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from tallsolver.arrays import Bools, Floats, Ints, Sparse
from tallsolver.dofs import Nodes
from tallsolver.linalg.nested_dissection import LARGEST, dissection

SERIAL_FRONT = 330  # unknowns: the widest storey that is still cheaper to eliminate as a whole
SMALLEST = 48  # unknowns in a group; with fewer, the time goes on overhead


def substructures(matrix: Sparse, owners: Ints, nodes: Nodes, kept: Bools) -> list[Ints]:
    """Groups of unknowns, of which the last is the kept ones. `owners` gives the node of each unknown.

    Panels that only the floors connect are eliminated in parallel: a slender one storey by storey, a wide one in parts.
    """
    x, y, z = np.rint((nodes.coordinates - nodes.coordinates[0]) / (1e-7 * nodes.size))[owners].T
    order = np.lexsort((y, x, -z))  # by place, so that identical parts are numbered alike
    inner = order[~kept[order]]
    if not len(inner):
        return [order]
    storeys = np.searchsorted(
        np.sort(nodes.coordinates[nodes.floors, 2]) + 1e-7 * nodes.size, nodes.coordinates[owners, 2]
    )
    panels = _panels(matrix, kept, inner)
    inner, sizes = inner[np.argsort(panels, kind="stable")], np.bincount(panels)
    limits, diagonal, groups = np.cumsum(sizes[sizes > 0])[:-1], matrix.diagonal(), []
    for panel, widths in zip(np.split(inner, limits), np.split(_front_widths(matrix, inner), limits), strict=True):
        if widths.max() > SERIAL_FRONT:
            groups += dissection(matrix, panel, owners, nodes.coordinates)
        else:
            for level in _by_likeness(_levels(panel, storeys[panel]), diagonal):
                groups += np.array_split(level, -(-len(level) // LARGEST)) if len(level) > LARGEST else [level]
    return [*groups, order[kept[order]]]


def _panels(matrix: Sparse, kept: Bools, inner: Ints) -> Ints:
    """A number for each set of `inner` unknowns that are connected but for the kept ones. The smallest share one."""
    counts = np.diff(matrix.indptr)
    # With no way out of a kept unknown, none lies on a way round.
    links = matrix.indices[np.repeat(~kept, counts)]
    starts = np.append(0, np.cumsum(counts * ~kept)).astype(links.dtype)
    graph = csr_array((np.ones(len(links)), links, starts), shape=matrix.shape)
    components = connected_components(graph, connection="strong")[1][inner]
    _, first, labels, sizes = np.unique(components, return_index=True, return_inverse=True, return_counts=True)
    return np.where(sizes[labels] < SMALLEST, 0, np.argsort(np.argsort(first))[labels] + 1)


def _front_widths(matrix: Sparse, order: Ints) -> Ints:
    """At each step, how many unknowns are coupled to those eliminated before them. No row may be empty."""
    position = np.full(matrix.shape[0], len(order))
    position[order] = np.arange(len(order))
    reached = np.minimum.reduceat(position[matrix.indices], matrix.indptr[:-1])[order]
    return np.cumsum(np.bincount(reached, minlength=len(order))) - np.arange(len(order))


def _levels(order: Ints, storeys: Ints) -> list[Ints]:
    cuts = [0]
    for cut in (np.flatnonzero(np.diff(storeys)) + 1).tolist():
        if cut - cuts[-1] >= SMALLEST:
            cuts.append(cut)
    return np.split(order, cuts[1:])


def _by_likeness(levels: list[Ints], diagonal: Floats) -> list[Ints]:
    """In a run of like storeys every second one goes first, then every second of the rest, and so on.

    Each of these rounds repeats a single substructure. What is left is eliminated in series, from the roof down.
    """
    rounds, series = [], []
    for _, like in groupby(levels, key=lambda level: diagonal[level].astype(np.float32).tobytes()):
        run, left = list(like), list[Ints]()
        while len(run) > 2:
            if len(run) % 2 == 0:
                left.insert(0, run.pop())
            rounds += run[::2]
            run = run[1::2]
        series += run + left
    return rounds + series
