"""The feet of a building's columns and wall panels, and whether the load goes straight down from each."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import Building

_MIN_STRUT_RISE = 0.51  # the sine of its slope: a steeper bar takes a load down by its axial force


@dataclass(frozen=True, slots=True, eq=False)
class Feet:
    """Where the load of the columns and panels goes.

    Attributes:
        carried: (joints,): whether the joint has a support, or a column, strut or wall under it.
        loose_bars: The columns whose lower joint is not carried.
        loose_panels: The panels whose bottom edge is carried at fewer than two joints.
    """

    carried: NDArray[np.bool_]
    loose_bars: Ints
    loose_panels: Ints


def find_feet(building: Building, points: Floats, bar_joints: Ints, is_column: NDArray[np.bool_]) -> Feet:
    """Find the columns and panels that stand on no support, column or wall.

    Args:
        points: The coordinates of the joints, (joints, 3).
        bar_joints: The joints of each bar, (bars, 2).
        is_column: (bars,).
    """
    spans = points[bar_joints[:, 1]] - points[bar_joints[:, 0]]
    is_rising = spans[:, 2] > 0
    upper = np.where(is_rising, bar_joints[:, 1], bar_joints[:, 0])
    lower = np.where(is_rising, bar_joints[:, 0], bar_joints[:, 1])
    is_strut = np.abs(spans[:, 2]) > _MIN_STRUT_RISE * np.linalg.norm(spans, axis=1)

    carried = np.zeros(len(points), dtype=bool)
    carried[[support.joint for support in building.supports]] = True
    carried[upper[is_strut | is_column]] = True
    carried[[joint for panel in building.panels for joint in (*panel.top, *panel.on_top)]] = True

    # An edge stays straight, so one that is carried at two joints carries all its others.
    is_carried = carried.tolist()
    loose_panels = []
    for number, panel in enumerate(building.panels):
        edge = [*panel.bottom, *panel.on_bottom]
        if sum(is_carried[joint] for joint in edge) < 2:
            loose_panels.append(number)
        else:
            carried[edge] = True
    loose_panels = [number for number in loose_panels if not carried[list(building.panels[number].bottom)].all()]
    return Feet(carried, np.flatnonzero(is_column & ~carried[lower]), np.array(loose_panels, dtype=np.int64))
