"""Which floor stands on which, and which members hold up each floor with all that is above it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ifc2tall.analysis.takedown.bearers import SAME_LEVEL
from ifc2tall.common.components import component_roots
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays


@dataclass(frozen=True, slots=True, eq=False)
class StoreyTree:
    """Members are numbered bars first, then panels. Two towers are cut apart, unless they are joined higher up."""

    below: Ints  # (floors,): the highest floor on which it stands, or −1 for the ground
    heights: Floats  # (floors,): over that floor, or over its highest support
    cuts: Ints  # (any, 3): a floor, a member that is cut just under it, and that member's upper end (0 or 1)
    levers: Floats  # (floors, floors): from the storey shears to the overturning moments at the storeys' feet
    carries: NDArray[np.bool_]  # (floors, floors): whether the cut under the first sets the second free


def find_storey_tree(layout: BuildingArrays) -> StoreyTree:
    # Each floor, with its joints, is one node. Every other joint is a node too.
    floors, loose = len(layout.elevations), np.flatnonzero(layout.joint_floors < 0)
    node_of = layout.joint_floors.copy()
    node_of[loose] = floors + np.arange(len(loose))
    levels = np.concatenate([layout.elevations, layout.points[loose, 2]])
    members = node_of[np.vstack([layout.bar_joints, layout.panel_joints[:, :, 0]])]
    riding = np.column_stack(
        [layout.panel_joints[layout.edge_joints[:, 0], layout.edge_joints[:, 1], 0], layout.edge_joints[:, 2]]
    )
    sides = layout.panel_joints.reshape(-1, 2), layout.panel_joints[:, :, 1], riding
    pairs = np.vstack([members, node_of[np.vstack(sides)]])
    links = np.column_stack(np.divmod(np.unique(pairs @ (len(levels), 1)), len(levels)))

    cuts, carries = _cuts(floors, levels, members, links)
    below, feet = _footing(floors, levels, np.setdiff1d(node_of[layout.supports], np.arange(floors)), links)
    heights = layout.elevations - np.where(np.isfinite(feet), feet, np.minimum(layout.base, layout.elevations))
    return StoreyTree(below, heights, cuts, _levers(layout.elevations, heights, carries), carries)


def _cuts(floors: int, levels: Floats, members: Ints, links: Ints) -> tuple[Ints, NDArray[np.bool_]]:
    rising = np.flatnonzero(levels[members[:, 0]] != levels[members[:, 1]])
    upper = levels[members[rising]].argmax(axis=1)
    heads, feet = members[rising, upper], levels[members[rising, 1 - upper]]
    lowest = levels[links].min(axis=1)
    cuts, carries = [np.zeros((0, 3), dtype=np.int64)], np.zeros((floors, floors), dtype=bool)
    for floor in range(floors):
        level = levels[floor] - SAME_LEVEL
        parts = component_roots(len(levels), links[lowest >= level])
        free = parts == parts[floor]
        cut = np.flatnonzero(free[heads] & (feet < level))
        cuts.append(np.column_stack([np.full(len(cut), floor), rising[cut], upper[cut]]))
        carries[floor] = free[:floors]
    return np.vstack(cuts), carries


def _footing(floors: int, levels: Floats, supports: Ints, links: Ints) -> tuple[Ints, Floats]:
    """Follow the members down from each floor: to the highest floor that they reach, else to the highest support."""
    start, end = np.vstack([links, links[:, ::-1]]).T
    drop = levels[start] - levels[end]
    floor, ground = np.full(len(levels), -1), np.full(len(levels), -np.inf)
    floor[:floors], ground[supports] = np.arange(floors), levels[supports]
    onward = (start >= floors) & ~np.isin(start, supports) & (drop > -1e-6)
    first = (start < floors) & (drop > SAME_LEVEL)
    reached = []
    for values, nothing in ((floor, -1), (ground, -np.inf)):
        while (values[end[onward]] > values[start[onward]]).any():
            np.maximum.at(values, start[onward], values[end[onward]])
        reached.append(np.full(floors, nothing))
        np.maximum.at(reached[-1], start[first], values[end[first]])
    below, support = reached
    return below, np.where(below >= 0, levels[below], support)


def _levers(elevations: Floats, heights: Floats, carries: NDArray[np.bool_]) -> Floats:
    """A higher storey's shear acts down to the next floor that carries it. Floors that share a cut count once."""
    shared = carries & carries.T
    over = carries & ~shared
    rises = np.where(over, elevations - elevations[:, None], np.inf).min(axis=0, initial=np.inf)
    return np.asarray(np.where(over & ~np.tril(shared, -1).any(axis=1), rises, 0.0) + np.diag(heights))
