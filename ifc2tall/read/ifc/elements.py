"""Reads one building element at a time: its solids, its material layers and its labels."""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.model.source.physical import Body, Element, Layer, Prism, StoredMaterial
from ifc2tall.read.ifc.geometry.bodies import BodyReader, ProductShape
from ifc2tall.read.ifc.geometry.measures import thickness_of, volume_of
from ifc2tall.read.ifc.materials import StoredMaterialReader
from ifc2tall.read.ifc.parse.entities import MALFORMED_DATA_ERRORS, Entity, ShapeError, get_argument, text_of
from ifc2tall.read.ifc.parse.entity_graph import EntityGraph
from ifc2tall.read.ifc.relations import Relations

NO_GEOMETRY = "it has no solid geometry"
_PLANAR_FAMILIES = ("wall", "slab")  # these have layers, and keep their openings apart from their bodies

# Positions of a product's attributes. A type object has the first three too.
_GLOBAL_ID = 0
_NAME = 2
_DESCRIPTION = 3
_OBJECT_TYPE = 4


class _SharedProperties(NamedTuple):
    """The properties that many elements have in common, and that are read once for them all."""

    ifc_class: str
    wholes: list[Entity]  # the elements that it is a part of, nearest first
    material: Entity | None  # the material definition
    layers: tuple[Layer, ...]
    load_bearing: bool | None
    predefined_type: str  # its own or its type's
    part_of: str  # the class of its whole, or ""
    labels: tuple[str, ...]  # the type's name, the object type and the descriptions


