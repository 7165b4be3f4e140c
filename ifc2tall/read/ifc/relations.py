"""What a file's relationships say of each object, gathered in one pass over each kind."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, TypeVar

from ifc2tall.read.ifc.parse.entities import (
    Entity,
    descend,
    instances,
    is_entity,
    members,
    number_of,
    referred_in,
    text_of,
    unwrapped,
)
from ifc2tall.read.ifc.parse.entity_graph import EntityGraph

T = TypeVar("T")
_TRUTH = {"true": True, "t": True, "yes": True, "1": True, "false": False, "f": False, "no": False, "0": False}


class Relations:
    """Each mapping is by the number of the object."""

    def __init__(self, file: Any, name: str, graph: EntityGraph | None = None) -> None:
        self.name = name
        self._file = file
        self._types = _assigned(file, "IfcRelDefinesByType", graph)
        self._materials = _assigned(file, "IfcRelAssociatesMaterial", graph)
        self.wholes: dict[int, Entity] = {}
        self.parts: dict[int, list[Entity]] = defaultdict(list)
        for part, whole in _pairs(file, "IfcRelAggregates"):
            if whole.is_a("IfcElement") and part.id() not in self.wholes:
                self.wholes[part.id()] = whole
                self.parts[whole.id()].append(part)
        self.openings: dict[int, list[Entity]] = defaultdict(list)
        for opening, host in _pairs(file, "IfcRelVoidsElement"):
            self.openings[host.id()].append(opening)
        self._flags = _load_bearing_flags(file, graph)

    def wholes_of(self, element: Entity) -> list[Entity]:
        """The elements that it is a part of, nearest first."""
        wholes: list[Entity] = []
        trail: tuple[int, ...] = ()
        while (whole := self.wholes.get(element.id())) is not None:
            trail = descend(trail, element, self.name)
            wholes.append(element := whole)
        return wholes

    def sources(self, element: Entity, wholes: list[Entity]) -> list[int]:
        """The numbers of the objects that may speak for an element: itself, its type, then its wholes and theirs."""
        numbers = []
        for one in (element, *wholes):
            numbers.append(number := one.id())
            if number in self._types:
                numbers.append(self._types[number])
        return numbers

    def load_bearing(self, sources: list[int]) -> bool | None:
        return _first(self._flags, sources)

    def material(self, sources: list[int]) -> Entity | None:
        number = _first(self._materials, sources)
        return None if number is None else self._file.by_id(number)

    def type_of(self, element: Entity) -> Entity | None:
        number = self._types.get(element.id())
        return None if number is None else self._file.by_id(number)

    def summary(self, number: int) -> Hashable:
        """Equal for elements of which the relationships say the same, but for their openings and parts."""
        whole = self.wholes[number].id() if number in self.wholes else None
        return self._types.get(number), self._materials.get(number), self._flags.get(number), whole


def _first(values: dict[int, T], numbers: list[int]) -> T | None:
    for number in numbers:
        if number in values:
            return values[number]
    return None


def _assigned(file: Any, ifc_class: str, graph: EntityGraph | None) -> dict[int, int]:
    """The number of what each related object is assigned to. The last relationship counts."""
    found: dict[int, int] = {}
    for relation in instances(file, ifc_class):
        for relating in filter(is_entity, members(relation.get_argument(5))):
            found.update(dict.fromkeys(_related(relation, graph), relating.id()))
    return found


def _related(relation: Entity, graph: EntityGraph | None) -> Iterable[int]:
    """The graph knows their numbers, which spares making an object of each."""
    if graph is None or not (mentioned := graph.mentioned(relation.id())):
        return map(number_of, members(relation.get_argument(4)))
    before, after = (len(list(referred_in((relation.get_argument(position),)))) for position in (1, 5))
    return mentioned[before : len(mentioned) - after]


def _pairs(file: Any, ifc_class: str) -> Iterator[tuple[Entity, Entity]]:
    """Each part or opening, with the object that has it."""
    for relation in instances(file, ifc_class):
        for relating in members(relation.get_argument(4)):
            for related in members(relation.get_argument(5)):
                yield related, relating


def _load_bearing_flags(file: Any, graph: EntityGraph | None) -> dict[int, bool]:
    """From the property upwards, since most of a file's property sets do not have it. The standard's sets prevail."""
    found = []
    for single in file.by_type("IfcPropertySingleValue"):
        if text_of(single.get_argument(0)).lower() in ("loadbearing", "load bearing"):
            flag = _TRUTH.get(str(unwrapped(single.get_argument(2))).lower())
            if flag is not None:
                found += [(owner, flag) for owner in file.get_inverse(single) if owner.is_a("IfcPropertySet")]
    flags: dict[int, bool] = {}
    for properties, flag in sorted(found, key=lambda pair: (text_of(pair[0].Name).startswith("Pset_"), pair[0].id())):
        for user in file.get_inverse(properties):
            described = _related(user, graph) if user.is_a("IfcRelDefinesByProperties") else (user.id(),)
            flags.update(dict.fromkeys(described, flag))
    return flags
