"""Indexes the relationships of an IFC file by object: types, materials, aggregation, features and properties.

Each class of relationship is read in one pass, so that no element has to be asked for its inverse attributes.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, TypeVar

from ifc2tall.read.ifc.parse.entities import (
    Entity,
    descend,
    entities_in,
    id_of,
    instances,
    is_entity,
    referenced_entities,
)
from ifc2tall.read.ifc.parse.entity_graph import EntityGraph
from ifc2tall.read.ifc.property_sets import stated_properties

T = TypeVar("T")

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
        projections: By the id of an element, the features that add to its body.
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
        self.projections: dict[int, list[Entity]] = defaultdict(list)
        for projection, host in _children_and_parents(file, "IfcRelProjectsElement"):
            self.projections[host.id()].append(projection)
        self._stated = stated_properties(file, lambda relation: _related_ids(relation, graph))
        self._stated_tables: list[Mapping[int, Hashable]] = [table for table in self._stated if table]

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
            source_ids += self.own_sources(entity.id())
        return source_ids

    def own_sources(self, element_id: int) -> list[int]:
        """Return the id of an element, and that of its type if it has one."""
        type_id = self._type_ids.get(element_id)
        return [element_id] if type_id is None else [element_id, type_id]

    def load_bearing(self, sources: list[int]) -> bool | None:
        """Return the LoadBearing property of the first of these objects that has one."""
        return _first_value(self._stated.load_bearing, sources)

    def status(self, sources: list[int]) -> str:
        """Return why the finished building lacks the first of these objects that has a status, if any."""
        return _first_value(self._stated.status, sources) or ""

    def grade(self, sources: list[int]) -> str:
        """Return the strength class of the first of these objects that has one, as it is written, if any."""
        return _first_value(self._stated.grade, sources) or ""

    def material_name(self, sources: list[int]) -> str:
        """Return the material that a property of the first of these objects names, if any."""
        return _first_value(self._stated.material, sources) or ""

    def material(self, sources: list[int]) -> Entity | None:
        """Return the material definition of the first of these objects that has one."""
        material_id = _first_value(self._material_ids, sources)
        return None if material_id is None else self._file.by_id(material_id)

    def type_of(self, element: Entity) -> Entity | None:
        """Return an element's type object, if it has one."""
        type_id = self._type_ids.get(element.id())
        return None if type_id is None else self._file.by_id(type_id)

    def cache_key(self, element_id: int) -> Hashable:
        """Return a key that is equal for elements with the same type, material, stated properties and whole."""
        whole = self.wholes.get(element_id)
        return (
            self._type_ids.get(element_id),
            self._material_ids.get(element_id),
            None if whole is None else whole.id(),
            *[table.get(element_id) for table in self._stated_tables],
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
    """Yield each part with its whole (IfcRelAggregates), or each opening or projection with its host."""
    for relation in instances(file, relation_class):
        for parent in entities_in(relation.get_argument(4)):
            for child in entities_in(relation.get_argument(5)):
                yield child, parent
