"""Nested dissection: a wide structure is cut where the fewest joints part it, at a floor or between towers or bays."""

import numpy as np
from scipy.sparse import triu

from tallsolver.arrays import Floats, Ints, Sparse, selection

LARGEST = 200  # unknowns in a group that is not cut further


def dissection(matrix: Sparse, inner: Ints, nodes: Ints, places: Floats) -> list[Ints]:
    """Groups of the `inner` unknowns: the parts on both sides of each cut, then the cut."""
    used, node_of = np.unique(nodes[inner], return_inverse=True)
    gather = selection(node_of, len(used)).T @ selection(inner, matrix.shape[0])
    links = triu(gather @ abs(matrix) @ gather.T, 1).tocoo()
    edges = np.array([links.row, links.col], dtype=int)
    parts: list[Ints] = []
    _dissect(np.arange(len(used)), edges, _along_grid(places[used], edges), np.bincount(node_of), parts)
    group_of = np.empty(len(used), dtype=int)
    for index, part in enumerate(parts):
        group_of[part] = index
    groups = group_of[node_of]
    return np.split(inner[np.argsort(groups, kind="stable")], np.cumsum(np.bincount(groups))[:-1])


def _along_grid(places: Floats, edges: Ints) -> Floats:
    """(3, n): heights, and places along the two directions in plan that most members follow, without round-off."""
    spans = (places[edges[1], :2] - places[edges[0], :2]) @ np.array([1, 1j])
    spans = spans[spans != 0]
    plan = places[:, :2] @ np.array([1, 1j]) * np.exp(-0.25j * np.angle(np.sum(spans**4 / np.abs(spans) ** 4)))
    coordinates = np.array([places[:, 2], plan.real, plan.imag])
    coordinates -= coordinates.min(axis=1, keepdims=True)
    return np.asarray(np.rint(coordinates / (coordinates.max() or 1.0) * 99_991))


def _dissect(part: Ints, edges: Ints, coordinates: Floats, weights: Ints, parts: list[Ints]) -> None:
    """Append the groups of a part, whose edges are given in its own numbering."""
    sides = _best_cut(edges, coordinates[:, part], weights[part]) if weights[part].sum() > LARGEST else None
    if sides is not None:
        for side in (0, 1):
            inside = sides == side
            numbers = np.cumsum(inside) - 1
            _dissect(part[inside], numbers[edges[:, inside[edges].all(axis=0)]], coordinates, weights, parts)
        part = part[sides == 2]
    if len(part):
        parts.append(part)


def _best_cut(edges: Ints, coordinates: Floats, weights: Ints) -> Ints | None:
    """0 or 1 for the nodes on either side, and 2 for those of the cut."""
    best, least = None, np.inf
    for along in coordinates:
        middle = np.partition(along, len(along) // 2)[len(along) // 2]
        upper = along >= middle if middle > along.min() else along > middle
        if not upper.any():
            continue
        crossing = edges[:, upper[edges[0]] != upper[edges[1]]].ravel()
        for side in (True, False):
            sides = upper.astype(int)
            sides[crossing[upper[crossing] == side]] = 2
            low, high, cut = np.bincount(sides, weights, 3)
            cost = (cut + 1) / np.sqrt((low + 1) * (high + 1))
            if cost < least:
                best, least = sides, cost
    return best
