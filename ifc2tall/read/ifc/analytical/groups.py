"""Load cases and combinations, from load groups however they are nested."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ifc2tall.common.geometry import XYZ, ZERO
from ifc2tall.model.source.analytical import AnalyticalLoadCase, ScaledAction
from ifc2tall.model.source.analytical_geometry import xyz
from ifc2tall.read import limits
from ifc2tall.read.ifc.analytical.actions import ActionReader
from ifc2tall.read.ifc.analytical.context import mark_of, name_of, number
from ifc2tall.read.ifc.parse.entities import Entity, attributes, descend, instances, members, nesting_error

UNGROUPED = "Ungrouped loads"
_MOST_SHAKING = 0.9  # of gravity: an earthquake case with more than that downwards holds the weight itself
_KINDS = {
    "DEAD_LOAD_G": "permanent",
    "COMPLETION_G1": "permanent",
    "LIVE_LOAD_Q": "imposed",
    "WIND_W": "wind",
    "EARTHQUAKE_E": "earthquake",
    "PERMANENT_G": "permanent",
}


class Groups:
    def __init__(self, actions: ActionReader, *, is_own: bool) -> None:
        self._actions, self._context, self._is_own = actions, actions.context, is_own
        file = self._context.source.file
        self._groups = [one for one in instances(file, "IfcStructuralLoadGroup") if bool(mark_of(one)) == is_own]
        self._contents: dict[int, list[tuple[float, Entity]]] = defaultdict(list)
        self._holders: dict[int, list[Entity]] = defaultdict(list)
        self._steps = 0
        for relation in instances(file, "IfcRelAssignsToGroup"):
            factor = number(relation.get_argument(7)) if len(relation) > 7 else None
            for group in (one for one in members(relation.get_argument(6)) if one.is_a("IfcStructuralLoadGroup")):
                for one in members(relation.get_argument(4)):
                    self._contents[group.id()].append((1.0 if factor is None else factor, one))
                    self._holders[one.id()].append(group)

    def read(self) -> tuple[tuple[AnalyticalLoadCase, ...], tuple[tuple[str, dict[str, float]], ...]]:
        cases: dict[int, AnalyticalLoadCase] = {}
        taken: set[str] = set()
        for group in filter(self._is_case, self._groups):
            within = [(factor * _coefficient(group), one) for factor, one in self._within(group, ())]
            mine = [(factor, one) for factor, one in within if not self._actions.is_foreign(one)]
            if mine or not within:
                name = _unique(name_of(group) or f"Case {len(cases) + 1}", taken)
                kind, weight = self._kind(group), self._self_weight(group, is_empty=not within)
                weighs = weight[2] < -_MOST_SHAKING if kind == "earthquake" else bool(weight[2])
                cases[group.id()] = AnalyticalLoadCase(name, "permanent" if weighs else kind, weight, self._loads(mine))
        combinations = self._combinations(cases)
        return (*cases.values(), *self._ungrouped(taken)), combinations

    def _is_case(self, group: Entity) -> bool:
        """A load case, or a group of actions that is part of none."""
        if _type(group) == "LOAD_CASE":
            return True
        in_case = any(_type(holder) in ("LOAD_CASE", "LOAD_GROUP") for holder in self._holders[group.id()])
        return not in_case and any(one.is_a("IfcStructuralAction") for _, one in self._contents[group.id()])

    def _within(self, group: Entity, trail: tuple[int, ...]) -> Iterator[tuple[float, Entity]]:
        trail = self._deeper(trail, group)
        for factor, one in self._contents[group.id()]:
            if one.is_a("IfcStructuralAction"):
                yield factor, one
            elif one.is_a("IfcStructuralLoadGroup") and _type(group) != "LOAD_COMBINATION":
                yield from ((factor * _coefficient(one) * inner, action) for inner, action in self._within(one, trail))

    def _deeper(self, trail: tuple[int, ...], group: Entity) -> tuple[int, ...]:
        self._steps += 1
        if self._steps > limits.MOST_ELEMENTS:  # groups that each hold the next twice
            raise nesting_error(group, self._context.source.name, len(trail))
        return descend(trail, group, self._context.source.name)

    def _loads(self, actions: list[tuple[float, Entity]]) -> tuple[ScaledAction, ...]:
        return tuple((factor, load) for factor, action in actions for load in self._actions.of(action))

    def _ungrouped(self, taken: set[str]) -> list[AnalyticalLoadCase]:
        loose = [
            (1.0, one)
            for one in instances(self._context.source.file, "IfcStructuralAction")
            if not self._holders[one.id()] and bool(mark_of(one)) == self._is_own and not self._actions.is_foreign(one)
        ]
        if not loose:
            return []
        self._context.notes.assume(f'The loads that belong to no load case make up the case "{UNGROUPED}".')
        return [AnalyticalLoadCase(_unique(UNGROUPED, taken), "other", ZERO, self._loads(loose))]

    def _kind(self, group: Entity) -> str:
        holders = [holder for holder in self._holders[group.id()] if _type(holder) == "LOAD_GROUP"]
        words = [one.get_argument(position) for one in (group, *holders) for position in (7, 6)]
        return next((_KINDS[word] for word in words if word in _KINDS), "other")

    def _self_weight(self, group: Entity, *, is_empty: bool) -> XYZ:
        if given := attributes(group).get("SelfWeightCoefficients"):
            return xyz(
                np.array([number(value) or 0.0 for value in (*given, 0, 0)[:3]]) @ self._context.topology.global_axes
            )
        if is_empty and group.get_argument(7) == "DEAD_LOAD_G":  # IFC2X3 has no other way to say it
            self._context.notes.assume(f'The dead load case "{name_of(group)}" is empty, and is taken as self-weight.')
            return 0.0, 0.0, -1.0
        return ZERO

    def _combinations(self, cases: dict[int, AnalyticalLoadCase]) -> tuple[tuple[str, dict[str, float]], ...]:
        found: dict[str, dict[str, float]] = {}
        taken: set[str] = set()
        for group in (group for group in self._groups if _type(group) == "LOAD_COMBINATION"):
            factors: dict[str, float] = defaultdict(float)
            for factor, case in self._cases_in(group, cases, ()):
                factors[case.name] += factor
            used = {name: round(factor, 12) for name, factor in factors.items() if factor}
            if not used:
                text = "The file does not say which load cases make up the combinations {}, so they are left out."
                self._context.remark("empty-combination", f"{text} Give them in the job's [combinations].", group)
            elif found.get(name_of(group)) != used:  # a file with results repeats one for each order of theory
                found[_unique(name_of(group) or f"Combination {len(found) + 1}", taken)] = used
        return tuple(found.items())

    def _cases_in(
        self, group: Entity, cases: dict[int, AnalyticalLoadCase], trail: tuple[int, ...]
    ) -> Iterator[tuple[float, AnalyticalLoadCase]]:
        if group.id() in cases:  # whose coefficient is in its loads already
            yield 1.0, cases[group.id()]
            if _type(group) != "LOAD_COMBINATION":
                return
        trail = self._deeper(trail, group)
        for factor, one in self._contents[group.id()]:
            for inner, case in self._cases_in(one, cases, trail) if one.is_a("IfcStructuralLoadGroup") else ():
                yield _coefficient(group) * factor * inner, case


def _type(group: Entity) -> str:
    kind = group.get_argument(5)
    return "LOAD_CASE" if group.is_a() == "IfcStructuralLoadCase" and kind != "LOAD_COMBINATION" else str(kind)


def _coefficient(group: Entity) -> float:
    """Programs write zero for none, except in a group that is there for its factor alone."""
    value = number(group.get_argument(8))
    return value if value is not None and (value or _type(group) == "LOAD_COMBINATION_GROUP") else 1.0


def _unique(name: str, taken: set[str]) -> str:
    free = next(one for n in range(len(taken) + 1) if (one := f"{name} ({n + 1})" if n else name) not in taken)
    taken.add(free)
    return free
