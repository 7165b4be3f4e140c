"""Extrusions put in their places in the world, one at a time or all together."""

import math
from collections.abc import Sequence
from itertools import pairwise
from struct import unpack
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from ifc2tall.common.geometry import XYZ, Floats, Ints
from ifc2tall.model.source.analytical_geometry import xyz
from ifc2tall.model.source.physical import Prism
from ifc2tall.read import limits
from ifc2tall.read.ifc.geometry.profiles import Profiles
from ifc2tall.read.ifc.parse.entities import ShapeError
from ifc2tall.read.ifc.parse.step_index import runs

_SQUARE = 1e-9  # a profile's axes may be this far from unit vectors at right angles


class Extrusion(NamedTuple):
    profile: Polygon
    columns: Floats  # the profile's x and y axes, the sweep and the origin, as a 4 x 4 matrix
    name: str


def prisms_of(extrusion: Extrusion, matrix: Floats, profiles: Profiles) -> list[Prism]:
    columns = (matrix @ extrusion.columns)[:3]
    x, y, sweep, origin = map(tuple, columns.T.tolist())
    if not math.hypot(*sweep, *origin) < limits.FARTHEST:
        raise ShapeError("its place or size is out of all range")
    polygons = [extrusion.profile]
    (a, b, c), (d, e, f) = x, y
    if abs(math.hypot(*x) - 1) + abs(math.hypot(*y) - 1) + abs(a * d + b * e + c * f) > _SQUARE:
        # A scaled map: the axes are made square again and the profile takes the stretch.
        axes, stretch = np.linalg.qr(columns[:, :2])
        signs = np.copysign(1.0, stretch.diagonal())
        x, y = map(xyz, (axes * signs).T)
        polygons = profiles.stretched(extrusion.profile, stretch * signs[:, None])
    return [Prism(polygon, origin, x, y, sweep, extrusion.name) for polygon in polygons]


def prisms_of_all(kinds: Sequence[Sequence[Extrusion]], kind_of: Ints, worlds: Floats) -> list[tuple[Prism, ...]]:
    """For each product, given its kind of shape and its matrix. Empty for one that is stretched or out of range."""
    extrusions = [extrusion for kind in kinds for extrusion in kind]
    sizes = np.array([len(kind) for kind in kinds], dtype=np.int64)
    starts, places = runs(sizes[kind_of])
    owners = np.repeat(np.arange(len(kind_of)), sizes[kind_of])
    chosen = (np.cumsum(sizes) - sizes)[kind_of[owners]] + places
    with np.errstate(all="ignore"):
        columns = worlds[owners, :3] @ np.reshape([one.columns for one in extrusions], (-1, 4, 4))[chosen]
        unfit = owners[~_fit(columns)]
    x, y, sweep = (_shared(columns[..., column]) for column in range(3))
    origin = zip(*columns[..., 3].T.tolist(), strict=True)
    sources = [extrusions[number] for number in chosen.tolist()]
    prisms = tuple(map(Prism, [one.profile for one in sources], origin, x, y, sweep, [one.name for one in sources]))
    found = [prisms[start:stop] for start, stop in pairwise([*starts.tolist(), len(prisms)])]
    for owner in unfit.tolist():
        found[owner] = ()
    return found


def _shared(vectors: Floats) -> list[XYZ]:
    """Equal ones as one object, since most prisms point one of a few ways."""
    keys = np.ascontiguousarray(vectors).view("V24").ravel().tolist()
    distinct = {key: unpack("3d", key) for key in set(keys)}
    return list(map(distinct.__getitem__, keys))


def _fit(columns: Floats) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    x, y, sweep, origin = np.einsum("nij,nij->jn", columns, columns)
    skew = np.einsum("ni,ni->n", columns[..., 0], columns[..., 1])
    is_square = abs(np.sqrt(x) - 1) + abs(np.sqrt(y) - 1) + abs(skew) <= _SQUARE
    return np.asarray(is_square & (sweep + origin < limits.FARTHEST**2))
