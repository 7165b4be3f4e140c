"""One building element: what the file says of it, and its matter."""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.model.source.physical import Element, Layer, StoredMaterial
from ifc2tall.read.ifc.geometry.bodies import Bodies, Shape
from ifc2tall.read.ifc.geometry.measures import thickness_of, volume_of
from ifc2tall.read.ifc.materials import StoredMaterials
from ifc2tall.read.ifc.parse.entities import MALFORMED, Entity, ShapeError, argument, text_of
from ifc2tall.read.ifc.parse.entity_graph import EntityGraph
from ifc2tall.read.ifc.relations import Relations

NO_GEOMETRY = "it has no solid geometry"
_PLATES = ("wall", "slab")
_DESCRIPTION, _OBJECT_TYPE = 3, 4  # among a product's attributes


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
        graph = source.statements and EntityGraph(source, source.statements)
        self.bodies = Bodies(source, graph)
        self.relations = Relations(source.file, source.name, graph)
        self.materials = StoredMaterials(source, notes)
        self.uncut: list[str] = []
        forms = graph.forms(np.array(numbers, dtype=np.int64)).tolist() if graph else numbers
        self._form_of = dict(zip(numbers, forms, strict=True))
        self._stated: dict[int, tuple[str, list[int]]] = {}  # by form
        self._traits: dict[Hashable, _Traits] = {}
        openings = self.relations.openings
        holes = [hole.id() for number in numbers if number in openings for hole in openings[number]]
        self.bodies.extrude(np.array(numbers + holes, dtype=np.int64))

    def element(self, product: Entity, number: int, family: str) -> Element:
        guid, name = text_of(argument(product, 0)) or f"#{number}", text_of(argument(product, 2))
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
        """Attributes are slow to fetch, so those are left that are unset in all products of the same form."""
        if (form := self._form_of[number]) not in self._stated:
            wanted = _DESCRIPTION, _OBJECT_TYPE, *_predefined_at(product)
            self._stated[form] = product.is_a(), [at for at in wanted if argument(product, at) is not None]
        ifc_class, positions = self._stated[form]
        key: Hashable = ifc_class, self.relations.summary(number)
        for position in positions:
            key = key, position, text_of(argument(product, position))
        return self._traits.get(key) or self._traits.setdefault(key, self._read_traits(product))

    def _read_traits(self, product: Entity) -> _Traits:
        wholes, predefined = self.relations.wholes_of(product), _predefined(product)
        labels = [product.get_argument(_OBJECT_TYPE), product.get_argument(_DESCRIPTION)]
        if (kind := self.relations.type_of(product)) is not None:
            labels = [kind.get_argument(2), *labels, kind.get_argument(_DESCRIPTION)]
            predefined = predefined or _predefined(kind)
        sources = self.relations.sources(product, wholes)
        material = self.relations.material(sources)
        return _Traits(
            product.is_a(),
            wholes,
            material,
            self.materials.layers(material),
            self.relations.load_bearing(sources),
            predefined,
            # An assembly says nothing of what its parts are for, so a stair or a roof above it is named instead.
            min((whole.is_a() for whole in wholes), key=lambda name: name == "IfcElementAssembly", default=""),
            tuple(dict.fromkeys(filter(None, map(text_of, labels)))),
        )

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


def _predefined_at(entity: Entity) -> list[int]:
    """The position of its PredefinedType, if its class has one."""
    names = entity.get_attribute_names()
    return [names.index("PredefinedType")] if "PredefinedType" in names else []


def _predefined(entity: Entity) -> str:
    value = "".join(text_of(entity.get_argument(position)) for position in _predefined_at(entity))
    return "" if value == "NOTDEFINED" else value
