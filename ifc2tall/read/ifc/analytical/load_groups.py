"""Read load cases and combinations from IfcStructuralLoadGroups, however these are nested."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ifc2tall.common.geometry import XYZ, ZERO
from ifc2tall.model.source.analytical import AnalyticalLoadCase, ScaledAction
from ifc2tall.model.source.analytical_geometry import xyz
from ifc2tall.read import limits
from ifc2tall.read.ifc.analytical.actions import ActionReader
from ifc2tall.read.ifc.analytical.context import ReadingContext, finite_number, mark_of, name_of
from ifc2tall.read.ifc.parse.entities import Entity, attributes, descend, entities_in, instances, nesting_error

_UNGROUPED = "Ungrouped loads"
_MAX_VERTICAL_SHAKING = 0.9  # of gravity: an earthquake case with more than that downwards holds the weight itself
_CASE_KINDS = {  # by a group's ActionSource or ActionType
    "DEAD_LOAD_G": "permanent",
    "COMPLETION_G1": "permanent",
    "LIVE_LOAD_Q": "imposed",
    "WIND_W": "wind",
    "EARTHQUAKE_E": "earthquake",
    "PERMANENT_G": "permanent",
}
# The positions of a load group's attributes.
_PREDEFINED_TYPE = 5
_ACTION_TYPE = 6
_ACTION_SOURCE = 7
_COEFFICIENT = 8

_NamedFactors = tuple[tuple[str, dict[str, float]], ...]  # each combination's name, and its factors by load case
_Trail = tuple[int, ...]  # the entity numbers of the groups that lead to one, by which a cycle is found


class LoadGroupReader:
    """Reads the groups that ifc2tall wrote if the model is its own, and otherwise all the others."""

    def __init__(self, context: ReadingContext, actions: ActionReader, *, is_own: bool) -> None:
        self._context = context
        self._actions = actions
        self._is_own = is_own
        self._groups = self._instances("IfcStructuralLoadGroup")
        self._children: dict[int, list[tuple[float, Entity]]] = defaultdict(list)  # with the factor on each
        self._parents: dict[int, list[Entity]] = defaultdict(list)
        self._visit_count = 0
        for relation in instances(context.source.file, "IfcRelAssignsToGroup"):
            self._add_assignment(relation)

    def _instances(self, ifc_class: str) -> list[Entity]:
        """Return the entities of a class that have the same author as the model: ifc2tall, or another program."""
        entities = instances(self._context.source.file, ifc_class)
        return [entity for entity in entities if bool(mark_of(entity)) == self._is_own]

    def _add_assignment(self, relation: Entity) -> None:
        """Record what an IfcRelAssignsToGroup puts in a load group."""
        factor = finite_number(relation.get_argument(7)) if len(relation) > 7 else None  # Factor, in a subtype
        for group in entities_in(relation.get_argument(6)):  # RelatingGroup
            if group.is_a("IfcStructuralLoadGroup"):
                for child in entities_in(relation.get_argument(4)):  # RelatedObjects
                    self._children[group.id()].append((1.0 if factor is None else factor, child))
                    self._parents[child.id()].append(group)

    def read(self) -> tuple[tuple[AnalyticalLoadCase, ...], _NamedFactors]:
        """Return the load cases and the combinations, each with a unique name.

        Raises:
            InputError: The groups form a cycle, or are nested too deeply.
        """
        cases: dict[int, AnalyticalLoadCase] = {}
        used_names: set[str] = set()
        for group in filter(self._is_case, self._groups):
            coefficient = _coefficient(group)
            all_actions = [(factor * coefficient, action) for factor, action in self._actions_in(group, ())]
            actions = [pair for pair in all_actions if not self._actions.is_in_other_model(pair[1])]
            if all_actions and not actions:  # a case of another analysis model
                continue
            name = _unique_name(name_of(group) or f"Case {len(cases) + 1}", used_names)
            self_weight = self._self_weight(group, is_empty=not all_actions)
            kind = self._kind(group, self_weight)
            cases[group.id()] = AnalyticalLoadCase(name, kind, self_weight, self._loads(actions))
        combinations = self._combinations(cases)
        return (*cases.values(), *self._ungrouped_case(used_names)), combinations

    def _is_case(self, group: Entity) -> bool:
        """Return whether a group is a load case, or holds actions and is part of no case."""
        if _group_type(group) == "LOAD_CASE":
            return True
        if any(_group_type(parent) in ("LOAD_CASE", "LOAD_GROUP") for parent in self._parents[group.id()]):
            return False
        return any(child.is_a("IfcStructuralAction") for _, child in self._children[group.id()])

    def _actions_in(self, group: Entity, trail: _Trail) -> Iterator[tuple[float, Entity]]:
        """Yield each action in a group or its subgroups, with the product of the factors on the way to it."""
        trail = self._descend(trail, group)
        for factor, child in self._children[group.id()]:
            if child.is_a("IfcStructuralAction"):
                yield factor, child
            elif child.is_a("IfcStructuralLoadGroup") and _group_type(group) != "LOAD_COMBINATION":
                for inner_factor, action in self._actions_in(child, trail):
                    yield factor * _coefficient(child) * inner_factor, action

    def _descend(self, trail: _Trail, group: Entity) -> _Trail:
        """Return the trail with one more group. Raise InputError on a cycle, or if the groups unfold without end."""
        self._visit_count += 1
        if self._visit_count > limits.MAX_ELEMENTS:  # as with groups that each hold the next twice
            raise nesting_error(group, self._context.source.name, len(trail))
        return descend(trail, group, self._context.source.name)

    def _loads(self, actions: list[tuple[float, Entity]]) -> tuple[ScaledAction, ...]:
        """Read actions as loads, each with its action's factor."""
        return tuple((factor, load) for factor, action in actions for load in self._actions.loads_of(action))

    def _ungrouped_case(self, used_names: set[str]) -> list[AnalyticalLoadCase]:
        """Return one case of the actions that are in no group, or no case if there are none."""
        actions = [
            (1.0, action)
            for action in self._instances("IfcStructuralAction")
            if not self._parents[action.id()] and not self._actions.is_in_other_model(action)
        ]
        if not actions:
            return []
        self._context.notes.assume(f'The loads that belong to no load case make up the case "{_UNGROUPED}".')
        return [AnalyticalLoadCase(_unique_name(_UNGROUPED, used_names), "other", ZERO, self._loads(actions))]

    def _kind(self, group: Entity, self_weight: XYZ) -> str:
        """Return a case's kind: "permanent" if it holds self-weight, or else what it or a group above it declares."""
        parents = [parent for parent in self._parents[group.id()] if _group_type(parent) == "LOAD_GROUP"]
        declared = []
        for source in (group, *parents):
            declared += [source.get_argument(_ACTION_SOURCE), source.get_argument(_ACTION_TYPE)]
        kind = next((_CASE_KINDS[word] for word in declared if word in _CASE_KINDS), "other")
        vertical = self_weight[2]
        has_weight = vertical < -_MAX_VERTICAL_SHAKING if kind == "earthquake" else bool(vertical)
        return "permanent" if has_weight else kind

    def _self_weight(self, group: Entity, *, is_empty: bool) -> XYZ:
        """Return a case's factors on the weight, along the world's axes."""
        coefficients = attributes(group).get("SelfWeightCoefficients")
        if coefficients:
            factors = [finite_number(value) or 0.0 for value in (*coefficients, 0, 0)[:3]]
            return xyz(np.array(factors) @ self._context.topology.global_axes)
        if is_empty and group.get_argument(_ACTION_SOURCE) == "DEAD_LOAD_G":  # IFC2X3 has no other way to say it
            self._context.notes.assume(f'The dead load case "{name_of(group)}" is empty, and is taken as self-weight.')
            return 0.0, 0.0, -1.0
        return ZERO

    def _combinations(self, cases: dict[int, AnalyticalLoadCase]) -> _NamedFactors:
        """Return the combinations of the cases, which are given by their groups' entity numbers."""
        combinations: dict[str, dict[str, float]] = {}
        used_names: set[str] = set()
        for group in self._groups:
            if _group_type(group) != "LOAD_COMBINATION":
                continue
            totals: dict[str, float] = defaultdict(float)
            for factor, case in self._cases_in(group, cases, ()):
                totals[case.name] += factor
            factors = {name: round(total, 12) for name, total in totals.items() if total}
            name = name_of(group)
            if not factors:
                text = "The file does not say which load cases make up the combinations {}, so they are left out."
                self._context.flag("empty-combination", f"{text} Give them in the job's [combinations].", group)
            elif combinations.get(name) != factors:  # a file with results repeats one for each order of theory
                unique_name = _unique_name(name or f"Combination {len(combinations) + 1}", used_names)
                combinations[unique_name] = factors
        return tuple(combinations.items())

    def _cases_in(
        self, group: Entity, cases: dict[int, AnalyticalLoadCase], trail: _Trail
    ) -> Iterator[tuple[float, AnalyticalLoadCase]]:
        """Yield each case in a group or its subgroups, with the product of the factors on the way to it."""
        if group.id() in cases:  # whose coefficient is in its loads already
            yield 1.0, cases[group.id()]
            if _group_type(group) != "LOAD_COMBINATION":
                return
        trail = self._descend(trail, group)
        for factor, child in self._children[group.id()]:
            if child.is_a("IfcStructuralLoadGroup"):
                for inner_factor, case in self._cases_in(child, cases, trail):
                    yield _coefficient(group) * factor * inner_factor, case


def _group_type(group: Entity) -> str:
    """Return a group's PredefinedType. An IfcStructuralLoadCase is a case, unless it says that it is a combination."""
    predefined = group.get_argument(_PREDEFINED_TYPE)
    if group.is_a() == "IfcStructuralLoadCase" and predefined != "LOAD_COMBINATION":
        return "LOAD_CASE"
    return str(predefined)


def _coefficient(group: Entity) -> float:
    """Return a group's factor. Programs write zero for none, except in a group that is there for its factor alone."""
    value = finite_number(group.get_argument(_COEFFICIENT))
    if value is None or (value == 0 and _group_type(group) != "LOAD_COMBINATION_GROUP"):
        return 1.0
    return value


def _unique_name(name: str, used_names: set[str]) -> str:
    """Return the name, with " (2)" or a higher number if it is in use, and add it to those in use."""
    unique = name
    number = 1
    while unique in used_names:
        number += 1
        unique = f"{name} ({number})"
    used_names.add(unique)
    return unique
