"""Looks up the classes and types of an IFC schema in IfcOpenShell, mainly for the conversion of ifcXML."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ifcopenshell import ifcopenshell_wrapper

from ifc2tall.read.ifc.parse.log import IFCOPENSHELL_LOCK


@dataclass(frozen=True, slots=True)
class SchemaType:
    """The type of an attribute, with defined types resolved to their underlying type."""

    kind: str  # "entity", "select", "enumeration", "list", or a simple type such as "real"
    name: str = ""  # of an entity, select or enumeration type
    element: "SchemaType | None" = None  # the type of a list's members
    size: int = 0  # the length of a list, if that is fixed


@dataclass(frozen=True, slots=True)
class SchemaClass:
    """An entity class, with its inherited attributes."""

    name: str
    attributes: dict[str, tuple[int, SchemaType]]  # by name: the position and type. Derived ones are left out
    inverses: dict[str, tuple[str, str]]  # by name: the class at the other end, and its attribute that points here
    unset: tuple[str, ...]  # the STEP values of an instance with nothing set: "*" if derived, and "$" otherwise


def is_subclass(schema: str, name: str, parent: str) -> bool:
    """Return whether the class `name` is `parent` or one of its subtypes."""
    entity = _declaration(schema, name).as_entity()
    while entity is not None and entity.name() != parent:
        entity = entity.supertype()
    return entity is not None


@lru_cache(maxsize=4096)
def find_class(schema: str, name: str) -> SchemaClass | None:
    """Return the entity class of this name, or None if the schema has none."""
    declaration = _declaration(schema, name)
    entity = declaration.as_entity() if declaration else None
    if entity is None:
        return None
    is_derived = entity.derived()
    attributes = {}
    for position, attribute in enumerate(entity.all_attributes()):
        if not is_derived[position]:
            attribute_type = _resolve_type(schema, attribute.type_of_attribute())
            attributes[attribute.name()] = (position, attribute_type)
    inverses = {}
    for inverse in entity.all_inverse_attributes():
        inverses[inverse.name()] = (inverse.entity_reference().name(), inverse.attribute_reference().name())
    unset = tuple("*" if derived else "$" for derived in is_derived)
    return SchemaClass(entity.name(), attributes, inverses, unset)


@lru_cache(maxsize=4096)
def find_type(schema: str, name: str) -> SchemaType | None:
    """Return the type of this name, or None if the schema has none."""
    declaration = _declaration(schema, name)
    if declaration is None:
        return None
    if defined := declaration.as_type_declaration():
        return _resolve_type(schema, defined.declared_type())
    if declaration.as_entity():
        return SchemaType("entity", name)
    if declaration.as_select_type():
        return SchemaType("select", name)
    return SchemaType("enumeration", name)


def _declaration(schema: str, name: str) -> Any:
    """Return IfcOpenShell's declaration of a class or type, or None if the schema has none of this name."""
    try:
        with IFCOPENSHELL_LOCK:  # schemas are shared, and a parser in another thread may be loading this one
            return ifcopenshell_wrapper.schema_by_name(schema).declaration_by_name(name)
    except RuntimeError:
        return None


def _resolve_type(schema: str, declared: Any) -> SchemaType:
    """Convert IfcOpenShell's description of a type."""
    if aggregate := declared.as_aggregation_type():
        size = aggregate.bound2() if aggregate.bound1() == aggregate.bound2() else 0
        element = _resolve_type(schema, aggregate.type_of_element())
        return SchemaType("list", element=element, size=size)
    if named := declared.as_named_type():
        return find_type(schema, named.declared_type().name()) or SchemaType("string")
    return SchemaType(declared.as_simple_type().declared_type())
