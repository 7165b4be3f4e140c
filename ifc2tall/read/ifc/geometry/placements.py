"""Converts IFC placements and transformation operators to homogeneous 4 x 4 matrices, in metres.

The columns of a matrix are the local x, y and z axes and the origin. Matrices are cached and shared, so callers must
not change them.
"""

import math
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from ifc2tall.common.geometry import XYZ, Floats
from ifc2tall.model.source.ifc_file import Numbers
from ifc2tall.read import limits
from ifc2tall.read.ifc.parse.entities import (
    MALFORMED_DATA_ERRORS,
    Entity,
    ShapeError,
    attributes,
    descend,
    entity_label,
)
from ifc2tall.read.ifc.parse.entity_graph import UNKNOWN, UNSET, EntityGraph

IDENTITY: Floats = np.eye(4)
_X_AXIS = (1.0, 0.0, 0.0)
_Y_AXIS = (0.0, 1.0, 0.0)
_Z_AXIS = (0.0, 0.0, 1.0)

# Positions of the attributes of an IfcLocalPlacement.
_PLACEMENT_REL_TO = 0
_RELATIVE_PLACEMENT = 1


class PlacementReader:
    """Reads the placements of one file, each once."""

    def __init__(self, name: str, metres: float) -> None:
        self.name = name  # what messages call the file
        self.metres = metres  # per unit of length of the file
        self._resolved_by_id: dict[int, tuple[Floats, tuple[int, ...]]] = {}
        self._frame_by_values: dict[tuple[Any, ...], Floats] = {}

    def world(self, placement: Entity | None) -> Floats:
        """Return the matrix from an object's coordinates to the world's, for a local or grid placement.

        Raises:
            ShapeError: If a placement in the chain is of another class, or faulty.
            InputError: If the chain has a cycle or is too long.
        """
        if placement is None:
            return IDENTITY
        matrix, _ = self._resolve(placement, ())
        return matrix

    def world_matrices(self, ids: Numbers, graph: EntityGraph, depth: int = 1) -> Floats:
        """Return what `world` gives for many placements at once, shape (n, 4, 4), by recursion over their parents.

        Only chains of sound IfcLocalPlacements are handled. Any other placement gets NaN, and is left to `world`.
        """
        matrices = np.full((len(ids), 4, 4), np.nan)
        parent_ids = graph.follow_attribute(ids, "IfcLocalPlacement", _PLACEMENT_REL_TO)
        axes_ids = graph.follow_attribute(ids, "IfcLocalPlacement", _RELATIVE_PLACEMENT)
        is_sound = (parent_ids != UNKNOWN) & (axes_ids > 0)
        if not is_sound.any() or depth > limits.MAX_NESTING:
            return matrices

        distinct_parents, parent_of = np.unique(parent_ids[is_sound], return_inverse=True)
        parent_matrices = self.world_matrices(distinct_parents, graph, depth + 1)
        parent_matrices[distinct_parents == UNSET] = IDENTITY

        distinct_axes, axes_of = graph.deduplicate(axes_ids[is_sound])
        frames = np.full((len(distinct_axes), 4, 4), np.nan)
        for index, axes_id in enumerate(distinct_axes):
            with suppress(ShapeError, *MALFORMED_DATA_ERRORS):
                frames[index] = self.frame(graph.entity(axes_id))
        matrices[is_sound] = parent_matrices[parent_of] @ frames[axes_of]
        return matrices

    def frame(self, axes: Entity | None) -> Floats:
        """Return the matrix of an IfcAxis2Placement2D or IfcAxis2Placement3D. None gives the identity."""
        if axes is None:
            return IDENTITY
        if axes.is_a() == "IfcAxis2Placement3D":
            z_direction = _direction_ratios(axes.get_argument(1))
            x_direction = _direction_ratios(axes.get_argument(2))
        else:
            z_direction = None
            x_direction = _direction_ratios(axes.get_argument(1))
        location = axes.get_argument(0).get_argument(0)
        key = (location, z_direction, x_direction)
        matrix = self._frame_by_values.get(key)
        if matrix is None:
            matrix = _rotation(z_direction, x_direction).copy()
            matrix[: len(location), 3] = [value * self.metres for value in location]
            self._frame_by_values[key] = matrix
        return matrix

    def operator(self, operator: Entity | None) -> Floats:
        """Return the matrix of an IfcCartesianTransformationOperator, which may scale and mirror."""
        if operator is None:
            return IDENTITY
        values = attributes(operator)
        axes = [values.get(name) for name in ("Axis1", "Axis2", "Axis3")]
        x, y, z = (None if axis is None else axis[0] for axis in axes)
        if x is None and y is not None and len(y) == 2:
            x = (y[1], -y[0])
        matrix = _rotation(z, x).copy()
        if y is None and "Axis3" in values:  # in space, an unset second axis follows the global y (IfcSecondProjAxis)
            y = _Y_AXIS
        if y is not None and matrix[:3, 1] @ unit_vector(y) < -1e-9:  # the axes are left-handed
            matrix[:3, 1] *= -1
        x_scale = 1.0 if values["Scale"] is None else values["Scale"]
        y_scale = values.get("Scale2") or x_scale
        z_scale = values.get("Scale3") or x_scale
        matrix[:3, :3] *= [x_scale, y_scale, z_scale]
        origin = values["LocalOrigin"][0]
        matrix[: len(origin), 3] = np.multiply(origin, self.metres)
        return matrix

    def _resolve(self, placement: Entity, trail: tuple[int, ...]) -> tuple[Floats, tuple[int, ...]]:
        """Return a placement's world matrix, and the ids of the chain of placements from the world down to it.

        The chain is kept so that the limit of nesting also holds where a parent comes from the cache.
        """
        placement_id = placement.id()
        if placement_id in self._resolved_by_id:
            return self._resolved_by_id[placement_id]
        ifc_class = placement.is_a()
        if ifc_class == "IfcLocalPlacement":
            parent = placement.get_argument(_PLACEMENT_REL_TO)
            matrix = self.frame(placement.get_argument(_RELATIVE_PLACEMENT))
        elif ifc_class == "IfcGridPlacement":
            parent, matrix = self._grid_placement(placement)
        else:
            raise ShapeError(f"{entity_label(placement)} is a kind of placement that is not read")

        chain: tuple[int, ...] = ()
        if parent is not None:
            resolved_parent = self._resolved_by_id.get(parent.id())
            if resolved_parent is None:
                resolved_parent = self._resolve(parent, descend(trail, placement, self.name))
            parent_matrix, chain = resolved_parent
            matrix = parent_matrix @ matrix
        chain = descend(chain, placement, self.name)
        self._resolved_by_id[placement_id] = (matrix, chain)
        return matrix, chain

    def _grid_placement(self, placement: Entity) -> tuple[Entity | None, Floats]:
        """Read an IfcGridPlacement. Return the placement of its grid, and its matrix within the grid."""
        location = placement.PlacementLocation
        reference = placement.PlacementRefDirection
        origin, x_direction = _grid_intersection(location)
        if reference is not None and reference.is_a("IfcDirection"):
            x_direction = reference[0]
        elif reference is not None:
            target, _ = _grid_intersection(reference)
            x_direction = tuple(target - origin)[:2]
        matrix = _rotation(None, x_direction).copy()
        matrix[:3, 3] = origin * self.metres
        axis = location.IntersectingAxes[0]
        grids = axis.PartOfU + axis.PartOfV + axis.PartOfW
        return grids[0].ObjectPlacement, matrix


