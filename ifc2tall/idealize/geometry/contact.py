"""Contact search: find the parts, shapes or points that are near each other, without comparing all with all."""

from collections.abc import Sequence
from typing import Protocol, TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.idealize.geometry.pairs import keys_in_ranges

Shapes: TypeAlias = NDArray[np.object_]
LAYER_HEIGHT_M = 4.0  # parts are compared within layers this high, or a tower's floors would all meet in plan
_SWEEP_DIRECTION = np.array([0.8116, 0.3469, 0.4700])  # just under unit length, and along no likely grid line


class ContactSolid(Protocol):
    """Anything that the search can treat as an upright prism."""

    @property
    def footprint(self) -> shapely.Geometry:
        """Its outline in plan."""

    @property
    def bottom(self) -> float:
        """The elevation of its lowest point."""

    @property
    def top(self) -> float:
        """The elevation of its highest point."""


def plan_pairs(these: Sequence[shapely.Geometry], those: Sequence[shapely.Geometry], reach: float) -> Ints:
    """Return the pairs of shapes that come within `reach` (m) of each other in plan.

    Returns:
        (pairs, 2): an index into `these` and one into `those`, sorted by the first and then by the second.
    """
    if not len(these) or not len(those):
        return np.empty((0, 2), dtype=np.int64)
    tree = shapely.STRtree(np.fromiter(those, object))
    pairs = tree.query(np.fromiter(these, object), "dwithin", reach).T
    order = np.lexsort((pairs[:, 1], pairs[:, 0]))
    return np.asarray(pairs[order], dtype=np.int64)


class PlanPairCache:
    """Finds the shapes that come within reach of each other, once for all floors that share the same shape objects."""

    def __init__(self, reach: float) -> None:
        self._reach = reach
        self._cache: dict[tuple[int, ...], tuple[Sequence[shapely.Geometry], list[list[int]]]] = {}

    def pairs(self, shapes: Sequence[shapely.Geometry]) -> list[list[int]]:
        """Return the sorted pairs of indices (i, j), with i < j, of the shapes that are within reach."""
        key = tuple(map(id, shapes))
        if key not in self._cache:
            pairs = plan_pairs(shapes, shapes, self._reach)
            pairs = pairs[pairs[:, 0] < pairs[:, 1]]
            self._cache[key] = shapes, pairs.tolist()  # the shapes are kept so that no other object takes their ids
        return self._cache[key][1]


def touching(
    these: Sequence[ContactSolid], those: Sequence[ContactSolid], reach: float, rise: float | None = None
) -> Ints:
    """Return the pairs of parts that touch, one from each list.

    Args:
        these: The first list.
        those: The second list.
        reach: The greatest gap in plan, in m.
        rise: The greatest gap in height, in m, which is `reach` by default. A negative one asks for an overlap.

    Returns:
        (pairs, 2): an index into `these` and one into `those`, sorted by the first and then by the second.
    """
    if not these or not those:
        return np.empty((0, 2), dtype=np.int64)
    a = _Extents(these)
    b = _Extents(those)
    candidates = _broad_phase(a, b, reach, rise)
    return _narrow_phase(a, b, candidates, reach)


def neighbours(parts: Sequence[ContactSolid], reach: float, rise: float | None = None) -> Ints:
    """Return the pairs of indices (i, j), with i < j, of the parts that touch. The arguments are as for `touching`."""
    if not parts:
        return np.empty((0, 2), dtype=np.int64)
    extents = _Extents(parts)
    candidates = _broad_phase(extents, extents, reach, rise)
    return _narrow_phase(extents, extents, candidates, reach)


def height_ranges(parts: Sequence[ContactSolid]) -> Floats:
    """Return the elevations of each part's bottom and top, as (parts, 2)."""
    bottoms = [part.bottom for part in parts]
    tops = [part.top for part in parts]
    return np.array([bottoms, tops], dtype=float).T


class _Extents:
    """The footprints and heights of some parts, as arrays. A footprint that typical floors share is stored once.

    Attributes:
        footprints: (distinct footprints,)
        footprint_of: (parts,) indices into `footprints`.
        bottoms: (parts,) elevations.
        tops: (parts,) elevations.
    """

    def __init__(self, parts: Sequence[ContactSolid]) -> None:
        footprints = [part.footprint for part in parts]
        identities = np.fromiter(map(id, footprints), np.uint64, len(parts))
        _, firsts, self.footprint_of = np.unique(identities, return_index=True, return_inverse=True)
        self.footprints: Shapes = np.fromiter([footprints[index] for index in firsts.tolist()], object)
        self.bottoms, self.tops = height_ranges(parts).T


