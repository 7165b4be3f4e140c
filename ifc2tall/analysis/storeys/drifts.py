"""How far each floor moves against the one below it."""

import numpy as np

from ifc2tall.analysis.storeys.stack import StoreyTree
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays


class Drifts:
    def __init__(self, layout: BuildingArrays, stack: StoreyTree, centres: Floats) -> None:
        self._below, self._shift = stack.below, _swing(centres - centres[stack.below])
        joints = np.flatnonzero(layout.joint_floors >= 0)
        joints = joints[np.argsort(layout.joint_floors[joints], kind="stable")]
        floors = layout.joint_floors[joints]
        # One row for each floor, filled up with its centre.
        column = np.arange(len(joints)) - np.searchsorted(floors, floors)
        self._swings = np.zeros((2, len(centres), column.max(initial=0) + 1))
        self._swings[:, floors, column] = _swing(layout.points[joints, :2] - centres[floors]).T

    def of(self, floors: Floats) -> tuple[Floats, Floats]:
        """(floors, 3) at the centres, and (floors, 2) at the joint of each floor where the drift is largest."""
        under = np.where(self._below[:, None] >= 0, floors[self._below], 0.0)
        drifts = floors - under
        drifts[:, :2] -= under[:, 2:] * self._shift
        x, y = at_joints = drifts.T[:2, :, None] + drifts[:, 2:] * self._swings
        return drifts, at_joints[:, np.arange(len(floors)), (x * x + y * y).argmax(axis=1)].T


def _swing(arms: Floats) -> Floats:
    """The movement of the arms' tips under a unit twist."""
    return np.asarray(arms[:, ::-1] * (-1, 1))
