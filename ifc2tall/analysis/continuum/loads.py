"""The analysis's masses and loads, gathered on the stack's floors."""

import numpy as np

from ifc2tall.analysis.continuum.stack import ContinuumStoreys
from ifc2tall.analysis.continuum.sums import share, totals
from ifc2tall.analysis.loads.mass import LumpedWeights
from ifc2tall.common.geometry import Floats
from ifc2tall.common.units import GRAVITY
from tallsolver.continuum import Weight


def mass_of(stack: ContinuumStoreys, weights: LumpedWeights) -> Weight:
    moments = _moments(weights.centres - stack.origin, weights.floors)
    moments[:, 3] += weights.polar
    of_floors = _gathered(stack, stack.layout.elevations, moments)
    return _weight((of_floors + _gathered(stack, _levels(stack), _moments(stack.plan, weights.joints))) / GRAVITY)


def weight_of(stack: ContinuumStoreys, on_joints: Floats) -> Weight:
    return _weight(_gathered(stack, _levels(stack), _moments(stack.plan, on_joints)))


def lateral_forces(stack: ContinuumStoreys, centres: Floats, on_floors: Floats, on_joints: Floats) -> Floats:
    """(storeys, 3): fx, fy and the torque about the stack's origin, from those on floors and (joints, 2) on joints."""
    pushed = np.flatnonzero(on_joints.any(axis=1))
    x, y = np.concatenate([centres - stack.origin, stack.plan[pushed]]).T
    forces = np.concatenate([on_floors, np.pad(on_joints[pushed], ((0, 0), (0, 1)))])
    forces[:, 2] += x * forces[:, 1] - y * forces[:, 0]
    return _gathered(stack, np.append(stack.layout.elevations, _levels(stack)[pushed]), forces)


def _levels(stack: ContinuumStoreys) -> Floats:
    """A joint of a floor sways with it, even if it lies a little higher or lower."""
    layout = stack.layout
    return np.where(layout.joint_floors >= 0, layout.elevations[layout.joint_floors], layout.points[:, 2])


def _gathered(stack: ContinuumStoreys, elevations: Floats, values: Floats) -> Floats:
    """What lies between two floors goes to both by the lever rule, and what lies over the top floor goes to that."""
    places = np.interp(elevations, stack.levels, np.arange(stack.count + 1))
    below = np.minimum(places.astype(np.int64), stack.count - 1)
    upper = values * (places - below)[:, None]
    return (totals(below, values - upper, stack.count + 1) + totals(below + 1, upper, stack.count + 1))[1:]


def _moments(places: Floats, amounts: Floats) -> Floats:
    return np.asarray(amounts[:, None] * np.column_stack([np.ones(len(places)), places, (places**2).sum(axis=1)]))


def _weight(moments: Floats) -> Weight:
    means = share(moments[:, 1:], moments[:, :1])
    radii = np.sqrt(np.maximum(means[:, 2] - (means[:, :2] ** 2).sum(axis=1), 0.0))
    return Weight(moments[:, 0], means[:, :2], radii, on_floors=True)