def _direction_ratios(direction: Entity | None) -> Any:
    """Return the ratios of an IfcDirection, or None if it is unset."""
    return None if direction is None else direction.get_argument(0)


def _grid_intersection(intersection: Entity) -> tuple[Floats, tuple[float, ...]]:
    """Return the point of an IfcVirtualGridIntersection in the file's unit, and the direction of its first line.

    The first two offsets move each grid line to its left, and the third is the height.
    """
    offsets = (*(intersection.OffsetDistances or ()), 0.0, 0.0, 0.0)
    normals = []
    distances = []
    for axis, offset in zip(intersection.IntersectingAxes, offsets, strict=False):
        start, direction = _straight_grid_line(axis.AxisCurve)
        x, y, _ = unit_vector(tuple(direction if axis.SameSense else -direction))
        normal = (-y, x)
        normals.append(normal)
        distances.append(start @ normal + offset)
    point = np.append(np.linalg.solve(normals, distances), offsets[2])
    normal_x, normal_y = normals[0]
    return point, (normal_y, -normal_x)


def _straight_grid_line(curve: Entity) -> tuple[Floats, Floats]:
    """Return a point of a grid line and its direction, in plan. Raise ShapeError if the line is not straight."""
    if curve.is_a("IfcTrimmedCurve") and curve.BasisCurve.is_a("IfcLine"):
        start, direction = _straight_grid_line(curve.BasisCurve)
        return start, direction if curve.SenseAgreement else -direction
    if curve.is_a("IfcLine"):
        return np.array(curve.Pnt[0][:2]), np.array(curve.Dir.Orientation[0][:2])
    points = []
    if curve.is_a("IfcPolyline"):
        points = [point[0] for point in curve.Points]
    elif curve.is_a("IfcIndexedPolyCurve"):
        points = curve.Points[0]
    if len(points) != 2:
        raise ShapeError(f"it is placed on {entity_label(curve)}, a grid line that is not straight")
    first, last = points
    return np.array(first[:2]), np.subtract(last, first)[:2]


@lru_cache(maxsize=4096)
def unit_vector(ratios: tuple[float, ...]) -> XYZ:
    """Return two or three direction ratios as a unit vector in space. Raise ShapeError if they have no length."""
    length = math.hypot(*ratios)
    if not length > 0:
        raise ShapeError("a direction has no length")
    x, y, z = (*ratios, 0.0)[:3]
    return x / length, y / length, z / length


@lru_cache(maxsize=4096)
def _rotation(z_direction: tuple[float, ...] | None, x_direction: tuple[float, ...] | None) -> Floats:
    """Return the rotation with this z axis, whose x axis is the part of `x_direction` perpendicular to it.

    An unset direction is the global one. If the two are parallel, the global x or y axis takes the place of the second.
    """
    z = np.array(unit_vector(z_direction or _Z_AXIS))
    for candidate in (unit_vector(x_direction or _X_AXIS), _X_AXIS, _Y_AXIS):
        x = candidate - (z @ candidate) * z
        length = math.hypot(*x)
        if length > 1e-9:
            break
    x = x / length
    matrix = np.eye(4)
    matrix[:3, :3] = np.column_stack([x, np.cross(z, x), z])
    return matrix
