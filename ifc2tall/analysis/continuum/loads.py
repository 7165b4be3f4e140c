"""The discrete analysis's masses and loads, lumped on the floors of the continuum's storeys."""

import numpy as np

from ifc2tall.analysis.continuum.storeys import ContinuumStoreys
from ifc2tall.analysis.continuum.sums import ratio, sum_by_group
from ifc2tall.analysis.loads.mass import LumpedWeights
from ifc2tall.common.geometry import Floats
from ifc2tall.common.units import GRAVITY
from tallsolver.continuum import Weight


def floor_masses(stack: ContinuumStoreys, weights: LumpedWeights) -> Weight:
    """Return the mass of each floor in kg, with its centre and radius of gyration."""
    floor_moments = _plan_moments(weights.centres - stack.origin, weights.floors)
    floor_moments[:, 3] += weights.polar
    of_floors = _lump_on_floors(stack, stack.arrays.elevations, floor_moments)
    of_joints = _lump_on_floors(stack, _joint_levels(stack), _plan_moments(stack.plan, weights.joints))
    return _weight_from_moments((of_floors + of_joints) / GRAVITY)


def floor_weights(stack: ContinuumStoreys, on_joints: Floats) -> Weight:
    """Return the gravity load of each floor, from the (joints,) downward forces in N."""
    moments = _lump_on_floors(stack, _joint_levels(stack), _plan_moments(stack.plan, on_joints))
    return _weight_from_moments(moments)


def lateral_forces(stack: ContinuumStoreys, centres: Floats, on_floors: Floats, on_joints: Floats) -> Floats:
    """Return the (storeys, 3) fx and fy in N and the torque in N·m about the storeys' origin.

    Args:
        stack: The storeys.
        centres: (floors, 2) The points at which `on_floors` acts, in m.
        on_floors: (floors, 3) fx, fy and the torque on each of the building's floors.
        on_joints: (joints, 2) fx and fy on each joint.
    """
    loaded_joints = np.flatnonzero(on_joints.any(axis=1))
    x, y = np.concatenate([centres - stack.origin, stack.plan[loaded_joints]]).T
    with_zero_torque = np.pad(on_joints[loaded_joints], ((0, 0), (0, 1)))
    forces = np.concatenate([on_floors, with_zero_torque])
    forces[:, 2] += x * forces[:, 1] - y * forces[:, 0]
    elevations = np.append(stack.arrays.elevations, _joint_levels(stack)[loaded_joints])
    return _lump_on_floors(stack, elevations, forces)


def _joint_levels(stack: ContinuumStoreys) -> Floats:
    """Return the level at which each joint sways: that of its floor, even if it lies a little higher or lower."""
    arrays = stack.arrays
    return np.where(arrays.joint_floors >= 0, arrays.elevations[arrays.joint_floors], arrays.points[:, 2])


def _lump_on_floors(stack: ContinuumStoreys, elevations: Floats, values: Floats) -> Floats:
    """Return the (storeys, k) sums of (n, k) values, shared between floors by the lever rule.

    What lies over the top floor goes to that, and the base's share is dropped.
    """
    level_count = stack.count + 1
    fractional_levels = np.interp(elevations, stack.levels, np.arange(level_count))
    below = np.minimum(fractional_levels.astype(np.int64), stack.count - 1)
    upper_shares = values * (fractional_levels - below)[:, None]
    to_lower = sum_by_group(below, values - upper_shares, level_count)
    to_upper = sum_by_group(below + 1, upper_shares, level_count)
    return (to_lower + to_upper)[1:]


def _plan_moments(positions: Floats, amounts: Floats) -> Floats:
    """Return the (n, 4) w, w·x, w·y and w·(x² + y²) of amounts w at positions in plan."""
    polar = (positions**2).sum(axis=1)
    per_unit = np.column_stack([np.ones(len(positions)), positions, polar])
    return np.asarray(amounts[:, None] * per_unit)


def _weight_from_moments(moments: Floats) -> Weight:
    """Return each floor's amount, centre and radius of gyration, from its `_plan_moments`."""
    means = ratio(moments[:, 1:], moments[:, :1])
    centres = means[:, :2]
    squared_radii = means[:, 2] - (centres**2).sum(axis=1)
    return Weight(moments[:, 0], centres, np.sqrt(np.maximum(squared_radii, 0.0)), on_floors=True)
