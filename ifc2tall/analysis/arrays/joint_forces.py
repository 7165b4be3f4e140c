"""A load case as forces on the joints."""

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays


def joint_forces(layout: BuildingArrays, case: LoadCaseArrays) -> Floats:
    """(joints, 3), with the loads on bars shared between their ends by the lever rule."""
    lines, points = case.on_bars, case.at_points
    total = case.on_joints[:, :3].copy()
    start, end = lines.stretches.T
    for axis in range(3):
        first, second = lines.forces[:, :, axis].T
        if not (first.any() or second.any() or points.forces[:, axis].any()):
            continue
        halves, bars = (end - start) * layout.bar_lengths[lines.bars] / 2, np.append(lines.bars, points.bars)
        forces = np.append(halves * (first + second), points.forces[:, axis])
        of_lines = halves / 3 * (first * (2 * start + end) + second * (start + 2 * end))
        at_end = np.append(of_lines, points.forces[:, axis] * points.at)
        for joints, shares in zip(layout.bar_joints.T, (forces - at_end, at_end), strict=True):
            total[:, axis] += np.bincount(joints[bars], shares, len(total))
    return total
