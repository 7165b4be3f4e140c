"""The geometric stiffness of P-Δ, as the chord drifts of the axial lines.

The drifts are divided by the root of the line's length. The axial forces then do the work of half the compression
times the sum of their squares, so the geometric stiffness is −driftsᵀ·compression·drifts.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tallsolver.arrays import UP, Bools, Floats, Ints, Sparse, cross, dot, norm, scatter, unit
from tallsolver.dofs import Nodes
from tallsolver.elements.base import AxialLines

MIN_SLOPE_SINE = 0.1  # a line within this angle of the vertical is upright, and one within it of the horizontal level
MIN_RISE_SHARE = 0.5  # of a line's own rise: if its joints rise less, its length is not taken from them


@dataclass(frozen=True, eq=False)
class ChordDrifts:
    """The drift of each axial line in two directions, over the root of its length."""

    rows: Sparse  # (2·lines, DOFs): all lines in their first direction, then in their second
    directions: Floats  # (2, 3, lines): unit vectors, over that root too


def chord_drifts(lines: AxialLines, nodes: Nodes) -> ChordDrifts:
    """Return the drifts on which the axial forces work.

    A member between floors brings the vertical part of its force to its position in plan, as storey P-Δ has it.
    A sloping member with an end that no floor or support holds works on its whole movement across its axis.
    """
    count = len(lines)
    axis = unit(lines.spans)
    chord = nodes.coordinates[lines.ends[:, 1]] - nodes.coordinates[lines.ends[:, 0]]
    anchored = (nodes.floor_of >= 0) | nodes.fixed[:, :2].any(axis=1)
    has_free_end = ~anchored[lines.ends].all(axis=1)
    tilted = lines.may_tilt & has_free_end & (norm(axis[:, :2]) > MIN_SLOPE_SINE)
    directions = np.tile(np.eye(3)[:2, None], (1, count, 1))
    directions[0, tilted] = unit(cross(UP, axis[tilted]))
    directions[1, tilted] = cross(axis[tilted], directions[0, tilted])

    # With offsets, the joints are further apart than the member is long.
    length = norm(lines.spans)
    sine = axis[:, 2]
    joints_rise = chord[:, 2] * sine > MIN_RISE_SHARE * length * sine**2
    rises = ~tilted & (np.abs(sine) > MIN_SLOPE_SINE) & joints_rise
    length[rises] = chord[rises, 2] / sine[rises]
    directions /= np.sqrt(length)[:, None]

    # Each row acts on ux, uy, uz and rz of the start, on those of the end, and on rz of the floors at both.
    blocks = np.zeros((2, count, 10))
    blocks[:, :, 4:7] = directions
    blocks[:, :, 7] = dot(directions, cross(UP, lines.arms))
    blocks[:, :, :4] = -blocks[:, :, 4:8]
    # When floors twist together a sloping member turns with them, and the floors' own forces cancel that work.
    floors = _nearest_floors(lines.ends, anchored, nodes)[lines.ends]
    slopes = norm(chord[:, :2]) > 1e-9 * length
    drift_under_twist = dot(directions, cross(UP, chord)) * slopes
    blocks[:, :, 8:] = -drift_under_twist[:, :, None] / 2 * (floors >= 0)

    end_dofs = (6 * lines.ends[:, :, None] + [0, 1, 2, 5]).reshape(count, 8)
    columns = np.hstack([end_dofs, 6 * np.maximum(floors, 0) + 5])
    rows = scatter(blocks.swapaxes(0, 1), columns, nodes.dof_count)
    return ChordDrifts(rows, directions.swapaxes(1, 2).copy())


def _nearest_floors(ends: Ints, anchored: Bools, nodes: Nodes) -> Ints:
    """Return for each node the floor on which it lies, or that is fewest members away; −1 if a support is nearer."""
    if anchored[ends].all() or not len(nodes.floors) or not anchored.any():
        return nodes.floor_of
    links = tuple(ends.T.astype(np.int32))
    graph = csr_array((np.ones(len(ends)), links), shape=(len(anchored), len(anchored)))
    nearest_anchored = dijkstra(
        graph,
        directed=False,
        indices=np.flatnonzero(anchored),
        return_predecessors=True,
        unweighted=True,
        min_only=True,
    )[2]
    return np.where(nearest_anchored >= 0, nodes.floor_of[np.maximum(nearest_anchored, 0)], -1)