def _broad_phase(a: _Extents, b: _Extents, reach: float, rise: float | None) -> Ints:
    """Return the pairs (i, j) whose bounding boxes touch, in no order, each coded as i·len(b) + j.

    If `a` is `b`, only pairs with i < j are returned.
    """
    if rise is None:
        rise = reach
    bottoms = a.bottoms - rise
    tops = a.tops + rise
    left, front, right, back = shapely.bounds(a.footprints).T
    boxes = np.asarray(shapely.box(left - reach, front - reach, right + reach, back + reach))
    all_bottoms = np.concatenate([bottoms, b.bottoms])
    layers = np.unique(np.floor(all_bottoms / LAYER_HEIGHT_M))
    a_by_layer = _parts_by_layer(layers, bottoms, tops)
    b_by_layer = _parts_by_layer(layers, b.bottoms, b.tops)

    codes = []
    hits_by_layout: dict[tuple[bytes, bytes], Ints] = {}  # typical floors are searched once
    for layer, a_parts, b_parts in zip(layers, a_by_layer, b_by_layer, strict=True):
        a_footprints = a.footprint_of[a_parts]
        b_footprints = b.footprint_of[b_parts]
        layout = a_footprints.tobytes(), b_footprints.tobytes()
        if layout not in hits_by_layout:
            tree = shapely.STRtree(b.footprints[b_footprints])
            hits_by_layout[layout] = tree.query(boxes[a_footprints])
        hits = hits_by_layout[layout]
        i = a_parts[hits[0]]
        j = b_parts[hits[1]]
        low = np.maximum(bottoms[i], b.bottoms[j])
        high = np.minimum(tops[i], b.tops[j])
        # A pair counts only in the layer where its common height begins, so it is found once.
        is_pair = (low <= high) & (low >= layer * LAYER_HEIGHT_M)
        if a is b:
            is_pair &= i < j
        codes.append((i * len(b.footprint_of) + j)[is_pair])
    return np.concatenate(codes)


def _parts_by_layer(layers: Floats, bottoms: Floats, tops: Floats) -> list[Ints]:
    """Return, for each of the numbered layers, the indices of the parts that reach into it."""
    first_layers = np.floor(bottoms / LAYER_HEIGHT_M)
    last_layers = np.maximum(np.floor(tops / LAYER_HEIGHT_M), first_layers - 1)
    parts, layer_of = keys_in_ranges(layers, first_layers, last_layers)
    order = np.argsort(layer_of, kind="stable")
    counts = np.bincount(layer_of, minlength=len(layers))
    return np.split(parts[order], counts.cumsum()[:-1])


def _narrow_phase(a: _Extents, b: _Extents, codes: Ints, reach: float) -> Ints:
    """Return, sorted, those of the coded pairs whose footprints come within reach, as (pairs, 2)."""
    i, j = np.divmod(np.sort(codes), len(b.footprint_of))
    # Most pairs of footprints recur from floor to floor, and are measured once.
    footprint_codes = a.footprint_of[i] * len(b.footprints) + b.footprint_of[j]
    distinct, inverse = np.unique(footprint_codes, return_inverse=True)
    in_a, in_b = np.divmod(distinct, len(b.footprints))
    is_close = shapely.dwithin(a.footprints[in_a], b.footprints[in_b], reach)[inverse]
    return np.column_stack([i[is_close], j[is_close]])


def close_points(these: ArrayLike, those: ArrayLike, reach: float) -> tuple[Ints, Ints, Floats]:
    """Return the pairs of points that lie within a small distance of each other.

    The points are sorted along one direction, and only those that are close along it are compared.

    Args:
        these: (n, 2) or (n, 3) coordinates.
        those: (m, 2) or (m, 3) coordinates.
        reach: The greatest distance, in m.

    Returns:
        For each pair, the index into `these`, the index into `those` and the distance: three arrays (pairs,).
    """
    these = np.asarray(these, dtype=float)
    those = np.asarray(those, dtype=float)
    along_these = these @ _SWEEP_DIRECTION[: these.shape[1]]
    along_those = those @ _SWEEP_DIRECTION[: those.shape[1]]
    i, j = keys_in_ranges(along_those, along_these - reach, along_these + reach)
    vectors = these.take(i, axis=0) - those.take(j, axis=0)
    distances = np.sqrt(np.einsum("nk,nk->n", vectors, vectors))
    close = np.flatnonzero(distances <= reach)
    return i[close], j[close], distances[close]


def nearest_points(these: ArrayLike, those: ArrayLike, reach: float) -> dict[int, int]:
    """Map the index of each of `these` points to that of the nearest of `those`, if one is within a small reach.

    The closest pairs come first.
    """
    i, j, distances = close_points(these, those, reach)
    order = np.lexsort((j, i, distances))
    nearest: dict[int, int] = {}
    for point, neighbour in zip(i[order].tolist(), j[order].tolist(), strict=True):
        nearest.setdefault(point, neighbour)
    return nearest
