"""Helpers for reading IFC entities, whose attributes may be unset, of the wrong type or cyclic.

Code that runs for every element uses `get_argument(position)`, which is several times faster than access by name.
The positions so used are the same in IFC2X3, IFC4 and IFC4X3.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import ifcopenshell

from ifc2tall.common.errors import InputError
from ifc2tall.read import limits

Entity: TypeAlias = Any  # an ifcopenshell.entity_instance

# Unbound methods, for code that runs for every element: an entity is slow to look its methods up.
id_of: Callable[[Entity], int] = ifcopenshell.entity_instance.id
get_argument: Callable[[Entity, int], Any] = ifcopenshell.entity_instance.get_argument

FAMILIES = {  # the classes of building element that are read, subtypes included, and the family of each
    "IfcColumn": "column",
    "IfcBeam": "beam",
    "IfcMember": "member",
    "IfcWall": "wall",
    "IfcSlab": "slab",
    "IfcRoof": "slab",
    "IfcPlate": "plate",
    "IfcFooting": "foundation",
    "IfcPile": "foundation",
    "IfcCaissonFoundation": "foundation",
    "IfcBuildingElementProxy": "proxy",
}
# Classes that are read without their subtypes: they say no more of an element than that it is built.
GENERAL_FAMILIES = {"IfcBuiltElement": "proxy", "IfcBuildingElement": "proxy", "IfcDeepFoundation": "foundation"}


class ShapeError(Exception):
    """One element's geometry is faulty. The message completes "its geometry failed: ..."."""


class NeedsKernelError(Exception):
    """The shape is of a kind that only IfcOpenShell's geometry kernel builds."""


# The errors that malformed data raises. IfcOpenShell hands over whatever stands in the file, so any attribute may be
# unset or of the wrong type.
MALFORMED_DATA_ERRORS = (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)


def entity_label(entity: Entity) -> str:
    """Return an entity's id and class for a message, such as "#12 (IfcColumn)"."""
    return f"#{entity.id()} ({entity.is_a()})"


def unsorted_instances(file: Any, ifc_class: str, *, subtypes: bool = True) -> tuple[Entity, ...]:
    """Return the instances of a class and its subtypes. There are none if the file's schema lacks the class."""
    try:
        return tuple(file.by_type(ifc_class, subtypes))
    except RuntimeError:
        return ()


def instances(file: Any, ifc_class: str) -> list[Entity]:
    """Return the instances of a class and its subtypes, in the order of their ids."""
    return sorted(unsorted_instances(file, ifc_class), key=id_of)


def attributes(entity: Entity) -> dict[str, Any]:
    """Return an entity's attributes by name.

    Use this for an attribute that some schemas lack: asking the entity for one would load the schema's rules, slowly.
    """
    return dict(zip(entity.get_attribute_names(), entity, strict=False))


def entities_in(value: Any) -> tuple[Entity, ...]:
    """Return the entities in an attribute that should hold one or a list of them, and drop anything else."""
    values = value if isinstance(value, tuple) else (value,)
    return tuple([item for item in values if isinstance(item, ifcopenshell.entity_instance)])


def is_entity(value: Any) -> bool:
    """Return whether a value is an entity. A typed value, such as IFCLABEL('a'), looks like one but has no id."""
    return hasattr(value, "is_a") and value.id() > 0


def referenced_entities(values: tuple[Any, ...]) -> Iterator[Entity]:
    """Yield the entities among attribute values, in order, from lists of any depth."""
    for value in values:
        if isinstance(value, tuple):
            yield from referenced_entities(value)
        elif is_entity(value):
            yield value


def text_of(value: Any) -> str:
    """Return a string attribute without surrounding spaces, or "" if it is not a string."""
    return value.strip() if isinstance(value, str) else ""


def unwrap(value: Any) -> Any:
    """Return the plain value inside a typed one, such as IFCBOOLEAN(.F.), which Python would take as true."""
    if hasattr(value, "is_a") and not value.id():
        return value.get_argument(0)
    return value


def descend(trail: tuple[int, ...], entity: Entity, name: str) -> tuple[int, ...]:
    """Guard one step of a recursion over entities.

    Args:
        trail: The ids of the entities that the recursion has entered so far.
        entity: The entity that it enters now.
        name: What messages call the file.

    Returns:
        The trail with the entity's id appended.

    Raises:
        InputError: If the entity is already on the trail, or the trail is longer than the limit.
    """
    entity_id = entity.id()
    if entity_id in trail:
        raise cycle_error(entity, name)
    if len(trail) >= limits.MAX_NESTING:
        raise nesting_error(entity, name, limits.MAX_NESTING)
    return (*trail, entity_id)


def cycle_error(entity: Entity, name: str) -> InputError:
    """Return the error for an entity that depends on itself, in the file called `name`."""
    return InputError(f"{name} is damaged: {entity_label(entity)} depends on itself, in a cycle. Export it again.")


def nesting_error(entity: Entity, name: str, limit: int) -> InputError:
    """Return the error for an entity that is nested too deep, in the file called `name`."""
    return InputError(
        f"{name}: {entity_label(entity)} is nested more than {limit} deep, which is the limit. "
        "Export it with less nesting."
    )
