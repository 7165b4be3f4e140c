"""Geometric nested dissection: a fill-reducing order for a wide structure.

The structure is cut in two at a small separator, such as a floor or a line between towers or bays, and so is each part
in turn. A separator is eliminated after the two parts that it separates.

Reference: A. George, "Nested dissection of a regular finite element mesh", SIAM Journal on Numerical Analysis, 1973.
"""

import numpy as np
from scipy.sparse import triu

from tallsolver.arrays import Floats, Ints, Sparse, selection

MAX_SUPERNODE_DOFS = 200  # a part with no more degrees of freedom is not cut further

_LOWER, _UPPER, _SEPARATOR = range(3)
_GRID_DIVISIONS = 99_991  # a prime, so that regular bays do not fall halfway between two divisions
_PLAN_TO_COMPLEX = np.array([1, 1j])


def nested_dissection(matrix: Sparse, dofs: Ints, node_of_dof: Ints, coordinates: Floats) -> list[Ints]:
    """Group degrees of freedom into supernodes, in the order of elimination. Those of one node stay together.

    Args:
        matrix: (all dofs, all dofs) The stiffness, of which only the pattern matters.
        dofs: The degrees of freedom to order.
        node_of_dof: (all dofs,) The node of each.
        coordinates: (nodes, 3) In m.
    """
    nodes, vertex_of_dof = np.unique(node_of_dof[dofs], return_inverse=True)
    gather = selection(vertex_of_dof, len(nodes)).T @ selection(dofs, matrix.shape[0])
    adjacency = triu(gather @ abs(matrix) @ gather.T, 1).tocoo()
    edges = np.array([adjacency.row, adjacency.col], dtype=int)

    parts: list[Ints] = []
    grid = _grid_coordinates(coordinates[nodes], edges)
    _dissect(np.arange(len(nodes)), edges, grid, np.bincount(vertex_of_dof), parts)

    part_of_vertex = np.empty(len(nodes), dtype=int)
    for index, part in enumerate(parts):
        part_of_vertex[part] = index
    part_of_dof = part_of_vertex[vertex_of_dof]
    ordered = dofs[np.argsort(part_of_dof, kind="stable")]
    return np.split(ordered, np.cumsum(np.bincount(part_of_dof))[:-1])


def _grid_coordinates(coordinates: Floats, edges: Ints) -> Floats:
    """Return (3, nodes) whole numbers: the height, and the position along the two main directions of the members."""
    spans = (coordinates[edges[1], :2] - coordinates[edges[0], :2]) @ _PLAN_TO_COMPLEX
    spans = spans[spans != 0]
    # The fourth power maps directions at right angles onto one another, so that they can be averaged.
    mean_direction = np.sum(spans**4 / np.abs(spans) ** 4)
    plan = coordinates[:, :2] @ _PLAN_TO_COMPLEX * np.exp(-0.25j * np.angle(mean_direction))

    grid = np.array([coordinates[:, 2], plan.real, plan.imag])
    grid -= grid.min(axis=1, keepdims=True)
    extent = grid.max() or 1.0
    return np.asarray(np.rint(grid / extent * _GRID_DIVISIONS))


def _dissect(part: Ints, edges: Ints, grid: Floats, dof_counts: Ints, parts: list[Ints]) -> None:
    """Append the supernodes of a part to `parts`. Its (2, n) edges are given in the part's own numbering."""
    sides = None
    if dof_counts[part].sum() > MAX_SUPERNODE_DOFS:
        sides = _best_cut(edges, grid[:, part], dof_counts[part])
    if sides is not None:
        for side in (_LOWER, _UPPER):
            inside = sides == side
            new_numbers = np.cumsum(inside) - 1
            inner_edges = edges[:, inside[edges].all(axis=0)]
            _dissect(part[inside], new_numbers[inner_edges], grid, dof_counts, parts)
        part = part[sides == _SEPARATOR]
    if len(part):
        parts.append(part)


def _best_cut(edges: Ints, grid: Floats, dof_counts: Ints) -> Ints | None:
    """Return each node's side of the best cut at the median of a coordinate, or None if all nodes coincide.

    The best cut has the smallest separator for the size and balance of its two sides.
    """
    best_sides = None
    least_cost = np.inf
    for positions in grid:
        middle = len(positions) // 2
        median = np.partition(positions, middle)[middle]
        is_upper = positions >= median if median > positions.min() else positions > median
        if not is_upper.any():
            continue
        is_cut = is_upper[edges[0]] != is_upper[edges[1]]
        cut_ends = edges[:, is_cut].ravel()
        for separator_is_upper in (True, False):
            sides = is_upper.astype(int)
            sides[cut_ends[is_upper[cut_ends] == separator_is_upper]] = _SEPARATOR
            lower, upper, separator = np.bincount(sides, dof_counts, 3)
            cost = (separator + 1) / np.sqrt((lower + 1) * (upper + 1))
            if cost < least_cost:
                best_sides = sides
                least_cost = cost
    return best_sides
