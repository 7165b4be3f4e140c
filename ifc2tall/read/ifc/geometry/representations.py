"""Chooses the shape representations that hold a product's body, and lists their solid items."""

from typing import TypeAlias

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.read import limits
from ifc2tall.read.ifc.geometry.placements import IDENTITY, PlacementReader
from ifc2tall.read.ifc.parse.entities import Entity, descend, entity_label, text_of

PlacedItem: TypeAlias = tuple[Entity, Floats]  # with the 4 x 4 matrix from its coordinates to its representation's

# Identifiers of representations that are not the body. An opening's "Reference" is already cut out of its host.
_NON_BODY_IDENTIFIERS = frozenset(
    ("axis", "footprint", "box", "boundingbox", "annotation", "profile", "clearance", "lighting", "cog", "reference")
)
_SOLID_CLASSES = (
    "IfcSolidModel",
    "IfcBooleanResult",
    "IfcCsgPrimitive3D",
    "IfcTessellatedFaceSet",
    "IfcShellBasedSurfaceModel",
    "IfcFaceBasedSurfaceModel",
    "IfcConnectedFaceSet",
    "IfcSectionedSpine",
)


class RepresentationReader:
    """Reads the shape representations of one file, and expands each representation map once."""

    def __init__(self, placements: PlacementReader) -> None:
        self.placements = placements
        self.name = placements.name
        self._is_solid_class: dict[str, bool] = {}
        self._items_by_map: dict[int, list[PlacedItem]] = {}

    def find_bodies(self, product_shape: Entity | None) -> list[tuple[Entity, list[PlacedItem]]]:
        """Return the bodies among the representations of an IfcProductDefinitionShape, each with its solid items.

        They are the representations named "Body" that hold solids, or else the first suitable one that does
        and all others of its name.
        """
        if product_shape is None:
            return []
        bodies = []
        others = []
        for representation in product_shape.get_argument(2) or ():  # Representations
            identifier = text_of(representation.get_argument(1)).lower()
            if identifier == "body":
                if items := self._solid_items(representation, ()):
                    bodies.append((representation, items))
            elif identifier not in _NON_BODY_IDENTIFIERS:
                others.append(representation)
        for representation in () if bodies else others:
            is_alike = not bodies or representation.get_argument(1) == bodies[0][0].get_argument(1)
            if is_alike and (items := self._solid_items(representation, ())):
                bodies.append((representation, items))
        return bodies

    def item_entities(self, representation: Entity) -> list[Entity]:
        """Return the solid items of any shape representation, without their places."""
        return [item for item, _ in self._solid_items(representation, ())]

    def _solid_items(self, representation: Entity, trail: tuple[int, ...]) -> list[PlacedItem]:
        """Return the solid items of a representation, with its mapped items expanded."""
        items: list[PlacedItem] = []
        for item in representation.get_argument(3) or ():  # Items
            ifc_class = item.is_a()
            if ifc_class == "IfcMappedItem":
                target = self.placements.operator(item.get_argument(1))  # MappingTarget
                for mapped, matrix in self._map_items(item.get_argument(0), trail):  # MappingSource
                    items.append((mapped, target @ matrix))
                if len(items) > limits.MAX_SOLIDS_PER_ELEMENT:
                    raise InputError(
                        f"{self.name}: the maps in {entity_label(representation)} unfold to more than "
                        f"{limits.MAX_SOLIDS_PER_ELEMENT:,} solids, which is the limit. Export the structure alone."
                    )
                continue
            if ifc_class not in self._is_solid_class:
                self._is_solid_class[ifc_class] = any(item.is_a(solid) for solid in _SOLID_CLASSES)
            if self._is_solid_class[ifc_class]:
                items.append((item, IDENTITY))
        return items

    def _map_items(self, representation_map: Entity, trail: tuple[int, ...]) -> list[PlacedItem]:
        """Return the solid items of an IfcRepresentationMap, moved to its origin."""
        map_id = representation_map.id()
        if map_id not in self._items_by_map:
            representation = representation_map.get_argument(1)  # MappedRepresentation
            items = self._solid_items(representation, descend(trail, representation_map, self.name))
            origin = self.placements.frame(representation_map.get_argument(0))  # MappingOrigin
            self._items_by_map[map_id] = [(item, origin @ matrix) for item, matrix in items]
        return self._items_by_map[map_id]
