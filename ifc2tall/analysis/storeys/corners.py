"""The corners of each floor, where its sway and its drift are largest."""

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays


def corner_arms(layout: BuildingArrays, centres: Floats) -> Floats:
    """(floors, corners, 2): from each centre to the hull of the floor's outline and joints. Short rows repeat."""
    if not len(centres):
        return np.zeros((0, 1, 2))
    of_outlines, owners = shapely.get_coordinates(
        [floor.outline for floor in layout.building.floors], return_index=True
    )
    on_floor = layout.joint_floors >= 0
    # The centre comes twice, so that every floor has a line whose hull can be taken.
    points = np.vstack([of_outlines, layout.points[on_floor, :2], centres, centres])
    floors = np.concatenate([owners, layout.joint_floors[on_floor], np.tile(np.arange(len(centres)), 2)])
    order = np.argsort(floors, kind="stable")
    hulls = shapely.convex_hull(shapely.linestrings(points[order], indices=floors[order]))
    counts = np.asarray(shapely.get_num_coordinates(hulls))
    rows = (np.cumsum(counts) - counts)[:, None] + np.arange(counts.max()) % counts[:, None]
    return np.asarray(shapely.get_coordinates(hulls)[rows] - centres[:, None])


def at_corners(motions: Floats, arms: Floats) -> Floats:
    """(..., floors, corners, 2), from (..., floors, 3) at the centres."""
    return np.asarray(motions[..., None, :2] + motions[..., None, 2:] * arms[..., ::-1] * (-1, 1))


def widths(arms: Floats, along: Floats) -> Floats:
    """(floors,): across a direction."""
    return np.asarray(np.ptp(arms @ (-along[1], along[0]), axis=1))


def over_mean(moves: Floats, along: Floats) -> Floats:
    """(floors,): how far the floor's worse end moves in a direction, over the mean of its two ends; 10 at most."""
    ahead = np.einsum("fci,fi->fc", moves, np.broadcast_to(along, (len(moves), 2)))
    largest, mean = np.abs(ahead).max(axis=1), np.abs(ahead.max(axis=1) + ahead.min(axis=1)) / 2
    return np.asarray(np.divide(largest, np.maximum(mean, largest / 10), out=np.ones(len(moves)), where=largest > 0))
