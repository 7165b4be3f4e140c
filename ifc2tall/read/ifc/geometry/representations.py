"""Which items of a product's representations are its matter."""

from typing import TypeAlias

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.read import limits
from ifc2tall.read.ifc.geometry.placements import IDENTITY, Placements
from ifc2tall.read.ifc.parse.entities import Entity, descend, place, text_of

Item: TypeAlias = tuple[Entity, Floats]  # with the matrix from its coordinates to its representation's

# Representations that show something other than matter. An opening's "Reference" is already cut out of its host.
_NO_BODY = frozenset(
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


class Representations:
    def __init__(self, placements: Placements) -> None:
        self.placements = placements
        self.name = placements.name
        self._is_solid: dict[str, bool] = {}
        self._maps: dict[int, list[Item]] = {}

    def body(self, shapes: Entity | None) -> tuple[Entity | None, list[Item]]:
        """Of a product's representations, that named Body, or else the first that holds solids."""
        best: tuple[Entity | None, list[Item]] = None, []
        for representation in () if shapes is None else shapes.get_argument(2) or ():
            label = text_of(representation.get_argument(1)).lower()
            if label == "body" and (items := self._items(representation, ())):
                return representation, items
            if label not in _NO_BODY and not best[1]:
                best = representation, self._items(representation, ())
        return best

    def _items(self, representation: Entity, trail: tuple[int, ...]) -> list[Item]:
        """The solid items, with maps unfolded."""
        found: list[Item] = []
        for item in representation.get_argument(3) or ():
            kind = item.is_a()
            if kind == "IfcMappedItem":
                target = self.placements.operator(item.get_argument(1))
                found += [(inner, target @ matrix) for inner, matrix in self._mapped(item.get_argument(0), trail)]
                if len(found) > limits.MOST_SOLIDS:
                    raise InputError(
                        f"{self.name}: the maps in {place(representation)} unfold to more than "
                        f"{limits.MOST_SOLIDS:,} solids, which is the limit. Export the structure alone."
                    )
                continue
            if kind not in self._is_solid:
                self._is_solid[kind] = any(item.is_a(solid) for solid in _SOLID_CLASSES)
            if self._is_solid[kind]:
                found.append((item, IDENTITY))
        return found

    def _mapped(self, source: Entity, trail: tuple[int, ...]) -> list[Item]:
        if source.id() not in self._maps:
            items = self._items(source.get_argument(1), descend(trail, source, self.name))
            origin = self.placements.frame(source.get_argument(0))
            self._maps[source.id()] = [(item, origin @ matrix) for item, matrix in items]
        return self._maps[source.id()]
