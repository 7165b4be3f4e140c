"""The classes and types of an IFC schema, above all as the conversion of ifcXML needs them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ifcopenshell import ifcopenshell_wrapper


@dataclass(frozen=True, slots=True)
class Type:
    """An attribute's type, with defined types followed to their end."""

    kind: str  # "entity", "select", "enumeration", "list", or a simple type such as "real"
    name: str = ""
    element: "Type | None" = None
    size: int = 0  # of a list whose length is fixed


@dataclass(frozen=True, slots=True)
class Class:
    name: str
    attributes: dict[str, tuple[int, Type]]
    inverses: dict[str, tuple[str, str]]  # the class at the other end, and its attribute that points here
    unset: tuple[str, ...]


def _declaration(schema: str, name: str) -> Any:
    try:
        return ifcopenshell_wrapper.schema_by_name(schema).declaration_by_name(name)
    except RuntimeError:
        return None


def is_subclass(schema: str, name: str, parent: str) -> bool:
    entity = _declaration(schema, name).as_entity()
    while entity is not None and entity.name() != parent:
        entity = entity.supertype()
    return entity is not None


@lru_cache(maxsize=4096)
def class_named(schema: str, name: str) -> Class | None:
    declaration = _declaration(schema, name)
    entity = declaration.as_entity() if declaration else None
    if entity is None:
        return None
    attributes = {
        attribute.name(): (position, _type(schema, attribute.type_of_attribute()))
        for position, (attribute, derived) in enumerate(zip(entity.all_attributes(), entity.derived(), strict=True))
        if not derived
    }
    inverses = {
        inverse.name(): (inverse.entity_reference().name(), inverse.attribute_reference().name())
        for inverse in entity.all_inverse_attributes()
    }
    return Class(entity.name(), attributes, inverses, tuple("*" if derived else "$" for derived in entity.derived()))


@lru_cache(maxsize=4096)
def type_named(schema: str, name: str) -> Type | None:
    declaration = _declaration(schema, name)
    if declaration is None:
        return None
    if defined := declaration.as_type_declaration():
        return _type(schema, defined.declared_type())
    return Type(
        "entity" if declaration.as_entity() else "select" if declaration.as_select_type() else "enumeration", name
    )


def _type(schema: str, declared: Any) -> Type:
    if aggregate := declared.as_aggregation_type():
        size = aggregate.bound2() if aggregate.bound1() == aggregate.bound2() else 0
        return Type("list", element=_type(schema, aggregate.type_of_element()), size=size)
    if named := declared.as_named_type():
        return type_named(schema, named.declared_type().name()) or Type("string")
    return Type(declared.as_simple_type().declared_type())
