"""P-Δ: the drifts on which the axial forces work. The work is half the compression times the sum of their squares."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tallsolver.arrays import UP, Bools, Floats, Ints, Sparse, cross, dot, norm, scatter, unit
from tallsolver.dofs import Nodes
from tallsolver.elements.base import AxialLines

STEEP = 0.1  # the sine of the slope from the vertical within which a member's ends drift horizontally only


@dataclass(frozen=True, eq=False)
class ChordDrifts:
    rows: Sparse  # (2·struts, displacements): each strut's drift in two directions, over the root of its length
    directions: Floats  # (2, 3, struts), over that root too


def drifts(struts: AxialLines, nodes: Nodes) -> ChordDrifts:
    """A member between floors brings the vertical part of its force to its place in plan, as storey P-Δ has it.

    A sloping member with an end that no floor or support holds works on its whole movement across its axis.
    """
    count = len(struts.ends)
    axis, length = unit(struts.spans), norm(struts.spans)
    chord = nodes.coordinates[struts.ends[:, 1]] - nodes.coordinates[struts.ends[:, 0]]
    anchored = (nodes.floor_of >= 0) | nodes.fixed[:, :2].any(axis=1)
    tilted = struts.may_tilt & ~anchored[struts.ends].all(axis=1) & (norm(axis[:, :2]) > STEEP)
    directions = np.tile(np.eye(3)[:2, None], (1, count, 1))
    directions[0, tilted] = unit(cross(UP, axis[tilted]))
    directions[1, tilted] = cross(axis[tilted], directions[0, tilted])
    # With offsets, the joints are further apart than the member is long.
    rises = ~tilted & (np.abs(axis[:, 2]) > STEEP) & (chord[:, 2] * axis[:, 2] > 0.5 * length * axis[:, 2] ** 2)
    length[rises] = chord[rises, 2] / axis[rises, 2]
    directions /= np.sqrt(length)[:, None]

    # When floors twist together a sloping member turns with them, and the floors' own forces cancel that work.
    floors = _nearest_floors(struts.ends, anchored, nodes)[struts.ends]
    turned = dot(directions, cross(UP, chord)) * (norm(chord[:, :2]) > 1e-9 * length)
    twisted = dot(directions, cross(UP, struts.arms))
    blocks = np.zeros((2, count, 10))
    blocks[:, :, 4:7], blocks[:, :, 7] = directions, twisted
    blocks[:, :, :4] = -blocks[:, :, 4:8]
    blocks[:, :, 8:] = -turned[:, :, None] / 2 * (floors >= 0)
    ends = (6 * struts.ends[:, :, None] + [0, 1, 2, 5]).reshape(count, 8)
    columns = np.hstack([ends, 6 * np.maximum(floors, 0) + 5])
    return ChordDrifts(scatter(blocks.swapaxes(0, 1), columns, nodes.dofs), directions.swapaxes(1, 2).copy())


def _nearest_floors(ends: Ints, anchored: Bools, nodes: Nodes) -> Ints:
    """For each node, the floor that it follows or that is fewest members away; −1 if a support is nearer."""
    if anchored[ends].all() or not len(nodes.floors) or not anchored.any():
        return nodes.floor_of
    graph = csr_array((np.ones(len(ends)), tuple(ends.T.astype(np.int32))), shape=(len(anchored), len(anchored)))
    sources = dijkstra(
        graph,
        directed=False,
        indices=np.flatnonzero(anchored),
        return_predecessors=True,
        unweighted=True,
        min_only=True,
    )[2]
    return np.where(sources >= 0, nodes.floor_of[np.maximum(sources, 0)], -1)
