"""Where the members lie, as read-only arrays in local coordinates."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

import numpy as np

from ifc2tall.common.arrays import float_rows, int_rows
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import Building, joint_places

Table = TypeVar("Table")


def once(gather: Callable[[Building], Table]) -> Callable[[Building], Table]:
    """Several writers ask for the same table, so it is kept for as long as its building lives."""
    tables: dict[int, Table] = {}  # by identity: a building is far too slow to hash

    @wraps(gather)
    def remembered(building: Building) -> Table:
        if id(building) not in tables:
            table = gather(building)
            if isinstance(table, np.ndarray):
                table.flags.writeable = False
            weakref.finalize(building, tables.pop, id(building), None)
            tables[id(building)] = table
        return tables[id(building)]

    return remembered


@once
def joint_points(building: Building) -> Floats:
    return joint_places(building)


@once
def bar_joints(building: Building) -> Ints:
    """(bars, 2): the start and the end."""
    return int_rows([(bar.start, bar.end) for bar in building.bars], 2)


@once
def bar_offsets(building: Building) -> Floats:
    """(bars, 2, 3): from the joints to the ends of the axis."""
    return float_rows([offset for bar in building.bars for offset in bar.offsets], 3).reshape(-1, 2, 3)


@once
def bar_ends(building: Building) -> Floats:
    """(bars, 2, 3): the start and the end of each axis, offsets included."""
    return np.asarray(joint_points(building)[bar_joints(building)] + bar_offsets(building))


@once
def bar_z_axes(building: Building) -> Floats:
    """(bars, 3): local z, as a unit vector at right angles to the axis."""
    ends = bar_ends(building)
    x = _unit(ends[:, 1] - ends[:, 0])
    z = float_rows([bar.z_axis for bar in building.bars], 3)
    return np.round(_unit(z - x * np.sum(x * z, axis=1, keepdims=True)), 10) + 0.0


def panel_corners(building: Building) -> Floats:
    """(panels, 2, 2, 3): the bottom and the top edge, each from its first corner to its second."""
    joints = np.array([(panel.bottom, panel.top) for panel in building.panels], dtype=int).reshape(-1, 2, 2)
    return np.asarray(joint_points(building)[joints])


def panel_z_axes(building: Building) -> Floats:
    """(panels, 3): local z, across the wall."""
    bottom = panel_corners(building)[:, 0]
    return np.round(_unit(np.cross([0.0, 0.0, 1.0], bottom[:, 1] - bottom[:, 0])), 10) + 0.0


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))
