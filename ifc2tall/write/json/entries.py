"""Turn arrays of results into JSON objects, rounded for print. In each function the keys name the array's last axis."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.common.geometry import Floats
from ifc2tall.write.rounding import round_array

Entry: TypeAlias = dict[str, Any]  # a JSON object

FLOOR_DOFS = ("ux", "uy", "rz")
JOINT_DOFS = ("ux", "uy", "uz", "rx", "ry", "rz")


def by_name(keys: Sequence[str], values: ArrayLike) -> Entry:
    """Return a vector as one object, with a number for each key."""
    return dict(zip(keys, round_array(values).tolist(), strict=True))


def by_column(keys: Sequence[str], table: Floats) -> Entry:
    """Return a table as one object, with an array for each key."""
    columns = round_array(np.moveaxis(table, -1, 0))
    return dict(zip(keys, columns, strict=True))


def by_row(keys: Sequence[str], table: Floats) -> list[Entry]:
    """Return a table as an object for each row."""
    return [dict(zip(keys, row, strict=True)) for row in round_array(table).tolist()]


def by_point(points: Floats, keys: Sequence[str], table: Floats) -> list[Entry]:
    """Return a table as an object for each row, which begins with its point `at`, in world coordinates."""
    all_keys = ("at", *keys)
    rows = zip(points.tolist(), *round_array(table.T).tolist(), strict=True)
    return [dict(zip(all_keys, row, strict=True)) for row in rows]
