"""Placements and transformation operators as 4 x 4 matrices, in metres. Callers must not change a matrix."""

import math
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from ifc2tall.common.geometry import XYZ, Floats
from ifc2tall.model.source.ifc_file import Numbers
from ifc2tall.read import limits
from ifc2tall.read.ifc.parse.entities import MALFORMED, Entity, ShapeError, attributes, descend, place
from ifc2tall.read.ifc.parse.entity_graph import UNKNOWN, UNSET, EntityGraph

IDENTITY: Floats = np.eye(4)
_X, _Y, _Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


class Placements:
    def __init__(self, name: str, metres: float) -> None:
        self.name = name
        self.metres = metres  # in the file's unit of length
        self._worlds: dict[int, tuple[Floats, tuple[int, ...]]] = {}
        self._frames: dict[tuple[Any, ...], Floats] = {}

    def world(self, placement: Entity | None) -> Floats:
        """From an object's coordinates to the world's."""
        return IDENTITY if placement is None else self._world(placement, ())[0]

    def worlds(self, numbers: Numbers, graph: EntityGraph, depth: int = 1) -> Floats:
        """Of many placements. Any but a sound IfcLocalPlacement within such gets NaN, and is left to `world`."""
        found = np.full((len(numbers), 4, 4), np.nan)
        parents, axes = (graph.referred(numbers, "IfcLocalPlacement", position) for position in (0, 1))
        sound = (parents != UNKNOWN) & (axes > 0)
        if not sound.any() or depth > limits.DEEPEST_NESTING:
            return found
        distinct, parent_of = np.unique(parents[sound], return_inverse=True)
        above = self.worlds(distinct, graph, depth + 1)
        above[distinct == UNSET] = IDENTITY
        kinds, kind_of = graph.deduplicate(axes[sound])
        frames = np.full((len(kinds), 4, 4), np.nan)
        for frame, number in zip(frames, kinds, strict=True):
            with suppress(ShapeError, *MALFORMED):
                frame[:] = self.frame(graph.entity(number))
        found[sound] = above[parent_of] @ frames[kind_of]
        return found

    def frame(self, axes: Entity | None) -> Floats:
        """Of an IfcAxis2Placement2D or 3D."""
        if axes is None:
            return IDENTITY
        spatial = axes.is_a() == "IfcAxis2Placement3D"
        z = axes.get_argument(1) if spatial else None
        x = axes.get_argument(2 if spatial else 1)
        key = (
            axes.get_argument(0).get_argument(0),
            None if z is None else z.get_argument(0),
            None if x is None else x.get_argument(0),
        )
        matrix = self._frames.get(key)
        if matrix is None:
            matrix = _rotation(key[1], key[2]).copy()
            matrix[: len(key[0]), 3] = [value * self.metres for value in key[0]]
            self._frames[key] = matrix
        return matrix

    def operator(self, operator: Entity | None) -> Floats:
        """Of an IfcCartesianTransformationOperator, which may scale and mirror."""
        if operator is None:
            return IDENTITY
        given = attributes(operator)
        x, y, z = (None if given.get(key) is None else given[key][0] for key in ("Axis1", "Axis2", "Axis3"))
        if x is None and y is not None and len(y) == 2:
            x = (y[1], -y[0])
        matrix = _rotation(z, x).copy()
        if y is not None and matrix[:3, 1] @ unit_vector(y) < 0:
            matrix[:3, 1] *= -1
        scale = 1.0 if given["Scale"] is None else given["Scale"]
        matrix[:3, :3] *= [scale, given.get("Scale2") or scale, given.get("Scale3") or scale]
        origin = given["LocalOrigin"][0]
        matrix[: len(origin), 3] = np.multiply(origin, self.metres)
        return matrix

    def _world(self, placement: Entity, trail: tuple[int, ...]) -> tuple[Floats, tuple[int, ...]]:
        """The matrix, and the chain of placements down to this one."""
        known = self._worlds.get(number := placement.id())
        if known is not None:
            return known
        kind = placement.is_a()
        if kind == "IfcLocalPlacement":
            parent, own = placement.get_argument(0), self.frame(placement.get_argument(1))
        elif kind == "IfcGridPlacement":
            parent, own = self._on_grid(placement)
        else:
            raise ShapeError(f"{place(placement)} is a kind of placement that is not read")
        chain: tuple[int, ...] = ()
        if parent is not None:
            above, chain = self._worlds.get(parent.id()) or self._world(parent, descend(trail, placement, self.name))
            own = above @ own
        known = self._worlds[number] = own, descend(chain, placement, self.name)
        return known

    def _on_grid(self, placement: Entity) -> tuple[Entity | None, Floats]:
        """The grid's placement, and the frame within the grid."""
        location, towards = placement.PlacementLocation, placement.PlacementRefDirection
        origin, along = self._crossing(location)
        if towards is not None:
            along = towards[0] if towards.is_a("IfcDirection") else tuple(self._crossing(towards)[0] - origin)[:2]
        matrix = _rotation(None, along).copy()
        matrix[:3, 3] = origin * self.metres
        axis = location.IntersectingAxes[0]
        return (axis.PartOfU + axis.PartOfV + axis.PartOfW)[0].ObjectPlacement, matrix

    def _crossing(self, crossing: Entity) -> tuple[Floats, tuple[float, ...]]:
        """The point where two straight grid lines cross, each offset to its left, and the first's direction."""
        offsets = (*(crossing.OffsetDistances or ()), 0.0, 0.0, 0.0)
        normals, distances = [], []
        for axis, offset in zip(crossing.IntersectingAxes, offsets, strict=False):
            start, step = _straight(axis.AxisCurve)
            x, y, _ = unit_vector(tuple(step if axis.SameSense else -step))
            normals.append((-y, x))
            distances.append(start @ (-y, x) + offset)
        return np.append(np.linalg.solve(normals, distances), offsets[2]), (normals[0][1], -normals[0][0])


