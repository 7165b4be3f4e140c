"""Find and remove the results of an earlier run in a file's statements, however another program has saved it since.

The objects that ifc2tall writes bear a mark in their ObjectType. With them go the relations that lose one of their
sides, and then whatever nothing else in the file uses. All other entities stay, and only lose their references to
what goes.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import ifcopenshell

from ifc2tall.model.source.ifc_file import MARK
from ifc2tall.write.ifc.design import DESIGN_SET
from ifc2tall.write.ifc.step import ENTITY_HEAD, STRING_OR_COMMENT

_REFERENCE = re.compile(r"#(\d+)")
_REFERENCE_LIST = re.compile(r"\((\s*#\d+\s*(?:,\s*#\d+\s*)*)\)")
# Strings and comments are matched too, so that nothing in them is taken for a reference.
_LIST_OR_REFERENCE = re.compile(
    f"{STRING_OR_COMMENT.pattern}|{_REFERENCE_LIST.pattern}|{_REFERENCE.pattern}", re.DOTALL
)
_ATTRIBUTE = rf"(?:{STRING_OR_COMMENT.pattern}|[^,'])*+,"
_HAS_MARK = re.compile(rf"(?:{_ATTRIBUTE}){{4}}\s*'{MARK}", re.DOTALL)  # ObjectType is the fifth attribute
_IS_DESIGN_SET = re.compile(rf"(?:{_ATTRIBUTE}){{2}}\s*'{DESIGN_SET}'", re.DOTALL)  # Name is the third attribute

# Nothing refers to these, so they share the fate of the material or profile that they describe. That is their last
# reference or their first.
_OWNER_POSITIONS = {
    "IFCMATERIALPROPERTIES": -1,
    "IFCPROFILEPROPERTIES": -1,
    "IFCMECHANICALMATERIALPROPERTIES": 0,
    "IFCGENERALMATERIALPROPERTIES": 0,
}


@dataclass(slots=True)
class _ReferenceGraph:
    """What a scan of the statements finds, by entity number."""

    classes: dict[int, str] = field(default_factory=dict)  # in upper case
    references: dict[int, tuple[int, ...]] = field(default_factory=dict)  # the entities that each one uses
    relations: dict[int, str] = field(default_factory=dict)  # their attributes, without strings and comments
    marked: set[int] = field(default_factory=set)  # the objects that ifc2tall wrote


def find_earlier_results(statements: list[str], schema: str) -> set[int]:
    """Return the numbers of the entities that an earlier run added, other than units."""
    graph = _scan(statements)
    removed = set(graph.marked)
    for number, attributes in graph.relations.items():
        refers_to_marked = not graph.marked.isdisjoint(graph.references[number])
        if refers_to_marked and _loses_a_side(attributes, graph.marked):
            removed.add(number)

    # Points, loads, profiles and the like exist only for what uses them. They go unless something that stays does.
    _attach_properties_to_owners(graph)
    independent_classes = _subtypes(schema, "IfcRoot") - {"IFCPROPERTYSET"}
    dependents = {number for number, ifc_class in graph.classes.items() if ifc_class not in independent_classes}
    candidates = _reachable(removed, graph.references, within=dependents)
    staying = graph.classes.keys() - removed - candidates
    still_used = _reachable(staying, graph.references, within=candidates)
    return removed | (candidates - still_used)


def remove_entities(statements: list[str], removed: set[int]) -> list[str]:
    """Return the statements of all other entities, less their references to those that are removed."""
    if not removed:
        return statements
    kept = []
    for statement in statements:
        head = ENTITY_HEAD.match(statement)
        if head is None:
            kept.append(statement)
        elif int(head[1]) not in removed:
            references = map(int, _REFERENCE.findall(statement, head.end()))
            if removed.isdisjoint(references):
                kept.append(statement)
            else:
                kept.append(head[0] + _drop_references(statement[head.end() :], removed))
    return kept


def _scan(statements: list[str]) -> _ReferenceGraph:
    """Read each entity's class and references, and note the relations and the marked objects."""
    graph = _ReferenceGraph()
    for statement in statements:
        head = ENTITY_HEAD.match(statement)
        if head is None:
            continue
        number = int(head[1])
        ifc_class = head[2].upper()
        body = statement[head.end() :]
        bare_body = STRING_OR_COMMENT.sub("", body) if "'" in body or "/" in body else body
        graph.classes[number] = ifc_class
        graph.references[number] = tuple(map(int, _REFERENCE.findall(bare_body)))
        if ifc_class.startswith("IFCREL"):
            graph.relations[number] = bare_body
        elif _is_marked(ifc_class, body):
            graph.marked.add(number)
    return graph


def _is_marked(ifc_class: str, body: str) -> bool:
    """Tell whether an entity is an object or a design property set that ifc2tall wrote."""
    if ifc_class == "IFCPROPERTYSET":
        return DESIGN_SET in body and bool(_IS_DESIGN_SET.match(body))
    return ifc_class.startswith(("IFCSTRUCTURAL", "IFCGROUP")) and MARK in body and bool(_HAS_MARK.match(body))


def _loses_a_side(bare_body: str, removed: set[int]) -> bool:
    """Tell whether a relation that refers to a removed entity loses a single reference or the whole of a list."""
    attributes = bare_body[bare_body.index("(") + 1 :]
    if "(" not in attributes:
        return True
    sides = [_REFERENCE.findall(references) for references in _REFERENCE_LIST.findall(attributes)]
    single_references = _REFERENCE.findall(_REFERENCE_LIST.sub("", attributes))
    sides += [[reference] for reference in single_references]
    return any(removed.issuperset(map(int, side)) for side in sides)


def _attach_properties_to_owners(graph: _ReferenceGraph) -> None:
    """Let each material and profile count as using the properties that describe it."""
    properties_of_owner = defaultdict(list)
    for number, ifc_class in graph.classes.items():
        if ifc_class in _OWNER_POSITIONS and graph.references[number]:
            owner = graph.references[number][_OWNER_POSITIONS[ifc_class]]
            properties_of_owner[owner].append(number)
    for owner, properties in properties_of_owner.items():
        graph.references[owner] = (*graph.references.get(owner, ()), *properties)


def _drop_references(body: str, removed: set[int]) -> str:
    """Return an entity's attributes without its references to removed entities. What is left empty becomes unset."""

    def replacement(match: re.Match[str]) -> str:
        reference_list, single_reference = match.groups()
        if not (reference_list or single_reference):
            return match[0]  # a string or a comment
        remaining = [f"#{number}" for number in _REFERENCE.findall(match[0]) if int(number) not in removed]
        if not remaining:
            return "$"
        return f"({','.join(remaining)})" if reference_list else match[0]

    start = body.index("(") + 1
    return body[:start] + _LIST_OR_REFERENCE.sub(replacement, body[start:])


def _reachable(starts: Iterable[int], references: dict[int, tuple[int, ...]], within: set[int]) -> set[int]:
    """Return the entities that are reached from `starts` by following references only to those `within`."""
    reached: set[int] = set()
    frontier = starts
    while frontier:
        targets = (target for number in frontier for target in references[number])
        frontier = within.intersection(targets) - reached
        reached |= frontier
    return reached


def _subtypes(schema: str, name: str) -> set[str]:
    """Return the names of a class and of all its subtypes, in upper case."""
    entity = ifcopenshell.schema_by_name(schema).declaration_by_name(name).as_entity()
    assert entity is not None
    names = {name.upper()}
    for subtype in entity.subtypes():
        names |= _subtypes(schema, subtype.name())
    return names
