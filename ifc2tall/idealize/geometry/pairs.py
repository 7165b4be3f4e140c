"""Links between numbered things: finding them by a common key, and the groups that they make."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias, TypeVar

import numpy as np

from ifc2tall.common import components as model_groups
from ifc2tall.common.arrays import int_rows
from ifc2tall.common.geometry import Floats, Ints

T = TypeVar("T")
Links: TypeAlias = Ints | Iterable[tuple[int, int]]


def within(keys: Floats | Ints, lows: Floats | Ints, highs: Floats | Ints) -> tuple[Ints, Ints]:
    """The index of each range, in order, with that of each key that lies in it or at its ends."""
    order = np.argsort(keys, kind="stable")
    first = np.searchsorted(keys[order], lows, "left")
    counts = np.searchsorted(keys[order], highs, "right") - first
    ranges = np.repeat(np.arange(len(lows)), counts)
    return ranges, order[np.arange(len(ranges)) + np.repeat(first + counts - np.cumsum(counts), counts)]


def matches(these: Floats | Ints, those: Floats | Ints) -> tuple[Ints, Ints]:
    """The indices of each of these numbers and each of those that is equal to it."""
    return within(those, these, these)


def leaders(count: int, links: Links) -> Ints:
    """For each of `count` things, the first of all that the links join it to."""
    return model_groups.component_roots(count, _as_array(links))


def labels(count: int, links: Links) -> list[int]:
    """For each of `count` things, the number of its group, counted in the order of their first things."""
    return list(model_groups.component_labels(count, _as_array(links)).tolist())


def groups(things: Sequence[T], links: Links) -> list[list[T]]:
    """The things as the links between their indices gather them, in their own order."""
    gathered: dict[int, list[T]] = {}
    for thing, first in zip(things, leaders(len(things), links).tolist(), strict=True):
        gathered.setdefault(first, []).append(thing)
    return list(gathered.values())


def _as_array(links: Links) -> Ints:
    return (links if isinstance(links, np.ndarray) else int_rows(links, 2)).reshape(-1, 2)
