"""Finds the results of an earlier run in a file's statements, however another program has saved it since.

Our objects bear a mark. With them go the relations that lose one of their sides, and then whatever nothing else
in the file uses. All other entities stay, and only forget their references to ours.
"""

import re
from collections import defaultdict
from collections.abc import Iterable

import ifcopenshell

from ifc2tall.model.source.ifc_file import MARK
from ifc2tall.write.ifc.design import DESIGN_SET
from ifc2tall.write.ifc.step import HEAD, PROSE

_REFERENCE = re.compile(r"#(\d+)")
_LIST = re.compile(r"\((\s*#\d+\s*(?:,\s*#\d+\s*)*)\)")
_ATTRIBUTE = rf"(?:{PROSE.pattern}|[^,'])*+,"
_MARKED = re.compile(rf"(?:{_ATTRIBUTE}){{4}}\s*'{MARK}", re.DOTALL)  # ObjectType is the fifth attribute
_DESIGNED = re.compile(rf"(?:{_ATTRIBUTE}){{2}}\s*'{DESIGN_SET}'", re.DOTALL)  # Name is the third attribute
# These name their material or profile last or first, and nothing refers to them: they share its fate.
_DESCRIPTIONS = {
    "IFCMATERIALPROPERTIES": -1,
    "IFCPROFILEPROPERTIES": -1,
    "IFCMECHANICALMATERIALPROPERTIES": 0,
    "IFCGENERALMATERIALPROPERTIES": 0,
}


def earlier_results(statements: list[str], schema: str) -> set[int]:
    """The numbers of the entities that an earlier run added, other than units."""
    classes, references, marked, relations = {}, {}, set(), {}
    for statement in statements:
        if head := HEAD.match(statement):
            number, ifc_class, body = int(head[1]), head[2].upper(), statement[head.end() :]
            bare = PROSE.sub("", body) if "'" in body or "/" in body else body
            classes[number], references[number] = ifc_class, tuple(map(int, _REFERENCE.findall(bare)))
            if ifc_class.startswith("IFCREL"):
                relations[number] = bare
            elif _is_ours(ifc_class, body):
                marked.add(number)
    gone = marked | {
        number
        for number, bare in relations.items()
        if not marked.isdisjoint(references[number]) and _loses_a_side(bare, marked)
    }
    standalone = _subtypes(schema, "IfcRoot") - {"IFCPROPERTYSET"}
    dependents = {number for number, ifc_class in classes.items() if ifc_class not in standalone}
    descriptions = defaultdict(list)
    for number, ifc_class in classes.items():
        if ifc_class in _DESCRIPTIONS and references[number]:
            descriptions[references[number][_DESCRIPTIONS[ifc_class]]].append(number)
    for described, numbers in descriptions.items():
        references[described] = (*references.get(described, ()), *numbers)
    doubtful = _reached(gone, references, dependents)
    return gone | (doubtful - _reached(classes.keys() - gone - doubtful, references, doubtful))


def without(statements: list[str], gone: set[int]) -> list[str]:
    """The statements of all other entities, less their references to those that are gone."""
    if not gone:
        return statements
    kept = []
    for statement in statements:
        head = HEAD.match(statement)
        if head is None:
            kept.append(statement)
        elif int(head[1]) not in gone:
            refers = not gone.isdisjoint(map(int, _REFERENCE.findall(statement, head.end())))
            kept.append(head[0] + _unlinked(statement[head.end() :], gone) if refers else statement)
    return kept


def _is_ours(ifc_class: str, body: str) -> bool:
    if ifc_class == "IFCPROPERTYSET":
        return DESIGN_SET in body and bool(_DESIGNED.match(body))
    return ifc_class.startswith(("IFCSTRUCTURAL", "IFCGROUP")) and MARK in body and bool(_MARKED.match(body))


def _loses_a_side(bare: str, gone: set[int]) -> bool:
    attributes = bare[bare.index("(") + 1 :]
    if "(" not in attributes:
        return True
    sides = [_REFERENCE.findall(side) for side in _LIST.findall(attributes)]
    sides += [[single] for single in _REFERENCE.findall(_LIST.sub("", attributes))]
    return any(gone.issuperset(map(int, side)) for side in sides)


def _unlinked(body: str, gone: set[int]) -> str:
    def remainder(found: re.Match[str]) -> str:
        if not (found[1] or found[2]):
            return found[0]
        left = [f"#{number}" for number in _REFERENCE.findall(found[0]) if int(number) not in gone]
        return "$" if not left else f"({','.join(left)})" if found[1] else found[0]

    start = body.index("(") + 1
    pattern = f"{PROSE.pattern}|{_LIST.pattern}|{_REFERENCE.pattern}"
    return body[:start] + re.sub(pattern, remainder, body[start:], flags=re.DOTALL)


def _reached(starts: Iterable[int], references: dict[int, tuple[int, ...]], within: set[int]) -> set[int]:
    reached: set[int] = set()
    while starts:
        starts = within.intersection(target for start in starts for target in references[start]) - reached
        reached |= starts
    return reached


def _subtypes(schema: str, name: str) -> set[str]:
    entity = ifcopenshell.schema_by_name(schema).declaration_by_name(name).as_entity()
    assert entity is not None
    return {name.upper()}.union(*(_subtypes(schema, subtype.name()) for subtype in entity.subtypes()))
