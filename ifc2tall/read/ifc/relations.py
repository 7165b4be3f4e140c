"""Indexes the relationships of an IFC file by object: types, materials, aggregation, openings and LoadBearing.

Each class of relationship is read in one pass, so that no element has to be asked for its inverse attributes.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, TypeVar

from ifc2tall.read.ifc.parse.entities import (
    Entity,
    descend,
    entities_in,
    id_of,
    instances,
    is_entity,
    referenced_entities,
    text_of,
    unwrap,
)
from ifc2tall.read.ifc.parse.entity_graph import EntityGraph

T = TypeVar("T")
_BOOLEANS = {"true": True, "t": True, "yes": True, "1": True, "false": False, "f": False, "no": False, "0": False}

# Positions of attributes in the relationships that assign a type, a material or a property set.
_OWNER_HISTORY = 1
_RELATED_OBJECTS = 4
_ASSIGNED_DEFINITION = 5


class Relations:
    """What the relationships of a file say of each object.

    Attributes:
        name: What messages call the file.
        wholes: By the id of a part, the element that aggregates it. The first relationship counts.
        parts: By the id of an element, its parts.
        openings: By the id of an element, its opening elements.
    """

    def __init__(self, file: Any, name: str, graph: EntityGraph | None = None) -> None:
        self.name = name
        self._file = file
        self._type_ids = _assignments(file, "IfcRelDefinesByType", graph)
        self._material_ids = _assignments(file, "IfcRelAssociatesMaterial", graph)
        self.wholes: dict[int, Entity] = {}
        self.parts: dict[int, list[Entity]] = defaultdict(list)
        for part, whole in _children_and_parents(file, "IfcRelAggregates"):
            if whole.is_a("IfcElement") and part.id() not in self.wholes:
                self.wholes[part.id()] = whole
                self.parts[whole.id()].append(part)
        self.openings: dict[int, list[Entity]] = defaultdict(list)
        for opening, host in _children_and_parents(file, "IfcRelVoidsElement"):
            self.openings[host.id()].append(opening)
        self._load_bearing = _load_bearing_flags(file, graph)

    def wholes_of(self, element: Entity) -> list[Entity]:
        """Return the elements that an element is a part of, nearest first."""
        wholes: list[Entity] = []
        trail: tuple[int, ...] = ()
        while element.id() in self.wholes:
            trail = descend(trail, element, self.name)
            element = self.wholes[element.id()]
            wholes.append(element)
        return wholes

    def property_sources(self, element: Entity, wholes: list[Entity]) -> list[int]:
        """Return the ids of the objects from which an element takes its properties, in order of precedence.

        They are the element, its type, and then each whole and its type.
        """
        source_ids = []
        for entity in (element, *wholes):
            entity_id = entity.id()
            source_ids.append(entity_id)
            if entity_id in self._type_ids:
                source_ids.append(self._type_ids[entity_id])
        return source_ids

    def load_bearing(self, sources: list[int]) -> bool | None:
        """Return the LoadBearing property of the first of these objects that has one."""
        return _first_value(self._load_bearing, sources)

    def material(self, sources: list[int]) -> Entity | None:
        """Return the material definition of the first of these objects that has one."""
        material_id = _first_value(self._material_ids, sources)
        return None if material_id is None else self._file.by_id(material_id)

    def type_of(self, element: Entity) -> Entity | None:
        """Return an element's type object, if it has one."""
        type_id = self._type_ids.get(element.id())
        return None if type_id is None else self._file.by_id(type_id)

    def cache_key(self, element_id: int) -> Hashable:
        """Return a key that is equal for elements with the same type, material, LoadBearing property and whole."""
        whole = self.wholes.get(element_id)
        return (
            self._type_ids.get(element_id),
            self._material_ids.get(element_id),
            self._load_bearing.get(element_id),
            None if whole is None else whole.id(),
        )


def _first_value(values: dict[int, T], ids: list[int]) -> T | None:
    """Return the value of the first id that has one."""
    for entity_id in ids:
        if entity_id in values:
            return values[entity_id]
    return None


def _assignments(file: Any, relation_class: str, graph: EntityGraph | None) -> dict[int, int]:
    """Map the id of each object to that of the type or material assigned to it. The last relationship counts."""
    assigned: dict[int, int] = {}
    for relation in instances(file, relation_class):
        definitions = entities_in(relation.get_argument(_ASSIGNED_DEFINITION))
        for definition in filter(is_entity, definitions):
            assigned.update(dict.fromkeys(_related_ids(relation, graph), definition.id()))
    return assigned


def _related_ids(relation: Entity, graph: EntityGraph | None) -> Iterable[int]:
    """Return the ids of a relationship's RelatedObjects. The graph gives them without making an object of each."""
    references = [] if graph is None else graph.references(relation.id())
    if not references:
        return map(id_of, entities_in(relation.get_argument(_RELATED_OBJECTS)))
    start = _count_references(relation, _OWNER_HISTORY)
    stop = len(references) - _count_references(relation, _ASSIGNED_DEFINITION)
    return references[start:stop]


def _count_references(entity: Entity, position: int) -> int:
    """Count the entities in one attribute."""
    value = entity.get_argument(position)
    return len(list(referenced_entities((value,))))


def _children_and_parents(file: Any, relation_class: str) -> Iterator[tuple[Entity, Entity]]:
    """Yield each part with its whole (IfcRelAggregates), or each opening with its host (IfcRelVoidsElement)."""
    for relation in instances(file, relation_class):
        for parent in entities_in(relation.get_argument(4)):
            for child in entities_in(relation.get_argument(5)):
                yield child, parent


def _load_bearing_flags(file: Any, graph: EntityGraph | None) -> dict[int, bool]:
    """Return the LoadBearing property by the id of each object or type that has one.

    The search goes from the property up to its objects, since most property sets do not have it. The standard's own
    sets ("Pset_...") prevail over others.
    """
    sets_and_flags = []
    for single_value in file.by_type("IfcPropertySingleValue"):
        name = text_of(single_value.get_argument(0))
        if name.lower() not in ("loadbearing", "load bearing"):
            continue
        value = unwrap(single_value.get_argument(2))  # NominalValue
        flag = _BOOLEANS.get(str(value).lower())
        if flag is None:
            continue
        for owner in file.get_inverse(single_value):
            if owner.is_a("IfcPropertySet"):
                sets_and_flags.append((owner, flag))

    sets_and_flags.sort(key=lambda pair: _precedence(pair[0]))
    flags: dict[int, bool] = {}
    for property_set, flag in sets_and_flags:
        for user in file.get_inverse(property_set):
            if user.is_a("IfcRelDefinesByProperties"):
                flags.update(dict.fromkeys(_related_ids(user, graph), flag))
            else:  # a type, which holds its sets itself
                flags[user.id()] = flag
    return flags


def _precedence(property_set: Entity) -> tuple[bool, int]:
    """Return a sort key that puts the prevailing property set last."""
    is_standard = text_of(property_set.Name).startswith("Pset_")
    return is_standard, property_set.id()
