"""Reads one building element at a time: its solids, its material layers and its labels."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.model.source.physical import PLANAR_FAMILIES, Body, Element, Layer, Prism, StoredMaterial
from ifc2tall.read.ifc.geometry.bodies import BodyReader, ProductShape
from ifc2tall.read.ifc.geometry.measures import is_slender, volume_of
from ifc2tall.read.ifc.materials import StoredMaterialReader
from ifc2tall.read.ifc.parse.entities import MALFORMED_DATA_ERRORS, Entity, ShapeError, get_argument, text_of
from ifc2tall.read.ifc.parse.entity_graph import EntityGraph
from ifc2tall.read.ifc.property_sets import DEMOLISHED, PROVISION, TEMPORARY, letters_of
from ifc2tall.read.ifc.relations import Relations
from ifc2tall.read.ifc.solid_materials import MadeSolid, SolidMaterials, measure_layers

NO_GEOMETRY = "it has no solid geometry"
LEFT_OUT_BY_STATUS = {
    DEMOLISHED: "the file marks it as to be demolished",
    TEMPORARY: "the file marks it as temporary",
    PROVISION: "it is a provision for a void or a space, and no matter",
}
_PROVISION_TYPES = ("provisionforvoid", "provisionforspace")
_BAR_FAMILIES = ("column", "beam", "member")
_MIN_PARTS_VOLUME_RATIO = 0.93  # of a whole's own body: parts that fill so much of it are all of it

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
    grade: str  # from its property sets
    left_out: str | None


class ElementReader:
    """Reads the building elements of one file.

    Attributes:
        guids_with_uncut_openings: The elements read so far from which an opening could not be cut.
        guids_with_lost_solids: Those of which a projection, or one of several Body representations, failed.
    """

    def __init__(self, source: IfcSource, product_ids: list[int], notes: Notes) -> None:
        """Prepare to read these products. The plain extrusions among them and their openings are built at once."""
        graph = EntityGraph(source, source.statements) if source.statements else None
        self.bodies = BodyReader(source, graph)
        self.relations = Relations(source.file, source.name, graph)
        self.materials = StoredMaterialReader(source, notes)
        self.guids_with_uncut_openings: list[str] = []
        self.guids_with_lost_solids: list[str] = []
        self.solid_materials = SolidMaterials(source.file, self.bodies, self.materials)
        self._distinct_layers: dict[tuple[Layer, ...], tuple[Layer, ...]] = {}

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
            left_out=shared.left_out,
        )
        if shared.left_out == LEFT_OUT_BY_STATUS[PROVISION]:
            return replace(element, bodies=(), fault=shared.left_out)
        # For most columns and beams the preloaded prisms are all there is.
        relations = self.relations
        has_features = product_id in relations.openings or product_id in relations.projections
        is_compound = len(shared.layers) > 1 or product_id in relations.parts
        if shared.wholes or has_features or is_compound or not element.bodies:
            self._read_geometry(element, product, shared)
        return element

    def _read_geometry(self, element: Element, product: Entity, shared: _SharedProperties) -> None:
        """Set an element's bodies, openings and fault, and the layers that depend on its geometry."""
        try:
            shape = self._read_matter(element, product, shared)
            shape = self._add_projections(element, product, shared, shape)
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
        if shape.bodies and product.id() in self.bodies.products_with_faulty_body:
            self.guids_with_lost_solids.append(element.guid)

    def _read_matter(self, element: Element, product: Entity, shared: _SharedProperties) -> ProductShape:
        """Return the shape of an element, from its own body or from its parts. Set which material lies where."""
        family = element.family
        shape = self._read_shape(product, shared.wholes, family)
        has_sized_layers = family not in _BAR_FAMILIES and any(layer.thickness for layer in element.layers)
        if shape.bodies and has_sized_layers:
            return shape

        parts_shape, solids = self._read_parts(product, shared, family)
        if solids and (not shape.bodies or _tell_more(solids, shape.bodies)):
            if not has_sized_layers:
                self._set_materials(element, solids, grade="")  # each part has its grade already
            return parts_shape

        if shared.material is None or len(element.layers) < 2 or not shape.bodies:
            return shape
        is_bar = _is_bar(family, shape.bodies)
        if family in PLANAR_FAMILIES or (family == "proxy" and not is_bar):
            layers = self.materials.layers_by_width(product, shared.material)
            layers = layers or measure_layers(self._match_solids(product, shared.material))
            layers = layers or self.materials.layers_by_fraction(shared.material, shape.bodies)
            if layers:
                element.layers = self._with_grade(layers, shared.grade)
        elif is_bar and (solids := self._match_solids(product, shared.material)):
            self._set_materials(element, solids, shared.grade)
            if element.body_materials:  # the kernel would cut the openings out of all materials as one mesh
                return self.bodies.with_listed_openings(
                    [solid.body for solid in solids], self._openings(product, shared.wholes)
                )
        return shape

    def _match_solids(self, product: Entity, definition: Entity) -> list[MadeSolid]:
        """Return a product's solids with their materials, or none if the file does not tell or is faulty there."""
        try:
            return self.solid_materials.match(product, definition)
        except (ShapeError, *MALFORMED_DATA_ERRORS):
            return []

    def _set_materials(self, element: Element, solids: list[MadeSolid], grade: str) -> None:
        """Give a bar the material of each of its solids, and any other element the layers that they make."""
        distinct_layers = tuple({solid.layer.material: solid.layer for solid in solids}.values())
        if len(distinct_layers) == 1:
            if distinct_layers[0].material != StoredMaterial(""):
                element.layers = self._with_grade(distinct_layers, grade)
        elif _is_bar(element.family, [solid.body for solid in solids]):
            element.layers = self._with_grade(distinct_layers, grade)
            graded = {old.material: new.material for old, new in zip(distinct_layers, element.layers, strict=True)}
            element.body_materials = tuple(graded[solid.layer.material] for solid in solids)
        else:
            element.layers = self._with_grade(measure_layers(solids), grade)

    def _add_projections(
        self, element: Element, product: Entity, shared: _SharedProperties, shape: ProductShape
    ) -> ProductShape:
        """Return a shape with the solids of the element's projections, which are of its largest solid's material."""
        added: list[Body] = []
        for projection in self.relations.projections.get(product.id(), ()):
            try:
                added += self.bodies.read_shape(projection, (), keep_openings=False).bodies
            except (ShapeError, *MALFORMED_DATA_ERRORS):
                self.guids_with_lost_solids.append(element.guid)
        if added and element.body_materials:
            largest = int(np.argmax([volume_of(body) for body in shape.bodies]))
            element.body_materials += (element.body_materials[largest],) * len(added)
        if added and not shape.openings:  # the kernel has cut the openings out of the element's own body alone
            openings = self.bodies.with_listed_openings(added, self._openings(product, shared.wholes)).openings
            shape = shape._replace(openings=openings)
        return shape._replace(bodies=(*shape.bodies, *added))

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
        layers = self.materials.layers(material)
        if not layers and (material_name := self.relations.material_name(sources)):
            layers = (Layer(StoredMaterial(material_name)),)
        grade = self.relations.grade(sources)
        status = self.relations.status(sources)
        user_defined_type = text_of(getattr(element_type, "ElementType", None))
        if any(letters_of(text) in _PROVISION_TYPES for text in (predefined_type, user_defined_type, *texts)):
            status = PROVISION
        return _SharedProperties(
            ifc_class=product.is_a(),
            wholes=wholes,
            material=material,
            layers=self._with_grade(layers, grade),
            load_bearing=self.relations.load_bearing(sources),
            predefined_type=predefined_type,
            part_of=_class_of_whole(wholes),
            labels=tuple(distinct_labels),
            grade=grade,
            left_out=LEFT_OUT_BY_STATUS.get(status),
        )

    def _with_grade(self, layers: tuple[Layer, ...], grade: str) -> tuple[Layer, ...]:
        """Return layers whose materials carry the element's grade, if it has one. Equal results are one object."""
        if grade:
            layers = layers or (Layer(StoredMaterial("")),)
            layers = tuple(replace(layer, material=replace(layer.material, grade=grade)) for layer in layers)
        return self._distinct_layers.setdefault(layers, layers)

    def _read_shape(self, product: Entity, wholes: list[Entity], family: str) -> ProductShape:
        """Read a product's solids with its openings."""
        return self.bodies.read_shape(product, self._openings(product, wholes), keep_openings=family in PLANAR_FAMILIES)

    def _openings(self, product: Entity, wholes: list[Entity]) -> list[Entity]:
        """Return the openings of a product. Those of a whole go through its parts too."""
        return [opening for host in (product, *wholes) for opening in self.relations.openings.get(host.id(), ())]

    def _read_parts(
        self, product: Entity, shared: _SharedProperties, family: str
    ) -> tuple[ProductShape, list[MadeSolid]]:
        """Return the shape of a product's IfcBuildingElementPart children, and its solids with their materials."""
        solids: list[MadeSolid] = []
        openings: dict[Hashable, Prism] = {}  # every part reports the whole's openings, which are kept once
        has_uncut_opening = False
        inherited = shared.layers if len(shared.layers) == 1 else (Layer(StoredMaterial("")),)
        for part in self.relations.parts.get(product.id(), ()):
            sources = self.relations.own_sources(part.id())
            if not part.is_a("IfcBuildingElementPart") or (self.relations.status(sources) and not shared.left_out):
                continue
            shape = self._read_shape(part, self.relations.wholes_of(part), family)
            layers = self.materials.layers(self.relations.material(sources)) or inherited
            layer = self._with_grade(layers, self.relations.grade(sources) or shared.grade)[0]
            solids += [MadeSolid(body, replace(layer, thickness=None)) for body in shape.bodies]
            for opening in shape.openings:
                openings[id(opening.profile), opening.origin, opening.x_axis, opening.sweep] = opening
            has_uncut_opening |= shape.has_uncut_opening
        bodies = tuple(solid.body for solid in solids)
        return ProductShape(bodies, tuple(openings.values()), has_uncut_opening), solids


def _is_bar(family: str, bodies: Sequence[Body]) -> bool:
    """Return whether an element is a column, a beam or a member: by its class, or by its shape if it is a proxy."""
    return family in _BAR_FAMILIES or (family == "proxy" and is_slender(bodies))


def _tell_more(parts: list[MadeSolid], own_bodies: tuple[Body, ...]) -> bool:
    """Return whether the parts of an element are of several materials, and fill its own body."""
    if len({part.layer.material for part in parts}) < 2:
        return False
    parts_volume = sum(volume_of(part.body) for part in parts)
    return parts_volume > _MIN_PARTS_VOLUME_RATIO * sum(map(volume_of, own_bodies))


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
