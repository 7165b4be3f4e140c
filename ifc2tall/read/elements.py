"""One building element: what the file says of it, and its matter."""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ifc2tall.model.notes import Notes
from ifc2tall.model.solids import Element, Layer, StoredMaterial
from ifc2tall.model.source import IfcSource
from ifc2tall.read.bodies import Bodies, Shape
from ifc2tall.read.entities import MALFORMED, Entity, ShapeError, text_of
from ifc2tall.read.materials import StoredMaterials
from ifc2tall.read.measures import thickness_of, volume_of
from ifc2tall.read.relations import Relations

NO_GEOMETRY = "it has no solid geometry"
_PLATES = ("wall", "slab")


class _Traits(NamedTuple):
    """What many elements have in common."""

    ifc_class: str
    wholes: list[Entity]
    material: Entity | None
    layers: tuple[Layer, ...]
    load_bearing: bool | None
    predefined_type: str
    part_of: str
    labels: tuple[str, ...]


class Elements:
    def __init__(self, source: IfcSource, numbers: list[int], notes: Notes) -> None:
        """`numbers` are those of the products that will be asked for."""
        self.bodies = Bodies(source)
        self.relations = Relations(source.file, source.name)
        self.materials = StoredMaterials(source, notes)
        self.uncut: list[str] = []
        self._predefined_at: dict[str, int | None] = {}
        self._traits: dict[Hashable, _Traits] = {}
        openings = self.relations.openings
        holes = [hole.id() for number in numbers if number in openings for hole in openings[number]]
        self.bodies.extrude(np.array(numbers + holes, dtype=np.int64))

    def element(self, product: Entity, number: int, family: str) -> Element:
        guid, name = text_of(product.get_argument(0)) or f"#{number}", text_of(product.get_argument(2))
        ifc_class, wholes, material, layers, bearing, predefined, part_of, labels = self._traits_of(product, number)
        is_plain = not wholes and family not in _PLATES and number not in self.relations.openings
        if is_plain and (prisms := self.bodies.extruded.get(number)):
            return Element(guid, ifc_class, family, name, prisms, (), layers, bearing, predefined, part_of, labels)
        try:
            shape = self._shape(product, wholes, family)
            if family in _PLATES:
                layers = self.materials.layers_of(product, material, shape.bodies)
            if not shape.bodies:
                shape, layers = self._from_parts(product, family, layers)
            fault = None if shape.bodies else NO_GEOMETRY
        except ShapeError as error:
            shape, fault = Shape(), f"its geometry failed: {error}"
        except MALFORMED:
            shape, fault = Shape(), "its geometry failed: a value in it is missing or of the wrong kind"
        bodies, holes, uncut = shape
        if uncut:
            self.uncut.append(guid)
        return Element(
            guid, ifc_class, family, name, bodies, holes, layers, bearing, predefined, part_of, labels, fault
        )

    def _traits_of(self, product: Entity, number: int) -> _Traits:
        object_type, description = text_of(product.get_argument(4)), text_of(product.get_argument(3))
        predefined = self._predefined(product, ifc_class := product.is_a())
        key = ifc_class, object_type, description, predefined, self.relations.summary(number)
        if known := self._traits.get(key):
            return known
        wholes, labels = self.relations.wholes_of(product), [object_type, description]
        if (kind := self.relations.type_of(product)) is not None:
            labels = [kind.get_argument(2), *labels, kind.get_argument(3)]
            predefined = predefined or self._predefined(kind, kind.is_a())
        sources = self.relations.sources(product, wholes)
        material = self.relations.material(sources)
        self._traits[key] = _Traits(
            ifc_class,
            wholes,
            material,
            self.materials.layers(material),
            self.relations.load_bearing(sources),
            predefined,
            # An assembly says nothing of what its parts are for, so a stair or a roof above it is named instead.
            min((whole.is_a() for whole in wholes), key=lambda name: name == "IfcElementAssembly", default=""),
            tuple(dict.fromkeys(filter(None, map(text_of, labels)))),
        )
        return self._traits[key]

    def _predefined(self, entity: Entity, ifc_class: str) -> str:
        if ifc_class not in self._predefined_at:
            names = entity.get_attribute_names()
            self._predefined_at[ifc_class] = names.index("PredefinedType") if "PredefinedType" in names else None
        position = self._predefined_at[ifc_class]
        value = "" if position is None else text_of(entity.get_argument(position))
        return "" if value == "NOTDEFINED" else value

    def _shape(self, product: Entity, wholes: list[Entity], family: str) -> Shape:
        """A whole's openings go through its parts too."""
        openings = [hole for one in (product, *wholes) for hole in self.relations.openings.get(one.id(), ())]
        return self.bodies.shape(product, openings, family in _PLATES)

    def _from_parts(self, product: Entity, family: str, layers: tuple[Layer, ...]) -> tuple[Shape, tuple[Layer, ...]]:
        """The matter of its IfcBuildingElementPart children. Unless it has layers itself, they are its layers."""
        parts = [part for part in self.relations.parts.get(product.id(), ()) if part.is_a("IfcBuildingElementPart")]
        shapes = [self._shape(part, self.relations.wholes_of(part), family) for part in parts]
        bodies = tuple(body for shape in shapes for body in shape.bodies)
        openings = {
            (id(hole.profile), hole.origin, hole.x_axis, hole.sweep): hole for s in shapes for hole in s.openings
        }
        volumes: dict[StoredMaterial, float] = defaultdict(float)
        for part, shape in zip(parts, shapes, strict=True):
            for layer in self.materials.layers(self.relations.material(self.relations.sources(part, [])))[:1]:
                volumes[layer.material] += sum(map(volume_of, shape.bodies))
        if (total := sum(volumes.values())) and not any(layer.thickness for layer in layers):
            per_volume = thickness_of(bodies) / total
            layers = tuple(Layer(material, volume * per_volume) for material, volume in volumes.items())
        return Shape(bodies, tuple(openings.values()), any(shape.uncut for shape in shapes)), layers
