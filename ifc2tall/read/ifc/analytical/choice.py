"""Choose among a file's analysis models, and judge whether the chosen one is a better source than the solids."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from ifc2tall.common.geometry import Floats
from ifc2tall.common.wording import pluralize
from ifc2tall.model.source.analytical import AnalyticalModel, CurveMember, SurfaceMember
from ifc2tall.model.source.analytical_geometry import area_vector
from ifc2tall.read.ifc.analytical.context import label_of, mark_of
from ifc2tall.read.ifc.parse.entities import Entity, entities_in, instances

_MAX_FAULTY_RATIO = 0.1  # of the members; with more, the building elements are the better source
_MIN_CURVES_PER_ELEMENT = 0.5  # for each column and beam; with fewer, the analysis model is only a part
_MIN_ELEMENTS_PER_MEMBER = 0.25  # with fewer, the solids are only a part


@dataclass(frozen=True, slots=True, eq=False)
class CandidateModel:
    """An IfcStructuralAnalysisModel with its items, before they are read."""

    model: Entity | None  # None: the file has structural members, but no model that groups them
    items: list[Entity]  # its members and connections
    is_own: bool  # written by ifc2tall
    other_models: tuple[str, ...] = ()  # the names of the other models that have members

    @property
    def members(self) -> list[Entity]:
        """The items that are curve or surface members."""
        return [item for item in self.items if item.is_a("IfcStructuralMember")]


def choose_model(file: Any) -> CandidateModel | None:
    """Return the model with most members, or None if none has any. One that ifc2tall wrote is the last choice."""
    candidates = [candidate for candidate in _candidates(file) if candidate.members]
    if not candidates:
        return None
    best = max(candidates, key=_preference)
    other_models = [
        label_of(other.model) for other in candidates if other is not best and other.model and not other.is_own
    ]
    return replace(best, other_models=tuple(other_models))


def _preference(candidate: CandidateModel) -> tuple[bool, int, bool]:
    """Return the key by which the best candidate is the greatest."""
    return not candidate.is_own, len(candidate.members), candidate.model is not None


def _candidates(file: Any) -> list[CandidateModel]:
    """Return a candidate for the items in no model, and one for each model. Those of other programs get them too."""
    models = instances(file, "IfcStructuralAnalysisModel")
    items = instances(file, "IfcStructuralItem")
    ids_by_model: dict[int, set[int]] = {model.id(): set() for model in models}
    for relation in instances(file, "IfcRelAssignsToGroup") if models else ():
        for group in entities_in(relation.get_argument(6)):  # RelatingGroup
            if group.id() in ids_by_model:
                related = entities_in(relation.get_argument(4))  # RelatedObjects
                ids_by_model[group.id()].update(entity.id() for entity in related)
    grouped_ids = set().union(*ids_by_model.values())
    ungrouped = [item for item in items if item.id() not in grouped_ids and not mark_of(item)]
    ungrouped_ids = {item.id() for item in ungrouped}

    candidates = [CandidateModel(None, ungrouped, is_own=False)]
    for model in models:
        is_own = bool(mark_of(model))
        ids = ids_by_model[model.id()]
        if not is_own:
            ids = ids | ungrouped_ids
        candidates.append(CandidateModel(model, [item for item in items if item.id() in ids], is_own))
    return candidates


def count_building_elements(file: Any) -> Counter[str]:
    """Count the columns, beams and walls that have a shape, by IFC class. The counter is empty if there is none."""
    counts: Counter[str] = Counter()
    for ifc_class in ("IfcColumn", "IfcBeam", "IfcWall"):
        for element in file.by_type(ifc_class):
            if element.get_argument(6) is not None:  # Representation
                counts[ifc_class] += 1
    return counts


def _is_upright(outline: Floats) -> bool:
    """Return whether a face is nearer to vertical than to level."""
    x, y, z = area_vector(outline)
    return bool(math.hypot(x, y) >= abs(z))


def reason_to_reject(model: AnalyticalModel, element_counts: Counter[str]) -> str | None:
    """Return why the building elements should be analysed instead, as a clause for a message, or else None."""
    faults = Counter(member.element.fault for member in model.members if member.element.fault)
    if faults.total() > _MAX_FAULTY_RATIO * len(model.members):
        commonest, _ = faults.most_common(1)[0]
        fault = commonest.removeprefix("it cannot be read: ")
        return f"{faults.total():,} of its {pluralize(len(model.members), 'member')} cannot be read (of one, {fault})"
    curve_count = sum(isinstance(member, CurveMember) for member in model.members)
    bar_count = element_counts["IfcColumn"] + element_counts["IfcBeam"]
    if curve_count < _MIN_CURVES_PER_ELEMENT * bar_count:
        return f"it has {pluralize(curve_count, 'curve member')} for the file's {bar_count:,} columns and beams"
    thicknesses = [member.thickness for member in model.members if not isinstance(member, CurveMember)]
    if thicknesses and not any(thicknesses) and element_counts["IfcWall"]:
        return "its surfaces have no thickness"
    outlines = [member.loops[0] for member in model.members if isinstance(member, SurfaceMember) and member.loops]
    if not curve_count and not any(map(_is_upright, outlines)):
        return "it has no column, beam or wall"
    is_supported = any(connection.springs for connection in model.connections)
    is_loaded = any(case.actions or any(case.self_weight) for case in model.cases)
    has_all_solids = element_counts.total() >= _MIN_ELEMENTS_PER_MEMBER * len(model.members)
    if has_all_solids and not (is_supported or is_loaded):
        return "it has neither supports nor loads, and so was never analysed"
    return None
