"""Gets triangle meshes from IfcOpenShell's geometry kernel, for the shapes that are not read directly.

The kernel takes some 20 ms for a shape, and storeys repeat, so shapes that are equal in value are built once.
Its OpenCASCADE back end is used: the faster ones clip wrongly at half spaces.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.physical import Mesh
from ifc2tall.read import limits
from ifc2tall.read.ifc.geometry.curves import CIRCLE_POINTS
from ifc2tall.read.ifc.geometry.kernel_output import standard_output_filtered
from ifc2tall.read.ifc.parse.entities import (
    Entity,
    ShapeError,
    cycle_error,
    entity_label,
    nesting_error,
    referenced_entities,
)
from ifc2tall.read.ifc.parse.log import call_with_log


class _ShapeSignature(NamedTuple):
    """A summary of an entity with all that it refers to."""

    label: int  # the same for entities that are equal in value
    depth: int  # the length of its longest chain of references
    size: int  # the number of entities in it, counting each use


class GeometryKernel:
    """Builds the meshes of one file with the kernel, and caches them."""

    def __init__(self, name: str, metres: float) -> None:
        self.name = name  # what messages call the file
        self.metres = metres  # per unit of length of the file
        self._signature_by_id: dict[int, _ShapeSignature] = {}
        self._label_by_value: dict[Hashable, int] = {}
        self._meshes: dict[Hashable, Mesh] = {}

    def mesh_item(self, item: Entity) -> Mesh:
        """Return the mesh of a representation item in its own coordinates (m). Raise ShapeError if there is none."""
        return self._cached_mesh(self._shape_label(item), item, None)

    def mesh_product(self, product: Entity, representation: Entity, openings: Sequence[tuple[Entity, Floats]]) -> Mesh:
        """Return the mesh of a product with its openings cut out, in the product's coordinates (m).

        Each opening comes with the matrix from its coordinates to the product's. They serve only to recognize equal
        products: the kernel finds the openings itself.
        """
        opening_keys = []
        for opening, matrix in openings:
            if opening.Representation is not None:
                label = self._shape_label(opening.Representation)
                rounded = matrix.round(7) + 0.0  # adding zero turns -0.0 into 0.0
                opening_keys.append((label, rounded.tobytes()))
        key = (self._shape_label(representation), *sorted(opening_keys))
        return self._cached_mesh(key, product, representation)

    def _cached_mesh(self, key: Hashable, entity: Entity, representation: Entity | None) -> Mesh:
        """Return the mesh with this key, and build it if it is new."""
        if key not in self._meshes:
            self._meshes[key] = self._build_mesh(entity, representation)
        return self._meshes[key]

    def _build_mesh(self, entity: Entity, representation: Entity | None) -> Mesh:
        """Build the mesh of an item, or of a product in one of its representations."""
        shape, log = call_with_log(lambda: self._create_shape(entity, representation))
        if shape is None or "subtraction failed" in log:  # only the log tells of a failed cut
            raise ShapeError(f"no solid could be built from {entity_label(entity)}")
        geometry = shape if representation is None else shape.geometry
        triangles = np.frombuffer(geometry.faces_buffer, dtype=np.int32).reshape(-1, 3)
        if not len(triangles):
            raise ShapeError(f"nothing is left of {entity_label(entity)}")
        vertices = np.frombuffer(geometry.verts_buffer).reshape(-1, 3)
        return Mesh(vertices * self.metres, triangles.astype(np.int64))

    def _create_shape(self, entity: Entity, representation: Entity | None) -> Any:
        """Call the kernel. Return None if it fails."""
        from ifcopenshell import geom  # imported late, since many models need no kernel

        try:
            with standard_output_filtered():
                return geom.create_shape(self._settings, entity, representation)
        except RuntimeError:
            return None

    @cached_property
    def _settings(self) -> Any:
        """The kernel's settings: the file's own units, no normals, and arcs as fine as those of `curves`."""
        from ifcopenshell import geom

        settings: Any = geom.settings()  # type: ignore[no-untyped-call]
        settings.set("convert-back-units", True)
        settings.set("no-normals", True)
        settings.set("mesher-angular-deflection", 2 * math.tau / CIRCLE_POINTS)
        return settings

    def _shape_label(self, root: Entity) -> int:
        """Return a label that is the same for entities that are equal in value, with all that they refer to.

        The depth-first search keeps its own stack, since boolean operations nest too deep for recursion.

        Raises:
            InputError: For a cycle or excessive nesting, on which the kernel would crash.
        """
        signatures = self._signature_by_id
        stack: dict[int, tuple[Entity, Iterator[Entity]]] = {}  # by id: an entity and its children still to visit
        if root.id() not in signatures:
            stack[root.id()] = (root, referenced_entities(tuple(root)))
        while stack:
            entity, children = next(reversed(stack.values()))
            child = next((candidate for candidate in children if candidate.id() not in signatures), None)
            if child is None:
                signatures[entity.id()] = self._compute_signature(entity)
                stack.popitem()
            elif child.id() in stack:
                raise cycle_error(child, self.name)
            elif len(stack) > limits.MAX_BOOLEAN_NESTING:
                raise nesting_error(root, self.name, limits.MAX_BOOLEAN_NESTING)
            else:
                stack[child.id()] = (child, referenced_entities(tuple(child)))
        return signatures[root.id()].label

    def _compute_signature(self, entity: Entity) -> _ShapeSignature:
        """Compute an entity's signature from those of its children, and check its depth and size."""
        values = tuple(entity)
        children = [self._signature_by_id[child.id()] for child in referenced_entities(values)]
        depth = 1 + max((child.depth for child in children), default=0)
        size = 1 + sum(child.size for child in children)
        if depth > limits.MAX_BOOLEAN_NESTING:
            raise nesting_error(entity, self.name, limits.MAX_BOOLEAN_NESTING)
        if size > limits.MAX_KERNEL_SHAPE_ENTITIES:
            raise ShapeError(
                f"{entity_label(entity)} unfolds to more than {limits.MAX_KERNEL_SHAPE_ENTITIES:,} entities"
            )
        key = (entity.is_a(), self._comparable(values))
        label = self._label_by_value.setdefault(key, len(self._label_by_value))
        return _ShapeSignature(label, depth, size)

    def _comparable(self, value: Any) -> Any:
        """Return an attribute's value in a hashable form, with reals rounded and entities replaced by their labels."""
        if isinstance(value, float):
            return round(value, 9)
        if isinstance(value, tuple):
            return tuple(map(self._comparable, value))
        if not hasattr(value, "is_a"):
            return value if isinstance(value, int | str) else None
        if value.id():
            return "#", self._signature_by_id[value.id()].label
        return value.is_a(), self._comparable(value[0])  # a typed value
