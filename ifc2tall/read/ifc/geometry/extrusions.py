"""Transforms extrusions into prisms in world coordinates, one at a time or all together."""

import math
from collections.abc import Sequence
from itertools import pairwise
from struct import unpack
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from shapely import Polygon

from ifc2tall.common.geometry import XYZ, Floats, Ints
from ifc2tall.model.source.analytical_geometry import xyz
from ifc2tall.model.source.physical import Prism
from ifc2tall.read import limits
from ifc2tall.read.ifc.geometry.profiles import ProfileReader
from ifc2tall.read.ifc.parse.entities import ShapeError
from ifc2tall.read.ifc.parse.step_index import group_layout

_ORTHONORMAL_TOLERANCE = 1e-9  # a profile's axes may be this far from unit vectors at right angles


class Extrusion(NamedTuple):
    """A polygon swept along a straight line, in local coordinates (m)."""

    profile: Polygon
    matrix: Floats  # (4, 4). Its columns are the profile's x and y axes, the sweep and the origin
    profile_name: str


def place_extrusion(extrusion: Extrusion, to_world: Floats, profiles: ProfileReader) -> list[Prism]:
    """Return an extrusion under a 4 x 4 matrix, which may scale or shear it, as prisms: nearly always one.

    Raises:
        ShapeError: If its position or size is not finite, or absurdly large.
    """
    matrix = (to_world @ extrusion.matrix)[:3]
    x_axis, y_axis, sweep, origin = map(tuple, matrix.T.tolist())
    if not math.hypot(*sweep, *origin) < limits.MAX_COORDINATE_M:
        raise ShapeError("its place or size is out of all range")
    polygons = [extrusion.profile]
    length_error = abs(math.hypot(*x_axis) - 1) + abs(math.hypot(*y_axis) - 1)
    skew = sum(a * b for a, b in zip(x_axis, y_axis, strict=True))
    if length_error + abs(skew) > _ORTHONORMAL_TOLERANCE:
        # A prism's axes are orthonormal. The QR decomposition makes them so, and leaves the stretch to the profile.
        axes, stretch = np.linalg.qr(matrix[:, :2])
        signs = np.copysign(1.0, stretch.diagonal())
        x_axis, y_axis = map(xyz, (axes * signs).T)
        polygons = profiles.transform_polygon(extrusion.profile, stretch * signs[:, None])
    return [Prism(polygon, origin, x_axis, y_axis, sweep, extrusion.profile_name) for polygon in polygons]


def place_all_extrusions(
    shapes: Sequence[Sequence[Extrusion]], shape_of_product: Ints, to_world: Floats
) -> list[tuple[Prism, ...]]:
    """Return the prisms of many products, with one matrix product for them all.

    Args:
        shapes: The distinct shapes, each as its extrusions.
        shape_of_product: Each product's index in `shapes`, shape (n,).
        to_world: Each product's placement, shape (n, 4, 4).

    Returns:
        The prisms of each product. There are none for one that is stretched, out of range or placed by NaN.
    """
    extrusions = [extrusion for shape in shapes for extrusion in shape]
    shape_sizes = np.array([len(shape) for shape in shapes], dtype=np.int64)
    shape_starts = np.cumsum(shape_sizes) - shape_sizes

    prism_counts = shape_sizes[shape_of_product]
    first_prisms, position_in_product = group_layout(prism_counts)
    product_of_prism = np.repeat(np.arange(len(shape_of_product)), prism_counts)
    extrusion_of_prism = shape_starts[shape_of_product[product_of_prism]] + position_in_product
    local_matrices = np.reshape([extrusion.matrix for extrusion in extrusions], (-1, 4, 4))
    with np.errstate(all="ignore"):
        matrices = to_world[product_of_prism, :3] @ local_matrices[extrusion_of_prism]
        rejected_products = product_of_prism[~_is_valid_prism(matrices)]

    sources = [extrusions[index] for index in extrusion_of_prism.tolist()]
    polygons = [source.profile for source in sources]
    names = [source.profile_name for source in sources]
    x_axes = _shared_tuples(matrices[..., 0])
    y_axes = _shared_tuples(matrices[..., 1])
    sweeps = _shared_tuples(matrices[..., 2])
    origins = zip(*matrices[..., 3].T.tolist(), strict=True)
    prisms = tuple(map(Prism, polygons, origins, x_axes, y_axes, sweeps, names))

    bounds = [*first_prisms.tolist(), len(prisms)]
    prisms_by_product = [prisms[start:stop] for start, stop in pairwise(bounds)]
    for product in rejected_products.tolist():
        prisms_by_product[product] = ()
    return prisms_by_product


def _shared_tuples(vectors: Floats) -> list[XYZ]:
    """Convert rows, shape (n, 3), to tuples. Equal rows share one, since most prisms point one of a few ways."""
    row_bytes = np.ascontiguousarray(vectors).view("V24").ravel().tolist()
    tuple_by_bytes = {key: unpack("3d", key) for key in set(row_bytes)}
    return [tuple_by_bytes[key] for key in row_bytes]


def _is_valid_prism(matrices: Floats) -> NDArray[np.bool_]:
    """Return which matrices, shape (n, 3, 4), have orthonormal profile axes, and a sweep and origin in range."""
    x_squared, y_squared, sweep_squared, origin_squared = np.einsum("nij,nij->jn", matrices, matrices)
    skew = np.einsum("ni,ni->n", matrices[..., 0], matrices[..., 1])
    length_error = abs(np.sqrt(x_squared) - 1) + abs(np.sqrt(y_squared) - 1)
    is_orthonormal = length_error + abs(skew) <= _ORTHONORMAL_TOLERANCE
    is_in_range = sweep_squared + origin_squared < limits.MAX_COORDINATE_M**2
    return np.asarray(is_orthonormal & is_in_range)
