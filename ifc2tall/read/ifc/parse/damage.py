"""Judges the flaws of a file: one in the structure refuses it, and the others are warned of."""

import re
from collections import defaultdict
from typing import Any

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.read.ifc.parse.entities import FAMILIES, Entity, members, place
from ifc2tall.read.ifc.parse.step_parse import COMMA, Flaw
from ifc2tall.read.ifc.parse.step_repair import line_of

_STRUCTURE = (
    *FAMILIES,
    *(f"{ifc_class}Type" for ifc_class in FAMILIES),
    "IfcBuildingElementPart",
    "IfcStructuralItem",
    "IfcStructuralActivity",
    "IfcStructuralLoadGroup",
    "IfcStructuralAnalysisModel",
)
_RELATIONS = (  # those that give the structure its members, shape, material or loads
    "IfcRelAggregates",
    "IfcRelVoidsElement",
    "IfcRelDefinesByType",
    "IfcRelAssociatesMaterial",
    "IfcRelAssociatesProfileProperties",
    "IfcRelAssignsToGroup",
    "IfcRelConnectsStructuralMember",
    "IfcRelConnectsStructuralActivity",
)
_BYSTANDERS = ("IfcOwnerHistory", "IfcRepresentationContext")  # everything refers to them, and nothing depends on them
_IDLE_ATTRIBUTES = ("OwnerHistory", "ContextOfItems", "RepresentationContexts", "HasPropertySets", "RepresentationMaps")


def judge(flaws: list[Flaw], file: Any, text: str | None, name: str, notes: Notes) -> None:
    """`text` is given if its lines are the file's own."""
    located = [(flaw, entity) for flaw in flaws if (entity := _entity(file, flaw.number)) is not None]
    if not located:
        return
    holders = defaultdict(list)
    for flaw, entity in located:
        holders[flaw.missing].append((entity, _attribute(flaw, entity)))
    harmless = {missing for missing, uses in holders.items() if missing and any(_is_no_structure(*use) for use in uses)}
    cleared: set[int] = set()
    for flaw, entity in located:
        if flaw.missing not in harmless and (victim := _victim(file, entity, _attribute(flaw, entity), cleared)):
            whose = "" if victim == entity else f" It belongs to {_described(victim)}."
            remedy = " with a point as the decimal separator" if flaw.what == COMMA else ""
            raise InputError(f"{name} is damaged: {_sentence(flaw, entity, text)}{whose} Export it again{remedy}.")
    others = f" There are {len(located) - 1:,} more such flaws." if len(located) > 1 else ""
    message = f"The file is damaged outside the structure: {_sentence(*located[0], text)}{others}"
    notes.warn("damaged-file", message)


def _entity(file: Any, number: int) -> Entity | None:
    try:
        return file.by_id(number)
    except RuntimeError:
        return None


def _attribute(flaw: Flaw, entity: Entity) -> str:
    names = entity.get_attribute_names()
    return names[flaw.attribute] if flaw.attribute is not None and flaw.attribute < len(names) else ""


def _sentence(flaw: Flaw, entity: Entity, text: str | None) -> str:
    found = re.search(rf"#{flaw.number}\s*=", text or "")
    line = f" in line {line_of(found.string, found.start())}" if found else ""
    return f"{place(entity)}{line} {flaw.what}."


def _described(entity: Entity) -> str:
    return place(entity) + (f" {entity.Name[:80]!r}" if entity.is_a("IfcRoot") and isinstance(entity.Name, str) else "")


def _is_any(entity: Entity, classes: tuple[str, ...]) -> bool:
    return any(entity.is_a(ifc_class) for ifc_class in classes)


def _is_structure(entity: Entity) -> bool:
    if entity.is_a("IfcFeatureElementSubtraction"):
        return any(_is_any(host, _STRUCTURE) for voids in entity.VoidsElements for host in members(voids[4]))
    return _is_any(entity, _STRUCTURE)


def _related(relation: Entity) -> list[Entity]:
    return [one for value in relation for one in members(value) if one.is_a("IfcObjectDefinition")]


def _is_no_structure(holder: Entity, attribute: str) -> bool:
    """Whether a missing object's company shows what it was: it fills an opening, or shares a type with furniture."""
    if holder.is_a("IfcRelFillsElement"):
        return attribute == "RelatedBuildingElement"
    if not holder.is_a("IfcRelationship") or attribute != "RelatedObjects":
        return False
    company = [one for one in _related(holder) if _is_any(one, ("IfcElement", "IfcTypeProduct"))]
    return bool(company) and not any(_is_structure(one) or one.is_a("IfcElementAssembly") for one in company)


def _victim(file: Any, entity: Entity, attribute: str, cleared: set[int]) -> Entity | None:
    """The part of the structure that depends on an entity, if any does. `cleared` holds those known to have none."""
    if attribute in _IDLE_ATTRIBUTES:
        return None
    if attribute == "UnitsInContext":
        return entity
    if attribute == "RelatedElements" and entity.is_a("IfcRelContainedInSpatialStructure"):
        return entity if any(map(_is_structure, _related(entity))) else None
    waiting = [entity]
    for one in waiting:
        if one.id() in cleared or _is_any(one, _BYSTANDERS):
            continue
        cleared.add(one.id())
        if one.is_a("IfcUnitAssignment") or _is_structure(one):
            return one
        if _is_any(one, _RELATIONS) and (found := next(filter(_is_structure, _related(one)), None)):
            return one if one == entity else found
        if not one.is_a("IfcRoot"):
            waiting += sorted(file.get_inverse(one), key=lambda user: user.id())
    return None
