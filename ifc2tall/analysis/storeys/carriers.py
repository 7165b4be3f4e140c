"""Which floor carries each joint, and which supports share a foundation."""

import numpy as np

from ifc2tall.analysis.takedown.bearers import SAME_LEVEL
from ifc2tall.common.components import component_roots
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays

_DOWNWARDS = 1e3  # a floor that is nearer in height wins over one that is nearer in plan


class JointFloorMap:
    """A joint off the floors counts with the next floor under it."""

    def __init__(self, layout: BuildingArrays, centres: Floats) -> None:
        self._count, self._floors = len(centres), layout.joint_floors.copy()
        loose = np.flatnonzero(layout.free_joints)
        if len(centres) and len(loose):
            rises = layout.points[loose, 2, None] - layout.elevations
            gaps = _DOWNWARDS * rises + np.linalg.norm(layout.points[loose, None, :2] - centres, axis=2)
            gaps[rises < -SAME_LEVEL] = np.inf
            self._floors[loose] = np.where(np.isfinite(gaps.min(axis=1)), gaps.argmin(axis=1), -1)
        self.arms = layout.points[:, :2] - np.vstack([centres, (0, 0)])[self._floors]  # (joints, 2)

    def gather(self, values: Floats) -> Floats:
        """(..., floors): the sums of (..., joints)."""
        sums = [np.bincount(self._floors + 1, row, self._count + 1)[1:] for row in values.reshape(-1, values.shape[-1])]
        return np.reshape(sums, (*values.shape[:-1], self._count))


def foundations(layout: BuildingArrays) -> Ints:
    """(supports,): a number that is the same for those under walls that touch."""
    feet, riders = layout.panel_joints[:, 0], layout.edge_joints[layout.edge_joints[:, 1] == 0]
    links = np.vstack([feet, np.column_stack([feet[riders[:, 0], 0], riders[:, 2]])])
    return component_roots(len(layout.points), links)[layout.supports]
