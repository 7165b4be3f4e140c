"""What every part of the reader needs to handle IFC entities.

Hot paths use `get_argument(position)`, which is several times faster than an attribute's name.
The positions so used are the same in IFC2X3, IFC4 and IFC4X3.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import ifcopenshell

from ifc2tall.common.errors import InputError
from ifc2tall.read import limits

Entity: TypeAlias = Any
# For what is done to every element, since an entity is slow to look its methods up.
number_of: Callable[[Entity], int] = ifcopenshell.entity_instance.id
argument: Callable[[Entity, int], Any] = ifcopenshell.entity_instance.get_argument

FAMILIES = {  # the classes that are read, subtypes included
    "IfcColumn": "column",
    "IfcBeam": "beam",
    "IfcMember": "member",
    "IfcWall": "wall",
    "IfcSlab": "slab",
    "IfcRoof": "slab",
    "IfcFooting": "foundation",
    "IfcPile": "foundation",
    "IfcCaissonFoundation": "foundation",
    "IfcBuildingElementProxy": "proxy",
}


class ShapeError(Exception):
    """One element's geometry is faulty. The message completes "its geometry failed: ..."."""


class NeedsKernelError(Exception):
    """The shape is of a kind that only IfcOpenShell's geometry kernel builds."""


# IfcOpenShell hands over whatever stands in the file, so any attribute may be unset or of the wrong type.
MALFORMED = (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)


def drained_log() -> str:
    """What IfcOpenShell has logged since the last call, anywhere in the process."""
    return str(ifcopenshell.get_log())  # type: ignore[no-untyped-call]


def place(entity: Entity) -> str:
    return f"#{entity.id()} ({entity.is_a()})"


def of_class(file: Any, ifc_class: str) -> tuple[Entity, ...]:
    """Subtypes included. None if the file's schema lacks the class."""
    try:
        return tuple(file.by_type(ifc_class))
    except RuntimeError:
        return ()


def instances(file: Any, ifc_class: str) -> list[Entity]:
    """As `of_class`, in the order of their numbers."""
    return sorted(of_class(file, ifc_class), key=number_of)


def attributes(entity: Entity) -> dict[str, Any]:
    """By name. Asking an entity for an attribute that its schema lacks would load the schema's rules, slowly."""
    return dict(zip(entity.get_attribute_names(), entity, strict=False))


def members(value: Any) -> tuple[Entity, ...]:
    """The entities in an attribute that should hold one or several."""
    values = value if isinstance(value, tuple) else (value,)
    return tuple([one for one in values if isinstance(one, ifcopenshell.entity_instance)])


def is_entity(value: Any) -> bool:
    """A typed value looks like one, but has no number."""
    return hasattr(value, "is_a") and value.id() > 0


def referred_in(values: tuple[Any, ...]) -> Iterator[Entity]:
    """The entities among attributes, in lists of any depth."""
    for value in values:
        if isinstance(value, tuple):
            yield from referred_in(value)
        elif is_entity(value):
            yield value


def text_of(value: Any) -> str:
    return value.strip() if isinstance(value, str) else ""


def unwrapped(value: Any) -> Any:
    """The plain value of a typed one, such as IFCBOOLEAN(.F.), which Python would take as true."""
    return value.get_argument(0) if hasattr(value, "is_a") and not value.id() else value


def descend(trail: tuple[int, ...], entity: Entity, name: str) -> tuple[int, ...]:
    """The trail of entity numbers with one more. A cycle, or nesting past the limit, refuses the file."""
    if (number := entity.id()) in trail:
        raise cycle_error(entity, name)
    if len(trail) >= limits.DEEPEST_NESTING:
        raise nesting_error(entity, name, limits.DEEPEST_NESTING)
    return (*trail, number)


def cycle_error(entity: Entity, name: str) -> InputError:
    return InputError(f"{name} is damaged: {place(entity)} depends on itself, in a cycle. Export it again.")


def nesting_error(entity: Entity, name: str, limit: int) -> InputError:
    return InputError(
        f"{name}: {place(entity)} is nested more than {limit} deep, which is the limit. Export it with less nesting."
    )
