"""Finds which floor stands on which, and which members hold up each floor with all that is above it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ifc2tall.analysis.takedown.bearers import SAME_LEVEL_M
from ifc2tall.common.components import component_roots
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays


@dataclass(frozen=True, slots=True, eq=False)
class StoreyTree:
    """How the floors stand on each other, and the free body above a horizontal cut just under each floor.

    Members are numbered bars first, then panels. Two towers are cut apart, unless they are joined higher up.
    """

    below: Ints  # (floors,): the highest floor on which it stands, or −1 for the ground
    heights: Floats  # (floors,), m: over that floor, or over its highest support
    cuts: Ints  # (any, 3): a floor, a member that is cut just under it, and that member's upper end (0 or 1)
    levers: Floats  # (floors, floors), m: from the storey shears to the overturning moments at the storeys' feet
    carries: NDArray[np.bool_]  # (floors, floors): whether the second is in the free body above the first one's cut


def find_storey_tree(arrays: BuildingArrays) -> StoreyTree:
    """Find the storeys from how the members connect the floors, and not from the levels alone.

    It works on a graph in which each floor, with its joints, is one node. Every other joint is a node too.
    """
    floor_count = len(arrays.elevations)
    off_floor = np.flatnonzero(arrays.joint_floors < 0)
    joint_nodes = arrays.joint_floors.copy()
    joint_nodes[off_floor] = floor_count + np.arange(len(off_floor))
    levels = np.concatenate([arrays.elevations, arrays.points[off_floor, 2]])
    members = joint_nodes[np.vstack([arrays.bar_joints, arrays.panel_joints[:, :, 0]])]
    pairs = np.vstack([members, joint_nodes[_other_panel_links(arrays)]])
    # Each pair is coded as one number, to drop the repeated ones quickly.
    codes = np.unique(pairs @ (len(levels), 1))
    links = np.column_stack(np.divmod(codes, len(levels)))

    cuts, carries = _cut_under_floors(floor_count, levels, members, links)
    supports = np.setdiff1d(joint_nodes[arrays.supports], np.arange(floor_count))
    below, foot_levels = _find_storey_feet(floor_count, levels, supports, links)
    foot_levels = np.where(np.isfinite(foot_levels), foot_levels, np.minimum(arrays.base, arrays.elevations))
    heights = arrays.elevations - foot_levels
    levers = _overturning_levers(arrays.elevations, heights, carries)
    return StoreyTree(below, heights, cuts, levers, carries)


def _other_panel_links(arrays: BuildingArrays) -> Ints:
    """Return the pairs of joints that a panel joins besides its first side: its other sides, and joints on edges."""
    horizontal_edges = arrays.panel_joints.reshape(-1, 2)
    second_sides = arrays.panel_joints[:, :, 1]
    panels, edges, joints = arrays.edge_joints.T
    on_edges = np.column_stack([arrays.panel_joints[panels, edges, 0], joints])
    return np.vstack([horizontal_edges, second_sides, on_edges])


def _cut_under_floors(floor_count: int, levels: Floats, members: Ints, links: Ints) -> tuple[Ints, NDArray[np.bool_]]:
    """Return the tree's `cuts` and `carries`. `members` and `links` are pairs of nodes, which lie at `levels`."""
    end_levels = levels[members]
    rising = np.flatnonzero(end_levels[:, 0] != end_levels[:, 1])
    upper_ends = end_levels[rising].argmax(axis=1)
    heads = members[rising, upper_ends]
    foot_levels = levels[members[rising, 1 - upper_ends]]
    link_bottoms = levels[links].min(axis=1)

    cuts = [np.zeros((0, 3), dtype=np.int64)]
    carries = np.zeros((floor_count, floor_count), dtype=bool)
    for floor in range(floor_count):
        cut_level = levels[floor] - SAME_LEVEL_M
        roots = component_roots(len(levels), links[link_bottoms >= cut_level])
        in_free_body = roots == roots[floor]
        cut = np.flatnonzero(in_free_body[heads] & (foot_levels < cut_level))
        cuts.append(np.column_stack([np.full(len(cut), floor), rising[cut], upper_ends[cut]]))
        carries[floor] = in_free_body[:floor_count]
    return np.vstack(cuts), carries


def _find_storey_feet(floor_count: int, levels: Floats, supports: Ints, links: Ints) -> tuple[Ints, Floats]:
    """Follow the members down from each floor: to the highest floor that they reach, else to the highest support.

    Return that floor or −1, and the level that was reached, which is −∞ if there is neither.
    """
    start, end = np.vstack([links, links[:, ::-1]]).T
    drops = levels[start] - levels[end]
    leaves_floor = (start < floor_count) & (drops > SAME_LEVEL_M)
    leads_on = (start >= floor_count) & ~np.isin(start, supports) & (drops > -1e-6)

    def highest_reached(values: NDArray[Any], nothing: float) -> NDArray[Any]:
        """Pass the nodes' values back up along the links, and return the greatest that comes to each floor."""
        upper, lower = start[leads_on], end[leads_on]
        while (values[lower] > values[upper]).any():
            np.maximum.at(values, upper, values[lower])
        reached = np.full(floor_count, nothing)
        np.maximum.at(reached, start[leaves_floor], values[end[leaves_floor]])
        return reached

    floor_numbers = np.full(len(levels), -1)
    floor_numbers[:floor_count] = np.arange(floor_count)
    support_levels = np.full(len(levels), -np.inf)
    support_levels[supports] = levels[supports]
    below = highest_reached(floor_numbers, -1)
    return below, np.where(below >= 0, levels[below], highest_reached(support_levels, -np.inf))


def _overturning_levers(elevations: Floats, heights: Floats, carries: NDArray[np.bool_]) -> Floats:
    """Return the tree's `levers`: a storey's shear acts over its own height, and a higher one's over its rise.

    That rise is from the next floor that carries it. Floors that share a cut count once.
    """
    shares_cut = carries & carries.T
    is_above = carries & ~shares_cut
    all_rises = np.where(is_above, elevations - elevations[:, None], np.inf)
    rises = all_rises.min(axis=0, initial=np.inf)
    is_repeat = np.tril(shares_cut, -1).any(axis=1)
    return np.asarray(np.where(is_above & ~is_repeat, rises, 0.0) + np.diag(heights))
