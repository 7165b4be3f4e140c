"""Storey drifts: how far each floor moves against the one below it."""

import numpy as np

from ifc2tall.analysis.storeys.tree import StoreyTree
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.floor_motion import FloorMotion


class StoreyDrifts:
    """Finds each storey's drift at the floor's centre, and at the joint where it is largest."""

    def __init__(self, arrays: BuildingArrays, tree: StoreyTree, centres: Floats) -> None:
        self._below = tree.below
        joints = np.flatnonzero(arrays.joint_floors >= 0)
        joints = joints[np.argsort(arrays.joint_floors[joints], kind="stable")]
        floors = arrays.joint_floors[joints]
        # One row of points for each floor: its joints, filled up with its centre.
        columns = np.arange(len(joints)) - np.searchsorted(floors, floors)
        self._points = np.repeat(centres[:, None], columns.max(initial=0) + 1, axis=1)
        self._points[floors, columns] = arrays.points[joints, :2]

    def compute(self, motion: FloorMotion) -> tuple[Floats, Floats]:
        """Return the drifts at the centres, (floors, 3) in m and rad, and at the worst joints, (floors, 2) in m."""
        drift = motion.relative_to(self._below)
        at_joints = drift.at(self._points)
        squares = at_joints[..., 0] ** 2 + at_joints[..., 1] ** 2
        worst = squares.argmax(axis=1)
        return drift.at_centres, at_joints[np.arange(len(worst)), worst]
