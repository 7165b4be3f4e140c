"""Arrays of results as the entries of the JSON file. In each function the keys name the array's last axis."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from orjson import Fragment

from ifc2tall.common.geometry import Floats
from ifc2tall.write.figures import rounded
from ifc2tall.write.json.layout import one_line

Entry: TypeAlias = dict[str, Any]


def named(keys: Sequence[str], values: ArrayLike) -> Entry:
    return dict(zip(keys, rounded(values).tolist(), strict=True))


def columns(keys: Sequence[str], table: Floats) -> Entry:
    return dict(zip(keys, rounded(np.moveaxis(table, -1, 0)), strict=True))


def rows(keys: Sequence[str], table: Floats) -> list[Fragment]:
    return filled(f"{{{_places(keys)}}}", spelt(rounded(table)))


def placed(points: Floats, keys: Sequence[str], table: Floats) -> list[Fragment]:
    """Rows that begin with their points, which are in world coordinates."""
    return filled(f'{{"at":[%b,%b,%b],{_places(keys)}}}', spelt(np.hstack([points, rounded(table)])))


def filled(form: str, cells: Sequence[bytes]) -> list[Fragment]:
    """Many entries of one form as finished text, with a cell for each %b. It is far quicker than a dict for each."""
    forms = f"{form}\n".encode() * (len(cells) // form.count("%b"))
    return list(map(Fragment, (forms % tuple(cells)).split(b"\n")[:-1]))


def spelt(numbers: Floats) -> list[bytes]:
    return one_line(numbers.ravel())[1:-1].split(b",") if numbers.size else []


def _places(keys: Sequence[str]) -> str:
    return ",".join(f'"{key}":%b' for key in keys)
