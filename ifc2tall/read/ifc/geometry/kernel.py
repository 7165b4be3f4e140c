"""Triangles from IfcOpenShell's geometry kernel, for the shapes that are not read directly.

The kernel takes some 20 ms for a shape, and storeys repeat, so shapes that are equal in value are built once.
Its OpenCASCADE back end is used: the faster ones clip wrongly at half spaces.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.physical import Mesh
from ifc2tall.read import limits
from ifc2tall.read.ifc.geometry.curves import CIRCLE_POINTS
from ifc2tall.read.ifc.parse.entities import (
    Entity,
    ShapeError,
    cycle_error,
    drained_log,
    nesting_error,
    place,
    referred_in,
)


class _Signature(NamedTuple):
    shape: int  # the same for entities that are equal in value
    depth: int
    size: int  # the number of entities in it, counting each use


class Kernel:
    def __init__(self, name: str, metres: float) -> None:
        self.name = name
        self.metres = metres
        self._signatures: dict[int, _Signature] = {}
        self._shapes: dict[Hashable, int] = {}
        self._meshes: dict[Hashable, Mesh] = {}

    @cached_property
    def _build(self) -> Callable[[Entity, Entity | None], Any]:
        from ifcopenshell import geom  # many models need no kernel

        settings: Any = geom.settings()  # type: ignore[no-untyped-call]
        settings.set("convert-back-units", True)
        settings.set("no-normals", True)
        settings.set("mesher-angular-deflection", 2 * math.tau / CIRCLE_POINTS)
        return partial(geom.create_shape, settings)

    def item(self, item: Entity) -> Mesh:
        return self._mesh(self._signature(item), item, None)

    def cut(self, product: Entity, representation: Entity, openings: Sequence[tuple[Entity, Floats]]) -> Mesh:
        """In the product's own coordinates. Each opening comes with the matrix that puts it there."""
        holes = [
            (self._signature(shapes), (matrix.round(7) + 0.0).tobytes())
            for opening, matrix in openings
            if (shapes := opening.Representation) is not None
        ]
        return self._mesh((self._signature(representation), *sorted(holes)), product, representation)

    def _mesh(self, key: Hashable, entity: Entity, representation: Entity | None) -> Mesh:
        if key not in self._meshes:
            self._meshes[key] = self._built(entity, representation)
        return self._meshes[key]

    def _built(self, entity: Entity, representation: Entity | None) -> Mesh:
        try:
            shape = self._build(entity, representation)
        except RuntimeError:
            shape = None
        if "subtraction failed" in drained_log() or shape is None:
            raise ShapeError(f"no solid could be built from {place(entity)}")
        geometry = shape if representation is None else shape.geometry
        triangles = np.frombuffer(geometry.faces_buffer, dtype=np.int32).reshape(-1, 3).astype(np.int64)
        if not len(triangles):
            raise ShapeError(f"nothing is left of {place(entity)}")
        return Mesh(np.frombuffer(geometry.verts_buffer).reshape(-1, 3) * self.metres, triangles)

    def _signature(self, root: Entity) -> int:
        """Also refuses cycles and deep nesting, on which the kernel would crash. Too deep for recursion."""
        known = self._signatures
        path = {root.id(): (root, referred_in(tuple(root)))} if root.id() not in known else {}
        while path:
            entity, remaining = next(reversed(path.values()))
            inner = next((one for one in remaining if one.id() not in known), None)
            if inner is None:
                known[path.popitem()[0]] = self._signed(entity)
            elif inner.id() in path:
                raise cycle_error(inner, self.name)
            elif len(path) > limits.DEEPEST_BOOLEANS:
                raise nesting_error(root, self.name, limits.DEEPEST_BOOLEANS)
            else:
                path[inner.id()] = inner, referred_in(tuple(inner))
        return known[root.id()].shape

    def _signed(self, entity: Entity) -> _Signature:
        values = tuple(entity)
        inner = [self._signatures[one.id()] for one in referred_in(values)]
        depth, size = 1 + max((one.depth for one in inner), default=0), 1 + sum(one.size for one in inner)
        if depth > limits.DEEPEST_BOOLEANS:
            raise nesting_error(entity, self.name, limits.DEEPEST_BOOLEANS)
        if size > limits.LARGEST_SHAPE:
            raise ShapeError(f"{place(entity)} unfolds to more than {limits.LARGEST_SHAPE:,} entities")
        shape = self._shapes.setdefault((entity.is_a(), self._plain(values)), len(self._shapes))
        return _Signature(shape, depth, size)

    def _plain(self, value: Any) -> Any:
        if isinstance(value, float):
            return round(value, 9)
        if isinstance(value, tuple):
            return tuple(map(self._plain, value))
        if hasattr(value, "is_a"):
            return ("#", self._signatures[value.id()].shape) if value.id() else (value.is_a(), self._plain(value[0]))
        return value if isinstance(value, int | str) else None
