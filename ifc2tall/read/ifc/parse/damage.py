"""Decides whether the flaws of an IFC file matter.

A flaw in an entity on which the structure depends refuses the file, since the analysis would be of another building.
Flaws elsewhere, such as in the furniture, give one warning.
"""

import re
from typing import Any

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.read.ifc.parse.entities import FAMILIES, Entity, entities_in, entity_label, id_of
from ifc2tall.read.ifc.parse.step_parse import DECIMAL_COMMA, Flaw
from ifc2tall.read.ifc.parse.step_repair import line_number

_STRUCTURAL_CLASSES = (
    *FAMILIES,
    *(f"{ifc_class}Type" for ifc_class in FAMILIES),
    "IfcBuildingElementPart",
    "IfcProjectionElement",
    "IfcStructuralItem",
    "IfcStructuralActivity",
    "IfcStructuralLoadGroup",
    "IfcStructuralAnalysisModel",
)
_STRUCTURAL_RELATIONS = (  # those that give the structure its members, shape, material or loads
    "IfcRelAggregates",
    "IfcRelVoidsElement",
    "IfcRelProjectsElement",
    "IfcRelDefinesByType",
    "IfcRelAssociatesMaterial",
    "IfcRelAssociatesProfileProperties",
    "IfcRelAssignsToGroup",
    "IfcRelConnectsStructuralMember",
    "IfcRelConnectsStructuralActivity",
)
# Structural elements refer to these, but no result depends on them.
_IRRELEVANT_CLASSES = ("IfcOwnerHistory", "IfcRepresentationContext")
_IRRELEVANT_ATTRIBUTES = (
    "OwnerHistory",
    "ContextOfItems",
    "RepresentationContexts",
    "HasPropertySets",
    "RepresentationMaps",
)


def assess_flaws(flaws: list[Flaw], file: Any, text: str | None, name: str, notes: Notes) -> None:
    """Refuse a file if a flaw affects its structure, and warn of other flaws.

    Args:
        flaws: What the parse found. Those in entities that IfcOpenShell did not load are ignored.
        file: The open file.
        text: The STEP text, if its line numbers are those of the user's file.
        name: What messages call the file.
        notes: Receives the warning.

    Raises:
        InputError: For the first flaw that affects the structure.
    """
    flawed = []
    for flaw in flaws:
        entity = _find_entity(file, flaw.entity_id)
        if entity is not None:
            flawed.append((flaw, entity))
    if not flawed:
        return

    non_structural_ids = set()  # of missing entities
    for flaw, entity in flawed:
        if flaw.missing_id in non_structural_ids:
            continue
        if flaw.missing_id and _refers_to_non_structure(entity, _attribute_name(flaw, entity)):
            non_structural_ids.add(flaw.missing_id)

    visited: set[int] = set()
    for flaw, entity in flawed:
        if flaw.missing_id in non_structural_ids:
            continue
        affected = _affected_structure(file, entity, _attribute_name(flaw, entity), visited)
        if affected:
            description = _describe_flaw(flaw, entity, text)
            owner = "" if affected == entity else f" It belongs to {_describe_entity(affected)}."
            remedy = " with a point as the decimal separator" if flaw.description == DECIMAL_COMMA else ""
            raise InputError(f"{name} is damaged: {description}{owner} Export it again{remedy}.")

    first_flaw, first_entity = flawed[0]
    message = f"The file is damaged outside the structure: {_describe_flaw(first_flaw, first_entity, text)}"
    if len(flawed) > 1:
        message += f" There are {len(flawed) - 1:,} more such flaws."
    notes.warn("damaged-file", message)


def _find_entity(file: Any, entity_id: int) -> Entity | None:
    """Return the entity with this id, or None if it was not loaded."""
    try:
        return file.by_id(entity_id)
    except RuntimeError:
        return None


def _attribute_name(flaw: Flaw, entity: Entity) -> str:
    """Return the name of the attribute that has the flaw, or "" if that is unknown."""
    names = entity.get_attribute_names()
    if flaw.attribute is None or flaw.attribute >= len(names):
        return ""
    return str(names[flaw.attribute])


def _describe_flaw(flaw: Flaw, entity: Entity, text: str | None) -> str:
    """Return a sentence that names the entity, its line if there is a text, and the flaw."""
    statement = re.search(rf"#{flaw.entity_id}\s*=", text or "")
    line = f" in line {line_number(statement.string, statement.start())}" if statement else ""
    return f"{entity_label(entity)}{line} {flaw.description}."


def _describe_entity(entity: Entity) -> str:
    """Return an entity's id and class, and its name if it has one."""
    if entity.is_a("IfcRoot") and isinstance(entity.Name, str):
        return f"{entity_label(entity)} {entity.Name[:80]!r}"
    return entity_label(entity)


def _is_any(entity: Entity, classes: tuple[str, ...]) -> bool:
    """Return whether an entity is an instance of any of these classes."""
    return any(entity.is_a(ifc_class) for ifc_class in classes)


def _is_structure(entity: Entity) -> bool:
    """Return whether an entity is a part of the structure, or an opening in one."""
    if not entity.is_a("IfcFeatureElementSubtraction"):
        return _is_any(entity, _STRUCTURAL_CLASSES)
    for relation in entity.VoidsElements:
        hosts = entities_in(relation[4])  # RelatingBuildingElement
        if any(_is_any(host, _STRUCTURAL_CLASSES) for host in hosts):
            return True
    return False


def _related_objects(relation: Entity) -> list[Entity]:
    """Return the objects and types on both sides of a relationship."""
    objects = []
    for value in relation:
        objects += [entity for entity in entities_in(value) if entity.is_a("IfcObjectDefinition")]
    return objects


def _refers_to_non_structure(referrer: Entity, attribute: str) -> bool:
    """Return whether a reference to a missing object shows that the object was no part of the structure.

    That is so if it fills an opening, as a door does, or if the other elements in its relationship are all
    non-structural, as when it shares a type with furniture.
    """
    if referrer.is_a("IfcRelFillsElement"):
        return attribute == "RelatedBuildingElement"
    if not referrer.is_a("IfcRelationship") or attribute != "RelatedObjects":
        return False
    others = [entity for entity in _related_objects(referrer) if _is_any(entity, ("IfcElement", "IfcTypeProduct"))]
    if not others:
        return False
    return not any(_is_structure(other) or other.is_a("IfcElementAssembly") for other in others)


def _affected_structure(file: Any, flawed: Entity, attribute: str, visited: set[int]) -> Entity | None:
    """Return a part of the structure that depends on a flawed entity, or None if there is none.

    The search goes breadth first through the entities that refer to it, and stops at objects and relationships.
    `visited` holds the ids from which earlier searches reached no structure, and is extended.
    """
    if attribute in _IRRELEVANT_ATTRIBUTES:
        return None
    if attribute == "UnitsInContext":
        return flawed
    if attribute == "RelatedElements" and flawed.is_a("IfcRelContainedInSpatialStructure"):
        holds_structure = any(map(_is_structure, _related_objects(flawed)))
        return flawed if holds_structure else None

    queue = [flawed]
    for entity in queue:
        if entity.id() in visited or _is_any(entity, _IRRELEVANT_CLASSES):
            continue
        visited.add(entity.id())
        if entity.is_a("IfcUnitAssignment") or _is_structure(entity):
            return entity
        if _is_any(entity, _STRUCTURAL_RELATIONS):
            structural = next(filter(_is_structure, _related_objects(entity)), None)
            if structural:
                return entity if entity == flawed else structural
        if not entity.is_a("IfcRoot"):
            queue += sorted(file.get_inverse(entity), key=id_of)
    return None
