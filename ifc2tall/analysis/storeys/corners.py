"""The corners of each floor, where its sway and its drift are largest."""

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays

_MAX_TWIST_RATIO = 10  # keeps the ratio finite for a floor that twists without swaying


def floor_corners(arrays: BuildingArrays, centres: Floats) -> Floats:
    """Return (floors, corners, 2), in m: the convex hull of each floor's outline, joints and centre.

    A floor that has fewer corners than another repeats them, to fill its row.
    """
    if not len(centres):
        return np.zeros((0, 1, 2))
    outlines = [floor.outline for floor in arrays.building.floors]
    outline_points, outline_floors = shapely.get_coordinates(outlines, return_index=True)
    on_floor = arrays.joint_floors >= 0
    # The centre comes twice, so that every floor has a line whose hull can be taken.
    points = np.vstack([outline_points, arrays.points[on_floor, :2], centres, centres])
    numbers = np.arange(len(centres))
    floors = np.concatenate([outline_floors, arrays.joint_floors[on_floor], numbers, numbers])
    order = np.argsort(floors, kind="stable")
    hulls = shapely.convex_hull(shapely.linestrings(points[order], indices=floors[order]))

    counts = np.asarray(shapely.get_num_coordinates(hulls))
    starts = np.cumsum(counts) - counts
    rows = starts[:, None] + np.arange(counts.max()) % counts[:, None]
    return np.asarray(shapely.get_coordinates(hulls)[rows])


def widths(arms: Floats, along: Floats) -> Floats:
    """Return each floor's width across the unit vector `along`, from the `arms` (floors, corners, 2) of its corners."""
    across = (-along[1], along[0])
    return np.asarray(np.ptp(arms @ across, axis=1))


def max_to_mean_ratio(moves: Floats, along: Floats) -> Floats:
    """Return how far each floor's worse end moves in a direction, over the mean of its two ends.

    Args:
        moves: (floors, corners, 2): the displacements of the corners.
        along: (2,) or (floors, 2): the direction, of any length.

    Returns:
        (floors,): the measure of torsional irregularity, from 1 to 10.
    """
    directions = np.broadcast_to(along, (len(moves), 2))
    components = np.einsum("fci,fi->fc", moves, directions)
    largest = np.abs(components).max(axis=1)
    mean = np.abs(components.max(axis=1) + components.min(axis=1)) / 2
    mean = np.maximum(mean, largest / _MAX_TWIST_RATIO)
    return np.asarray(np.divide(largest, mean, out=np.ones(len(moves)), where=largest > 0))
