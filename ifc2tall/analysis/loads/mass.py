"""Lumps the mass on the floors, each with its centre and polar inertia, and on the joints that sway on their own."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.analysis.takedown.bearers import SAME_LEVEL_M
from ifc2tall.analysis.takedown.weights import Weights, point_moments
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays

_NEAR_FLOOR_M = 3.0  # in plan; within this a joint is under or over a floor


@dataclass(frozen=True, slots=True, eq=False)
class LumpedWeights:
    """The weights that sway with the structure. Divided by g, they are its mass."""

    floors: Floats  # (floors,), N
    centres: Floats  # (floors, 2), m: the centres of mass
    polar: Floats  # (floors,), N·m²: the polar moment of the weight about that centre
    joints: Floats  # (joints,), N: what sways with no floor


def lump_weights(arrays: BuildingArrays, parts: list[tuple[float, Weights]]) -> LumpedWeights:
    """Sum the `parts`, each with its factor, and move the weight of joints on or between floors to those floors."""
    moments = np.zeros((len(arrays.elevations), 4))  # W, W·x, W·y and W·(x² + y²)
    lumps = np.zeros(len(arrays.points))
    for factor, weights in parts:
        moments += factor * weights.floor_moments
        lumps += factor * weights.lumps
    # A joint that is held one way only, as in a plane model, still sways the other way.
    fixed = [support.joint for support in arrays.building.supports if min(support.springs[:2]) == math.inf]
    lumps[fixed] = 0.0

    def add_to_floors(floors: Ints, joints: Ints, weights: Floats) -> None:
        has_floor = floors >= 0
        points = arrays.points[joints[has_floor], :2]
        np.add.at(moments, floors[has_floor], point_moments(points, weights[has_floor]))

    add_to_floors(arrays.joint_floors, np.arange(len(lumps)), lumps)
    lumps[arrays.joint_floors >= 0] = 0.0
    # What hangs between floors sways with them. As a mass of its own it would only add modes of single members.
    joints, below, above, upper_share = _between_floors(arrays, np.flatnonzero(lumps))
    add_to_floors(above, joints, lumps[joints] * upper_share)
    add_to_floors(below, joints, lumps[joints] * (1 - upper_share))
    lumps[joints] = 0.0

    # There is no mass where a model's loads lift more than they press.
    moments[moments[:, 0] < 0] = 0.0
    lumps[lumps < 0] = 0.0
    totals = moments[:, 0]
    centres = _geometric_centres(arrays)
    has_weight = totals[:, None] > 0
    np.divide(moments[:, 1:3], totals[:, None], out=centres, where=has_weight)
    polar = moments[:, 3] - totals * np.sum(centres**2, axis=1)
    return LumpedWeights(floors=totals, centres=centres, polar=np.maximum(polar, 0), joints=lumps)


def _between_floors(arrays: BuildingArrays, joints: Ints) -> tuple[Ints, Ints, Ints, Floats]:
    """Return the joints with a floor over them, the floors below (−1: the ground) and above, and the upper's share."""
    floor_count = len(arrays.elevations)
    outlines = np.array([floor.outline for floor in arrays.building.floors], dtype=object)
    hulls = shapely.STRtree(shapely.convex_hull(outlines))
    rows, floors = hulls.query(shapely.points(arrays.points[joints, :2]), "dwithin", _NEAR_FLOOR_M)
    joint_levels = arrays.points[joints, 2]
    is_over = arrays.elevations[floors] >= joint_levels[rows] - SAME_LEVEL_M
    below = np.full(len(joints), -1)
    above = np.full(len(joints), floor_count)
    np.maximum.at(below, rows[~is_over], floors[~is_over])
    np.minimum.at(above, rows[is_over], floors[is_over])

    covered = above < floor_count
    levels = np.append(arrays.elevations, arrays.base)
    low = levels[below[covered]]
    high = levels[above[covered]]
    share = (joint_levels[covered] - low) / np.maximum(high - low, SAME_LEVEL_M)
    return joints[covered], below[covered], above[covered], np.clip(share, 0, 1)


def _geometric_centres(arrays: BuildingArrays) -> Floats:
    """Return the centroid of each floor's outline, or else of its joints. It serves for a floor without mass."""
    centres = np.zeros((len(arrays.elevations), 2))
    for number, floor in enumerate(arrays.building.floors):
        if floor.outline.is_empty:
            centres[number] = arrays.points[arrays.joint_floors == number, :2].mean(axis=0)
        else:
            centres[number] = shapely.get_coordinates(floor.outline.centroid)[0]
    return centres
