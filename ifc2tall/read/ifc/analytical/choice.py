"""Which of a file's views is analysed, and which of its analysis models."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from ifc2tall.common.wording import pluralize
from ifc2tall.model.source.analytical import AnalyticalModel, CurveMember
from ifc2tall.read.ifc.analytical.context import label, mark_of
from ifc2tall.read.ifc.parse.entities import Entity, instances, members

MOST_FAULTY = 0.1  # of the members; with more, the building elements are the better source
LEAST_COVER = 0.5  # curve members for each column and beam, below which the analysis model is only a part


@dataclass(frozen=True, slots=True, eq=False)
class Candidate:
    model: Entity | None  # None: the file has structural members, but no model that groups them
    items: list[Entity]
    is_own: bool
    rivals: tuple[str, ...] = ()  # the names of the other models that have members

    @property
    def members(self) -> list[Entity]:
        return [item for item in self.items if item.is_a("IfcStructuralMember")]


def chosen_model(file: Any) -> Candidate | None:
    """The one with most members; one that ifc2tall wrote only if there is no other. Stray items go with it."""
    models, items = instances(file, "IfcStructuralAnalysisModel"), instances(file, "IfcStructuralItem")
    grouped: dict[int, set[int]] = {model.id(): set() for model in models}
    for relation in instances(file, "IfcRelAssignsToGroup") if models else ():
        for group in members(relation.get_argument(6)):
            if group.id() in grouped:
                grouped[group.id()].update(one.id() for one in members(relation.get_argument(4)))
    placed = set().union(*grouped.values())
    strays = {item.id() for item in items if item.id() not in placed and not mark_of(item)}
    candidates = [Candidate(None, [item for item in items if item.id() in strays], False)]
    for model in models:
        own = grouped[model.id()] | (set() if mark_of(model) else strays)
        candidates.append(Candidate(model, [item for item in items if item.id() in own], bool(mark_of(model))))
    filled = [one for one in candidates if one.members]
    best = max(filled, key=lambda one: (not one.is_own, len(one.members), one.model is not None), default=None)
    rivals = tuple(label(one.model) for one in filled if one is not best and one.model and not one.is_own)
    return best and replace(best, rivals=rivals)


def physical_counts(file: Any) -> Counter[str]:
    """The columns, beams and walls that have a shape."""
    classes = ("IfcColumn", "IfcBeam", "IfcWall")
    return +Counter({name: sum(one.get_argument(6) is not None for one in file.by_type(name)) for name in classes})


def shortcoming(model: AnalyticalModel, physical: Counter[str]) -> str | None:
    """Why the building elements should be analysed instead."""
    faults = Counter(member.element.fault for member in model.members if member.element.fault)
    if faults.total() > MOST_FAULTY * len(model.members):
        fault = faults.most_common(1)[0][0].removeprefix("it cannot be read: ")
        return f"{faults.total():,} of its {pluralize(len(model.members), 'member')} cannot be read (of one, {fault})"
    curves = sum(isinstance(member, CurveMember) for member in model.members)
    bars = physical["IfcColumn"] + physical["IfcBeam"]
    if curves < LEAST_COVER * bars:
        return f"it has {pluralize(curves, 'curve member')} for the file's {bars:,} columns and beams"
    surfaces = [member for member in model.members if not isinstance(member, CurveMember)]
    if surfaces and not any(member.thickness for member in surfaces):
        return "its surfaces have no thickness" if physical["IfcWall"] else None
    return None