class ElementReader:
    """Reads the building elements of one file.

    Attributes:
        guids_with_uncut_openings: The elements read so far from which an opening could not be cut.
    """

    def __init__(self, source: IfcSource, product_ids: list[int], notes: Notes) -> None:
        """Prepare to read these products. The plain extrusions among them and their openings are built at once."""
        graph = EntityGraph(source, source.statements) if source.statements else None
        self.bodies = BodyReader(source, graph)
        self.relations = Relations(source.file, source.name, graph)
        self.materials = StoredMaterialReader(source, notes)
        self.guids_with_uncut_openings: list[str] = []

        # Products of one form have the same class and the same attributes set. Without a graph, each has its own.
        forms = graph.form_labels(np.array(product_ids, dtype=np.int64)).tolist() if graph else product_ids
        self._form_by_product = dict(zip(product_ids, forms, strict=True))
        self._class_and_set_positions: dict[int, tuple[str, list[int]]] = {}  # by form
        self._shared_by_key: dict[Hashable, _SharedProperties] = {}

        opening_ids = []
        for product_id in product_ids:
            if product_id in self.relations.openings:
                opening_ids += [opening.id() for opening in self.relations.openings[product_id]]
        self.bodies.preload_extrusions(np.array(product_ids + opening_ids, dtype=np.int64))

    def read(self, product: Entity, product_id: int, family: str) -> Element:
        """Read one element. If its geometry is faulty, it has no bodies and its `fault` says why."""
        guid = text_of(get_argument(product, _GLOBAL_ID)) or f"#{product_id}"
        name = text_of(get_argument(product, _NAME))
        shared = self._shared_properties(product, product_id)
        element = Element(
            guid=guid,
            ifc_class=shared.ifc_class,
            family=family,
            name=name,
            bodies=self.bodies.preloaded.get(product_id, ()),
            layers=shared.layers,
            load_bearing=shared.load_bearing,
            predefined_type=shared.predefined_type,
            part_of=shared.part_of,
            labels=shared.labels,
        )
        # For most columns and beams the preloaded prisms are all there is.
        needs_more = shared.wholes or family in _PLANAR_FAMILIES or product_id in self.relations.openings
        if needs_more or not element.bodies:
            self._read_geometry(element, product, shared)
        return element

    def _read_geometry(self, element: Element, product: Entity, shared: _SharedProperties) -> None:
        """Set an element's bodies, openings and fault, and the layers that depend on its geometry."""
        try:
            shape = self._read_shape(product, shared.wholes, element.family)
            if element.family in _PLANAR_FAMILIES:
                element.layers = self.materials.planar_layers(product, shared.material, shape.bodies)
            if not shape.bodies:
                shape, element.layers = self._assemble_from_parts(product, element.family, element.layers)
            if not shape.bodies:
                element.fault = NO_GEOMETRY
        except ShapeError as error:
            shape = ProductShape()
            element.fault = f"its geometry failed: {error}"
        except MALFORMED_DATA_ERRORS:
            shape = ProductShape()
            element.fault = "its geometry failed: a value in it is missing or of the wrong kind"
        element.bodies = shape.bodies
        element.openings = shape.openings
        if shape.has_uncut_opening:
            self.guids_with_uncut_openings.append(element.guid)

    def _shared_properties(self, product: Entity, product_id: int) -> _SharedProperties:
        """Return a product's shared properties, from the cache if an equal product has been read.

        Attributes are slow to fetch, so the cache's key skips those that are unset in all products of this form.
        """
        form = self._form_by_product[product_id]
        if form not in self._class_and_set_positions:
            candidates = (_DESCRIPTION, _OBJECT_TYPE, _predefined_type_position(product))
            positions = [at for at in candidates if at is not None and get_argument(product, at) is not None]
            self._class_and_set_positions[form] = (product.is_a(), positions)
        ifc_class, positions = self._class_and_set_positions[form]

        key: tuple[Hashable, ...] = (ifc_class, self.relations.cache_key(product_id))
        for position in positions:
            key += (position, text_of(get_argument(product, position)))
        shared = self._shared_by_key.get(key)
        if shared is None:
            shared = self._read_shared_properties(product)
            self._shared_by_key[key] = shared
        return shared

    def _read_shared_properties(self, product: Entity) -> _SharedProperties:
        """Read the shared properties from a product, its type and its wholes."""
        wholes = self.relations.wholes_of(product)
        predefined_type = _predefined_type(product)
        labels = [product.get_argument(_OBJECT_TYPE), product.get_argument(_DESCRIPTION)]
        element_type = self.relations.type_of(product)
        if element_type is not None:
            labels = [element_type.get_argument(_NAME), *labels, element_type.get_argument(_DESCRIPTION)]
            predefined_type = predefined_type or _predefined_type(element_type)
        texts = [text_of(label) for label in labels]
        distinct_labels = dict.fromkeys(text for text in texts if text)
        sources = self.relations.property_sources(product, wholes)
        material = self.relations.material(sources)
        return _SharedProperties(
            ifc_class=product.is_a(),
            wholes=wholes,
            material=material,
            layers=self.materials.layers(material),
            load_bearing=self.relations.load_bearing(sources),
            predefined_type=predefined_type,
            part_of=_class_of_whole(wholes),
            labels=tuple(distinct_labels),
        )

    def _read_shape(self, product: Entity, wholes: list[Entity], family: str) -> ProductShape:
        """Read a product's solids with its openings. The openings of a whole go through its parts too."""
        openings: list[Entity] = []
        for host in (product, *wholes):
            openings += self.relations.openings.get(host.id(), ())
        return self.bodies.read_shape(product, openings, keep_openings=family in _PLANAR_FAMILIES)

    def _assemble_from_parts(
        self, product: Entity, family: str, layers: tuple[Layer, ...]
    ) -> tuple[ProductShape, tuple[Layer, ...]]:
        """Return the shape and layers of a product whose solids are those of its IfcBuildingElementPart children.

        Unless its own layers have thicknesses, the parts' materials share its thickness in proportion to volume.
        """
        children = self.relations.parts.get(product.id(), ())
        parts = [child for child in children if child.is_a("IfcBuildingElementPart")]
        shapes = [self._read_shape(part, self.relations.wholes_of(part), family) for part in parts]

        bodies: list[Body] = []
        openings: dict[Hashable, Prism] = {}  # every part reports the whole's openings, which are kept once
        volumes: dict[StoredMaterial, float] = defaultdict(float)
        for part, shape in zip(parts, shapes, strict=True):
            bodies += shape.bodies
            for opening in shape.openings:
                openings[id(opening.profile), opening.origin, opening.x_axis, opening.sweep] = opening
            material = self.relations.material(self.relations.property_sources(part, []))
            if part_layers := self.materials.layers(material):
                volumes[part_layers[0].material] += sum(map(volume_of, shape.bodies))

        total_volume = sum(volumes.values())
        if total_volume and not any(layer.thickness for layer in layers):
            thickness_per_volume = thickness_of(bodies) / total_volume
            layers = tuple(Layer(material, volume * thickness_per_volume) for material, volume in volumes.items())
        has_uncut_opening = any(shape.has_uncut_opening for shape in shapes)
        return ProductShape(tuple(bodies), tuple(openings.values()), has_uncut_opening), layers


def _class_of_whole(wholes: list[Entity]) -> str:
    """Return the class of the nearest whole, or "" if there is none.

    An assembly says nothing of what its parts are for, so a stair or a roof above it is named instead.
    """
    for whole in wholes:
        if whole.is_a() != "IfcElementAssembly":
            return str(whole.is_a())
    return "IfcElementAssembly" if wholes else ""


def _predefined_type_position(entity: Entity) -> int | None:
    """Return the position of an entity's PredefinedType attribute, or None if its class has none."""
    names = entity.get_attribute_names()
    return names.index("PredefinedType") if "PredefinedType" in names else None


def _predefined_type(entity: Entity) -> str:
    """Return an entity's PredefinedType, or "" if it has none or it is NOTDEFINED."""
    position = _predefined_type_position(entity)
    if position is None:
        return ""
    value = text_of(entity.get_argument(position))
    return "" if value == "NOTDEFINED" else value
