"""The mass of each floor, with its centre and polar inertia, and of the joints that sway on their own."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.analysis.takedown.bearers import SAME_LEVEL
from ifc2tall.analysis.takedown.weights import Weights, point_moments
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays

_BESIDE = 3.0  # m in plan, within which a joint is under or over a floor


@dataclass(frozen=True, slots=True, eq=False)
class LumpedWeights:
    """In N, not yet divided by g."""

    floors: Floats  # (floors,)
    centres: Floats  # (floors, 2)
    polar: Floats  # (floors,): about the centre
    joints: Floats  # (joints,)


def swaying_weights(layout: BuildingArrays, parts: list[tuple[float, Weights]]) -> LumpedWeights:
    """`parts` are the weights that make up the mass, with their factors."""
    moments, lumps = np.zeros((len(layout.elevations), 4)), np.zeros(len(layout.points))
    for factor, weights in parts:
        moments += factor * weights.floor_moments
        lumps += factor * weights.lumps
    # A joint that is held one way only, as in a plane model, still sways the other way.
    lumps[[support.joint for support in layout.building.supports if min(support.springs[:2]) == math.inf]] = 0.0

    def put_on(floors: Ints, joints: Ints, weights: Floats) -> None:
        some = floors >= 0
        np.add.at(moments, floors[some], point_moments(layout.points[joints[some], :2], weights[some]))

    put_on(layout.joint_floors, np.arange(len(lumps)), lumps)
    lumps[layout.joint_floors >= 0] = 0.0
    # What hangs between floors sways with them. As a mass of its own it would only add modes of single members.
    joints, below, above, share = _between_floors(layout, np.flatnonzero(lumps))
    put_on(above, joints, lumps[joints] * share)
    put_on(below, joints, lumps[joints] * (1 - share))
    lumps[joints] = 0.0

    moments[moments[:, 0] < 0], lumps[lumps < 0] = 0.0, 0.0  # where stated loads lift more than they press
    totals, centres = moments[:, 0], _plan_centres(layout)
    np.divide(moments[:, 1:3], totals[:, None], out=centres, where=totals[:, None] > 0)
    return LumpedWeights(totals, centres, np.maximum(moments[:, 3] - totals * np.sum(centres**2, axis=1), 0), lumps)


def _between_floors(layout: BuildingArrays, joints: Ints) -> tuple[Ints, Ints, Ints, Floats]:
    """The joints with a floor over them, the floors below (−1: the ground) and above, and the upper's share."""
    count = len(layout.elevations)
    outlines = shapely.convex_hull(np.array([floor.outline for floor in layout.building.floors], dtype=object))
    rows, floors = shapely.STRtree(outlines).query(shapely.points(layout.points[joints, :2]), "dwithin", _BESIDE)
    heights = layout.points[joints, 2]
    over = layout.elevations[floors] >= heights[rows] - SAME_LEVEL
    below, above = np.full(len(joints), -1), np.full(len(joints), count)
    np.maximum.at(below, rows[~over], floors[~over])
    np.minimum.at(above, rows[over], floors[over])
    covered = above < count
    levels = np.append(layout.elevations, layout.base)
    low, high = levels[below[covered]], levels[above[covered]]
    share = np.clip((heights[covered] - low) / np.maximum(high - low, SAME_LEVEL), 0, 1)
    return joints[covered], below[covered], above[covered], share


def _plan_centres(layout: BuildingArrays) -> Floats:
    """For floors without mass."""
    centres = np.zeros((len(layout.elevations), 2))
    for number, floor in enumerate(layout.building.floors):
        if floor.outline.is_empty:
            centres[number] = layout.points[layout.joint_floors == number, :2].mean(axis=0)
        else:
            centres[number] = shapely.get_coordinates(floor.outline.centroid)[0]
    return centres
