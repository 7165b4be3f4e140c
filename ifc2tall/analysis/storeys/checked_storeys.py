"""The storeys as the checks count them. A mezzanine or a canopy does not divide the storey in which it lies."""

from dataclasses import replace

import numpy as np
import shapely

from ifc2tall.analysis.storeys.stack import StoreyTree
from ifc2tall.model.building_arrays import BuildingArrays

_SMALL = 0.5  # of the area of the floor above, and of the members that hold that up
_BESIDE = 0.5  # m


def whole_storeys(layout: BuildingArrays, stack: StoreyTree) -> StoreyTree:
    """The stack with `below` and `heights` passing over small floors that most of the members pass by."""
    hulls = shapely.convex_hull(np.array([floor.outline for floor in layout.building.floors], dtype=object))
    areas, below, heights = shapely.area(hulls), stack.below.copy(), stack.heights.copy()
    for floor in np.flatnonzero((below >= 0) & (areas[below] < _SMALL * areas)):
        _, members, upper = stack.cuts[stack.cuts[:, 0] == floor].T
        ends = np.vstack([layout.bar_joints, layout.panel_joints[:, :, 0]])
        feet = shapely.points(layout.points[ends[members, 1 - upper], :2])
        while (under := below[floor]) >= 0 and areas[under] < _SMALL * areas[floor]:
            if shapely.dwithin(hulls[under], feet, _BESIDE).sum() > _SMALL * len(members):
                break
            below[floor], heights[floor] = stack.below[under], heights[floor] + stack.heights[under]
    return replace(stack, below=below, heights=heights)
