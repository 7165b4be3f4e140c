"""Which parts touch, found without comparing each with every other."""

from collections.abc import Sequence
from typing import Protocol, TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.idealize.geometry.pairs import within

Shapes: TypeAlias = NDArray[np.object_]
LAYER = 4.0  # parts are compared within layers this high, or a tower's floors would all meet in plan
_ASKEW = np.array([0.8116, 0.3469, 0.4700])  # just under unit length, and along no grid that is likely


class ContactSolid(Protocol):
    @property
    def footprint(self) -> shapely.Geometry: ...
    @property
    def bottom(self) -> float: ...
    @property
    def top(self) -> float: ...


def plan_pairs(these: Sequence[shapely.Geometry], those: Sequence[shapely.Geometry], reach: float) -> Ints:
    """Indices (n, 2), in order, of the shapes that come within reach of each other in plan."""
    if not len(these) or not len(those):
        return np.empty((0, 2), dtype=np.int64)
    pairs = shapely.STRtree(np.fromiter(those, object)).query(np.fromiter(these, object), "dwithin", reach).T
    return np.asarray(pairs[np.lexsort(pairs.T[::-1])], dtype=np.int64)


class Layouts:
    """Finds the shapes that come within reach of each other, once for all floors that share their footprints."""

    def __init__(self, reach: float) -> None:
        self._reach = reach
        self._known: dict[tuple[int, ...], tuple[Sequence[shapely.Geometry], list[list[int]]]] = {}

    def pairs(self, shapes: Sequence[shapely.Geometry]) -> list[list[int]]:
        """Each pair of indices once, in order."""
        if (key := tuple(map(id, shapes))) not in self._known:
            pairs = plan_pairs(shapes, shapes, self._reach)
            self._known[key] = shapes, pairs[pairs[:, 0] < pairs[:, 1]].tolist()  # kept, so that no other takes an id
        return self._known[key][1]


def touching(
    these: Sequence[ContactSolid], those: Sequence[ContactSolid], reach: float, rise: float | None = None
) -> Ints:
    """Indices (n, 2), in order, of the parts within `reach` in plan and `rise` (or `reach`) in height."""
    if not these or not those:
        return np.empty((0, 2), dtype=np.int64)
    a, b = _Extents(these), _Extents(those)
    return _close_in_plan(a, b, _near(a, b, reach, rise), reach)


def neighbours(parts: Sequence[ContactSolid], reach: float, rise: float | None = None) -> Ints:
    """Each pair of the parts that touch, once."""
    if not parts:
        return np.empty((0, 2), dtype=np.int64)
    extents = _Extents(parts)
    return _close_in_plan(extents, extents, _near(extents, extents, reach, rise), reach)


def heights(parts: Sequence[ContactSolid]) -> Floats:
    return np.array([[part.bottom for part in parts], [part.top for part in parts]], dtype=float).T


class _Extents:
    """Typical floors share their footprints, so each of those is kept once."""

    def __init__(self, parts: Sequence[ContactSolid]) -> None:
        footprints = [part.footprint for part in parts]
        identities = np.fromiter(map(id, footprints), np.uint64, len(parts))
        _, firsts, self.which = np.unique(identities, return_index=True, return_inverse=True)
        self.plans: Shapes = np.fromiter(map(footprints.__getitem__, firsts.tolist()), object)
        self.bottoms, self.tops = heights(parts).T


def _near(a: _Extents, b: _Extents, reach: float, rise: float | None) -> Ints:
    """As `touching`, for the parts' bounding boxes in no order, and each pair coded as one number.

    Within one set of parts, each pair comes once.
    """
    rise = reach if rise is None else rise
    bottoms, tops = a.bottoms - rise, a.tops + rise
    left, front, right, back = shapely.bounds(a.plans).T
    boxes = np.asarray(shapely.box(left - reach, front - reach, right + reach, back + reach))
    layers = np.unique(np.floor(np.concatenate([bottoms, b.bottoms]) / LAYER))
    found, in_plan = [], dict[tuple[bytes, bytes], Ints]()  # typical floors are searched once
    # A pair is sought only in the layer where its common height begins, so it is found once.
    for layer, in_a, in_b in zip(layers, _in(layers, bottoms, tops), _in(layers, b.bottoms, b.tops), strict=True):
        of_a, of_b = a.which[in_a], b.which[in_b]
        if (key := (of_a.tobytes(), of_b.tobytes())) not in in_plan:
            in_plan[key] = shapely.STRtree(b.plans[of_b]).query(boxes[of_a])
        i, j = in_a[in_plan[key][0]], in_b[in_plan[key][1]]
        low, high = np.maximum(bottoms[i], b.bottoms[j]), np.minimum(tops[i], b.tops[j])
        meet = (low <= high) & (low >= layer * LAYER) & (i < j if a is b else True)
        found.append((i * len(b.which) + j)[meet])
    return np.concatenate(found)


def _in(layers: Floats, bottoms: Floats, tops: Floats) -> list[Ints]:
    """For each of the layers, the parts that reach into it."""
    first = np.floor(bottoms / LAYER)
    parts, layer_of = within(layers, first, np.maximum(np.floor(tops / LAYER), first - 1))
    return np.split(
        parts[np.argsort(layer_of, kind="stable")], np.bincount(layer_of, minlength=len(layers)).cumsum()[:-1]
    )


def _close_in_plan(a: _Extents, b: _Extents, codes: Ints, reach: float) -> Ints:
    """Most pairs of footprints recur, and are measured once."""
    i, j = np.divmod(np.sort(codes), len(b.which))
    distinct, which = np.unique(a.which[i] * len(b.plans) + b.which[j], return_inverse=True)
    is_close = shapely.dwithin(a.plans[distinct // len(b.plans)], b.plans[distinct % len(b.plans)], reach)[which]
    return np.column_stack([i[is_close], j[is_close]])


def close_points(these: ArrayLike, those: ArrayLike, reach: float) -> tuple[Ints, Ints, Floats]:
    """The indices of each of these points and each of those within a small reach of it, and how far apart they are.

    Points are compared only if they are close in one direction, along which they are sorted.
    """
    these, those = np.asarray(these, dtype=float), np.asarray(those, dtype=float)
    along_these, along_those = (points @ _ASKEW[: points.shape[1]] for points in (these, those))
    i, j = within(along_those, along_these - reach, along_these + reach)
    apart = these.take(i, axis=0) - those.take(j, axis=0)
    gaps = np.sqrt(np.einsum("nk,nk->n", apart, apart))
    close = np.flatnonzero(gaps <= reach)
    return i[close], j[close], gaps[close]


def nearest_points(these: ArrayLike, those: ArrayLike, reach: float) -> dict[int, int]:
    """For each of these points that has any of those within a small reach, the nearest. The closest pairs lead."""
    i, j, gaps = close_points(these, those, reach)
    order, nearest = np.lexsort((j, i, gaps)), dict[int, int]()
    for one, other in zip(i[order].tolist(), j[order].tolist(), strict=True):
        nearest.setdefault(one, other)
    return nearest
