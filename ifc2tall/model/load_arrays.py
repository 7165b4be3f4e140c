"""Load cases as arrays on the floors, joints and bars, after the load takedown. Forces are in world axes and SI."""

from dataclasses import dataclass, field

import numpy as np

from ifc2tall.common.geometry import Floats, Ints


@dataclass(frozen=True, slots=True, eq=False)
class LineLoads:
    """Loads that vary linearly over a stretch of a bar. A bar may have any number."""

    bars: Ints  # (n,)
    stretches: Floats  # (n, 2): from and to, as shares of the length of the bar's axis
    forces: Floats  # (n, 2, 3): per metre of the axis, at both ends of the stretch


@dataclass(frozen=True, slots=True, eq=False)
class PointLoads:
    """Forces and moments at points of bars."""

    bars: Ints  # (n,)
    at: Floats  # (n,): as a share of the length of the bar's axis
    forces: Floats  # (n, 6)


NO_LINE_LOADS = LineLoads(np.zeros(0, dtype=np.int64), np.zeros((0, 2)), np.zeros((0, 2, 3)))
NO_POINT_LOADS = PointLoads(np.zeros(0, dtype=np.int64), np.zeros(0), np.zeros((0, 6)))


@dataclass(frozen=True, slots=True, eq=False)
class LoadCaseArrays:
    """All of one load case, self-weight included. Settlements and heating have no rows if the case has none."""

    name: str
    kind: str  # "permanent", "variable", "wind" or "earthquake"
    on_floors: Floats  # (floors, 3): fx, fy, mz at the storey's centre
    on_joints: Floats  # (joints, 6): fx, fy, fz, mx, my, mz
    on_bars: LineLoads
    at_points: PointLoads = NO_POINT_LOADS
    settlements: Floats = field(default_factory=lambda: np.zeros((0, 6)))  # (supports, 6)
    # (bars, 3): the change of temperature on the axis in K, and its gradients along local y and z in K/m
    bar_heating: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    panel_heating: Floats = field(default_factory=lambda: np.zeros(0))  # (panels,)
    source: str = ""  # where the loads come from, in a line of words
