"""Counts the physical products that have a shape and are not read, and warns of those that may be structure."""

from collections.abc import Container
from typing import Any

from ifc2tall.common.notes import Notes
from ifc2tall.read.ifc.parse.entities import Entity, get_argument, id_of, text_of
from ifc2tall.read.ifc.parse.schema import is_subclass
from ifc2tall.read.ifc.relations import Relations

_NO_MATTER = ("IfcFeatureElementSubtraction", "IfcVirtualElement", "IfcSurfaceFeature")
_MAY_BE_STRUCTURE = ("IfcChimney", "IfcRamp", "IfcRampFlight", "IfcBearing", "IfcCivilElement", "IfcVibrationDamper")
# These carry themselves or lie within a member, so LoadBearing on them says nothing of the building's structure.
_NEVER_STRUCTURE = ("IfcStair", "IfcStairFlight", "IfcRailing", "IfcElementComponent", "IfcReinforcingElement")
_GLOBAL_ID = 0
_REPRESENTATION = 6


def count_unread(file: Any, read_ids: Container[int], relations: Relations, notes: Notes) -> None:
    """Fill `notes.unread` with the number of elements of each class that have a shape and are not among `read_ids`."""
    suspects: dict[str, list[Entity]] = {}
    for ifc_class in sorted(file.types()):
        if not _is_any(file, ifc_class, ("IfcElement",)) or _is_any(file, ifc_class, _NO_MATTER):
            continue
        products = [product for product in file.by_type(ifc_class, False) if id_of(product) not in read_ids]
        products = [product for product in products if get_argument(product, _REPRESENTATION) is not None]
        if not products:
            continue
        notes.unread[ifc_class] = len(products)
        is_layer = ifc_class == "IfcBuildingElementPart"
        if is_layer:  # with no whole, nothing tells whether it is the core of a wall
            products = [product for product in products if id_of(product) not in relations.wholes]
        elif _is_any(file, ifc_class, _NEVER_STRUCTURE):
            continue
        is_structural_class = is_layer or _is_any(file, ifc_class, _MAY_BE_STRUCTURE)
        for product in products:
            flag = relations.load_bearing(relations.own_sources(id_of(product)))
            if flag or (is_structural_class and flag is None):
                suspects.setdefault(ifc_class, []).append(product)
    if suspects:
        counts = ", ".join(f"{len(products):,} {ifc_class}" for ifc_class, products in suspects.items())
        guids = [text_of(get_argument(product, _GLOBAL_ID)) for products in suspects.values() for product in products]
        message = (
            f"Not read, though they may be structure: {counts}. They give neither stiffness nor weight. "
            "If they matter, export them as walls, slabs or members."
        )
        notes.warn("unread-class", message, guids)


def _is_any(file: Any, ifc_class: str, parents: tuple[str, ...]) -> bool:
    """Return whether a class is one of these, or a subtype of one."""
    return any(is_subclass(file.schema_identifier, ifc_class, parent) for parent in parents)
