"""Assigns each joint to a floor, for sums of load by storey, and each support to a foundation."""

import numpy as np

from ifc2tall.analysis.takedown.bearers import SAME_LEVEL_M
from ifc2tall.common.components import component_roots
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays

_HEIGHT_PENALTY = 1e3  # a floor that is nearer in height wins over one that is nearer in plan


class JointFloorMap:
    """The floor with which each joint's load counts: its own, or else the next floor under it.

    Attributes:
        arms: (joints, 2), m: from the centre of that floor to the joint.
    """

    def __init__(self, arrays: BuildingArrays, centres: Floats) -> None:
        self._floor_count = len(centres)
        self._floors = arrays.joint_floors.copy()
        free = np.flatnonzero(arrays.free_joints)
        if len(centres) and len(free):
            rises = arrays.points[free, 2, None] - arrays.elevations
            in_plan = np.linalg.norm(arrays.points[free, None, :2] - centres, axis=2)
            distances = _HEIGHT_PENALTY * rises + in_plan
            distances[rises < -SAME_LEVEL_M] = np.inf
            has_floor = np.isfinite(distances.min(axis=1))
            self._floors[free] = np.where(has_floor, distances.argmin(axis=1), -1)
        centres_and_origin = np.vstack([centres, (0, 0)])  # the last row serves the joints of no floor
        self.arms = arrays.points[:, :2] - centres_and_origin[self._floors]

    def gather(self, values: Floats) -> Floats:
        """Sum values (..., joints) by floor, to give (..., floors). Joints of no floor are left out."""
        rows = values.reshape(-1, values.shape[-1])
        sums = [np.bincount(self._floors + 1, row, self._floor_count + 1)[1:] for row in rows]
        return np.reshape(sums, (*values.shape[:-1], self._floor_count))


def foundation_labels(arrays: BuildingArrays) -> Ints:
    """Return a label for each support, which is the same for those under walls that touch."""
    bottom_edges = arrays.panel_joints[:, 0]
    panels, _, joints = arrays.edge_joints[arrays.edge_joints[:, 1] == 0].T
    along_edges = np.column_stack([bottom_edges[panels, 0], joints])
    links = np.vstack([bottom_edges, along_edges])
    return component_roots(len(arrays.points), links)[arrays.supports]
