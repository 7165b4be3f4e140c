"""Pairs of indices: find them by matching keys, and find the connected components that they make as links."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias, TypeVar

import numpy as np

from ifc2tall.common import components
from ifc2tall.common.arrays import int_rows
from ifc2tall.common.geometry import Floats, Ints

T = TypeVar("T")
Links: TypeAlias = Ints | Iterable[tuple[int, int]]  # the edges of a graph, as pairs of indices


def keys_in_ranges(keys: Floats | Ints, lows: Floats | Ints, highs: Floats | Ints) -> tuple[Ints, Ints]:
    """Return every pair of a closed range and a key that lies in it.

    Args:
        keys: (keys,) in any order.
        lows: (ranges,) the lower end of each range.
        highs: (ranges,) the upper end of each range.

    Returns:
        The index of the range, ascending, and that of the key: two arrays (pairs,).
    """
    order = np.argsort(keys, kind="stable")
    sorted_keys = keys[order]
    firsts = np.searchsorted(sorted_keys, lows, "left")
    counts = np.searchsorted(sorted_keys, highs, "right") - firsts
    ranges = np.repeat(np.arange(len(lows)), counts)
    # The pairs of each range take consecutive sorted keys, from its first.
    first_pairs = np.cumsum(counts) - counts
    positions = np.arange(len(ranges)) + np.repeat(firsts - first_pairs, counts)
    return ranges, order[positions]


def equal_pairs(these: Floats | Ints, those: Floats | Ints) -> tuple[Ints, Ints]:
    """Return the indices into `these` and into `those` of every pair of equal numbers, as two arrays (pairs,)."""
    return keys_in_ranges(those, these, these)


def connected_roots(count: int, links: Links) -> Ints:
    """Return, for each of `count` nodes, the lowest node of its connected component."""
    return components.component_roots(count, _as_array(links))


def connected_labels(count: int, links: Links) -> list[int]:
    """Return, for each of `count` nodes, the number of its connected component, counted by their lowest nodes."""
    return list(components.component_labels(count, _as_array(links)).tolist())


def connected_groups(items: Sequence[T], links: Links) -> list[list[T]]:
    """Gather the items into the groups that the links between their indices make, keeping their order."""
    roots = connected_roots(len(items), links).tolist()
    groups: dict[int, list[T]] = {}
    for item, root in zip(items, roots, strict=True):
        groups.setdefault(root, []).append(item)
    return list(groups.values())


def _as_array(links: Links) -> Ints:
    """Return the links as an array (links, 2)."""
    if not isinstance(links, np.ndarray):
        links = int_rows(links, 2)
    return links.reshape(-1, 2)
