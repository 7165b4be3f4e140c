"""Reduces a load case to forces on the joints, for sums of weight and overturning moment."""

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays


def joint_forces(arrays: BuildingArrays, case: LoadCaseArrays) -> Floats:
    """Return a case's forces on joints, with those on bars shared between the bars' ends by the lever rule.

    Applied moments, and the horizontal forces on the diaphragms, are left out.

    Returns:
        (joints, 3): fx, fy and fz, in N.
    """
    lines, points = case.on_bars, case.at_points
    total = case.on_joints[:, :3].copy()
    start, end = lines.stretches.T  # of the loaded part, as shares of the bar's length
    for axis in range(3):
        first, second = lines.forces[:, :, axis].T
        point_forces = points.forces[:, axis]
        if not (first.any() or second.any() or point_forces.any()):
            continue
        half_lengths = (end - start) * arrays.bar_lengths[lines.bars] / 2
        resultants = np.append(half_lengths * (first + second), point_forces)
        # The end joint's share of a trapezoid is its moment about the start, over the bar's length.
        line_moments = first * (2 * start + end) + second * (start + 2 * end)
        at_end = np.append(half_lengths / 3 * line_moments, point_forces * points.at)

        bars = np.append(lines.bars, points.bars)
        total[:, axis] += np.bincount(arrays.bar_joints[bars, 0], resultants - at_end, len(total))
        total[:, axis] += np.bincount(arrays.bar_joints[bars, 1], at_end, len(total))
    return total
