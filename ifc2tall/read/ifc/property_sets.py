"""Finds the few properties of elements that bear on the structure: LoadBearing, the status, the grade and the material.

The search goes from each property up to its objects, since most property sets have none of them.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from ifc2tall.read.ifc.parse.entities import Entity, entities_in, get_argument, text_of, unwrap

T = TypeVar("T")

# The status of an element that the finished building lacks.
DEMOLISHED = "demolished"
TEMPORARY = "temporary"
PROVISION = "provision"  # a proposed opening
_PERMANENT = ""

# Names of properties, in lower case and with letters only. Only whole names match: ReinforcementStrengthClass does not.
GRADE_NAMES = (
    *("strengthclass", "strengthgrade", "structuralgrade", "concretegrade", "concreteclass", "concretestrength"),
    *("concretestrengthclass", "concretequality", "steelgrade", "timbergrade", "materialgrade", "grade"),
    *("festigkeitsklasse", "betonfestigkeitsklasse", "druckfestigkeitsklasse", "betongüte", "stahlgüte", "stahlsorte"),
    *("sterkteklasse", "betonkwaliteit", "staalkwaliteit", "fasthetsklasse", "betongkvalitet", "hållfasthetsklass"),
    *("styrkeklasse", "lujuusluokka", "classederésistance", "classedebéton", "classedeconcreto", "classedoconcreto"),
    *("classederesistência", "classediresistenza", "claseresistente", "klasabetonu", "třídabetonu", "классбетона"),
    *("混凝土强度等级", "混凝土等级", "强度等级", "fck"),
)
_TOPICS = {
    "loadbearing": "load_bearing",
    **dict.fromkeys(("status", "renovationstatus", "umbaustatus", "renovatiestatus", "statut"), "status"),
    **dict.fromkeys(("phase", "phasestatus", "elementstatus", "estado", "stato", "étatderénovation"), "status"),
    **dict.fromkeys(("phasedemolished", "phaseabgebrochen", "phasededémolition", "fasedederribo"), "demolition_phase"),
    **dict.fromkeys(GRADE_NAMES, "grade"),
    **dict.fromkeys(("structuralmaterial", "tragendesmaterial", "matériaustructurel", "结构材质"), "material"),
    **dict.fromkeys(("materialestructural", "materialestrutural", "materialestrutturale", "material"), "material"),
}
_BOOLEANS = {"true": True, "t": True, "yes": True, "1": True, "false": False, "f": False, "no": False, "0": False}
_STATUSES = {
    **dict.fromkeys(("demolish", "demolished", "tobedemolished", "demolition", "abbruch", "teslopen"), DEMOLISHED),
    **dict.fromkeys(("rückbau", "abriss", "abzubrechen", "slopen", "adémolir", "àdémolir", "démolir"), DEMOLISHED),
    **dict.fromkeys(("demoler", "ademoler", "demolir", "ademolir", "dademolire", "rives", "rivas"), DEMOLISHED),
    **dict.fromkeys(("temporary", "temporär", "tijdelijk", "temporaire", "temporário", "temporaneo"), TEMPORARY),
    **dict.fromkeys(("new", "existing", "neubau", "bestand", "nieuw", "bestaand"), _PERMANENT),
}
_NO_PHASE = ("", "none", "no", "false", "na", "keine", "aucun", "aucune", "ninguno", "ninguna")
_VALUE = 2  # the position of NominalValue or EnumerationValues


class StatedProperties(NamedTuple):
    """The properties that the file states, each by the id of the object or type that has it."""

    load_bearing: dict[int, bool]
    status: dict[int, str]  # DEMOLISHED, TEMPORARY, PROVISION, or "" for a permanent one
    grade: dict[int, str]  # as it is written, such as "C30/37"
    material: dict[int, str]  # the name of a material


def stated_properties(file: Any, related_ids: Callable[[Entity], Iterable[int]]) -> StatedProperties:
    """Read the properties of all objects and types. `related_ids` gives the RelatedObjects of a relationship."""
    found: dict[str, list[tuple[Entity, str]]] = defaultdict(list)
    for ifc_class in ("IfcPropertySingleValue", "IfcPropertyEnumeratedValue"):
        for entity in file.by_type(ifc_class):
            name = letters_of(text_of(get_argument(entity, 0)))
            if name in _TOPICS and (text := _value_text(entity)):
                found[_TOPICS[name]].append((entity, f"fck={text}" if name == "fck" else text))

    flags = [(entity, _BOOLEANS[text.lower()]) for entity, text in found["load_bearing"] if text.lower() in _BOOLEANS]
    statuses = [
        (entity, _STATUSES[letters_of(text)]) for entity, text in found["status"] if letters_of(text) in _STATUSES
    ]
    statuses += [
        (entity, DEMOLISHED) for entity, text in found["demolition_phase"] if letters_of(text) not in _NO_PHASE
    ]
    if not any(status for _, status in statuses):
        statuses = []
    status_by_object = _by_object(file, statuses, related_ids)
    for property_set in file.by_type("IfcPropertySet"):
        if get_argument(property_set, 2) == "Pset_ProvisionForVoid":  # Name
            status_by_object.update(dict.fromkeys(_users(file, property_set, related_ids), PROVISION))
    grades = [(entity, text) for entity, text in found["grade"] if re.search(r"\d", text)]
    return StatedProperties(
        load_bearing=_by_object(file, flags, related_ids),
        status=status_by_object,
        grade=_by_object(file, grades, related_ids),
        material=_by_object(file, found["material"], related_ids),
    )


@lru_cache(maxsize=4096)
def letters_of(text: str) -> str:
    """Return only the letters of a text, in lower case."""
    return "".join(filter(str.isalpha, text.lower()))


def _value_text(entity: Entity) -> str:
    """Return the value of a property as text, or "" if it has none or several."""
    values = entities_in(get_argument(entity, _VALUE))
    return str(unwrap(values[0])).strip() if len(values) == 1 else ""


def _by_object(
    file: Any, properties: list[tuple[Entity, T]], related_ids: Callable[[Entity], Iterable[int]]
) -> dict[int, T]:
    """Return the value of some properties by the id of each object that has one. The standard's own sets prevail."""
    sets_and_values = []
    for entity, value in properties:
        for owner in file.get_inverse(entity):
            if owner.is_a("IfcPropertySet"):
                sets_and_values.append((owner, value))
    sets_and_values.sort(key=lambda pair: _precedence(pair[0]))
    values: dict[int, T] = {}
    for property_set, value in sets_and_values:
        values.update(dict.fromkeys(_users(file, property_set, related_ids), value))
    return values


def _users(file: Any, property_set: Entity, related_ids: Callable[[Entity], Iterable[int]]) -> list[int]:
    """Return the ids of the objects and types that have a property set."""
    ids: list[int] = []
    for user in file.get_inverse(property_set):
        if user.is_a("IfcRelDefinesByProperties"):
            ids += related_ids(user)
        else:  # a type, which holds its sets itself
            ids.append(user.id())
    return ids


def _precedence(property_set: Entity) -> tuple[bool, int]:
    """Return a sort key that puts the prevailing property set last."""
    is_standard = text_of(property_set.Name).startswith("Pset_")
    return is_standard, property_set.id()