def _straight(curve: Entity) -> tuple[Floats, Floats]:
    """A point of a straight grid line and its direction."""
    if curve.is_a("IfcTrimmedCurve") and curve.BasisCurve.is_a("IfcLine"):
        start, step = _straight(curve.BasisCurve)
        return start, step if curve.SenseAgreement else -step
    if curve.is_a("IfcLine"):
        return np.array(curve.Pnt[0][:2]), np.array(curve.Dir.Orientation[0][:2])
    if curve.is_a("IfcPolyline") or curve.is_a("IfcIndexedPolyCurve"):
        points = [point[0] for point in curve.Points] if curve.is_a("IfcPolyline") else curve.Points[0]
        if len(points) == 2:
            return np.array(points[0][:2]), np.subtract(points[1], points[0])[:2]
    raise ShapeError(f"it is placed on {place(curve)}, a grid line that is not straight")


@lru_cache(maxsize=4096)
def unit_vector(ratios: tuple[float, ...]) -> XYZ:
    length = math.hypot(*ratios)
    if not length > 0:
        raise ShapeError("a direction has no length")
    x, y, z = (*ratios, 0.0)[:3]
    return x / length, y / length, z / length


@lru_cache(maxsize=4096)
def _rotation(axis: tuple[float, ...] | None, reference: tuple[float, ...] | None) -> Floats:
    """The z axis as given, and for x the part of the reference direction that is square to it."""
    z = np.array(unit_vector(axis or _Z))
    for candidate in (unit_vector(reference or _X), _X, _Y):
        x = candidate - (z @ candidate) * z
        if (length := math.hypot(*x)) > 1e-9:
            break
    matrix = np.eye(4)
    matrix[:3, :3] = np.column_stack([x / length, np.cross(z, x / length), z])
    return matrix
