"""The storeys as the checks count them. A mezzanine or a canopy does not divide the storey in which it lies."""

from dataclasses import replace

import numpy as np
import shapely

from ifc2tall.analysis.storeys.tree import StoreyTree
from ifc2tall.model.building_arrays import BuildingArrays

# A mezzanine has less than this share of the area of the floor above, and meets at most this share of its members.
_MAX_MEZZANINE_SHARE = 0.5
_MEETS_FLOOR_M = 0.5  # a member whose foot is this near a floor in plan meets it


def checked_storeys(arrays: BuildingArrays, tree: StoreyTree) -> StoreyTree:
    """Return the tree with `below` and `heights` passing over small floors that most of the members pass by."""
    outlines = np.array([floor.outline for floor in arrays.building.floors], dtype=object)
    hulls = shapely.convex_hull(outlines)
    areas = shapely.area(hulls)
    below = tree.below.copy()
    heights = tree.heights.copy()
    member_ends = np.vstack([arrays.bar_joints, arrays.panel_joints[:, :, 0]])

    is_over_small_floor = (below >= 0) & (areas[below] < _MAX_MEZZANINE_SHARE * areas)
    for floor in np.flatnonzero(is_over_small_floor):
        _, members, upper_ends = tree.cuts[tree.cuts[:, 0] == floor].T
        foot_joints = member_ends[members, 1 - upper_ends]
        feet = shapely.points(arrays.points[foot_joints, :2])
        under = below[floor]
        while under >= 0 and areas[under] < _MAX_MEZZANINE_SHARE * areas[floor]:
            meeting = shapely.dwithin(hulls[under], feet, _MEETS_FLOOR_M).sum()
            if meeting > _MAX_MEZZANINE_SHARE * len(members):
                break
            heights[floor] += tree.heights[under]
            under = tree.below[under]
        below[floor] = under
    return replace(tree, below=below, heights=heights)
