"""Chooses the load cases, combinations and mass of a run: the job's, else the model's, else defaults."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from ifc2tall.analysis.job_check import code_family
from ifc2tall.analysis.loads.exposure import main_axis
from ifc2tall.analysis.loads.model_cases import is_gravity
from ifc2tall.codes.standards import CodeFamily
from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Case, Job, placeholders
from ifc2tall.job.loading import LoadsSpec
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_cases import ModelLoadCase, ModelLoads


@dataclass(frozen=True, slots=True)
class UniformWind:
    """A placeholder wind, whose pressure is the same at every height."""

    pressure: float  # Pa
    direction: float  # in which it blows, in rad from x


AnyCase: TypeAlias = Case | ModelLoadCase | UniformWind


@dataclass(frozen=True, slots=True)
class LoadDefinitions:
    """What the loads of a run are, before they are turned into forces."""

    cases: dict[str, AnyCase]  # by name
    combinations: dict[str, dict[str, float]]  # by name, the factors by case; empty if a code makes them later
    mass: dict[str, float]  # the factors on the cases whose weight is the mass
    placeholders: bool = False  # whether the cases are only placeholders
    unfactored: bool = False  # whether the combinations are the default ones


def choose_loading(arrays: BuildingArrays, job: Job, notes: Notes) -> LoadDefinitions:
    """Choose the cases, the combinations and the mass, and note each default that is taken.

    Raises:
        InputError: The mass names an unknown case, or a case has the name of one that the job's tables make.
    """
    model_loads = arrays.building.loading
    if (job.cases or job.loads) and model_loads.cases:
        names = list_names([case.name for case in model_loads.cases])
        table = "[cases]" if job.cases else "[loads]"
        notes.assume(f"The job's {table} replace all the loads that the model states ({names}).")
        model_loads = ModelLoads()
    defined: dict[str, AnyCase] = {**job.cases} or {case.name: case for case in model_loads.cases}

    family = code_family(job)
    are_placeholders = not (defined or family)
    if family:
        cases = _with_floor_loads(defined, job, family, notes)
    elif defined:
        cases = defined
    else:
        cases = _placeholder_cases(arrays, notes)

    combinations = job.combinations or ({} if family else dict(model_loads.combinations))
    unfactored = not combinations and not family
    if unfactored:
        combinations = _default_combinations(cases, signs="+-" if are_placeholders else "+")
        notes.assume(
            f"The combinations are {list_names(list(combinations), 6)}, without load factors. Set `code` for a "
            "code's, or [combinations] for your own."
        )
    elif combinations:
        _warn_of_unused_cases(defined, combinations, notes)

    mass = model_loads.mass if job.analysis.mass is None else job.analysis.mass
    if mass is None:
        mass = placeholders.MASS if are_placeholders else _default_mass(cases, combinations, job)
        terms = [name if factor == 1 else f"{factor:g} {name}" for name, factor in mass.items()]
        if terms:
            notes.assume(f"The mass is that of {' + '.join(terms)}. Set [analysis] mass to change it.")
    require_known_cases(arrays.building.name, {"the mass": mass}, cases)
    return LoadDefinitions(cases, combinations, mass, placeholders=are_placeholders, unfactored=unfactored)


def _warn_of_unused_cases(
    cases: Collection[str], combinations: Mapping[str, Mapping[str, float]], notes: Notes
) -> None:
    """Warn of the cases that no combination names."""
    used = {name for factors in combinations.values() for name in factors}
    unused = [name for name in cases if name not in used]
    if unused:
        notes.warn("unused-case", f"No combination uses load case {list_names(unused)}. Add it under [combinations].")


def _default_mass(
    cases: Mapping[str, AnyCase], combinations: Mapping[str, Mapping[str, float]], job: Job
) -> dict[str, float]:
    """Return the factors of the mass: every gravity case, with the code's share of those that are variable."""
    family = code_family(job)
    live_share = family.mass_share(job.use) if family and job.use else 1.0
    gravity = [name for name, case in cases.items() if _is_gravity(case)]
    alternatives = _alternative_self_weights(gravity, cases, combinations)
    mass = {}
    for name in gravity:
        factor = live_share if case_kind(cases[name]) == "variable" else 1.0
        if factor and name not in alternatives:
            mass[name] = factor
    return mass


def case_kind(case: AnyCase) -> str:
    """Return "permanent", "variable", "wind" or "earthquake": as the case says, or else from what it holds."""
    if isinstance(case, UniformWind):
        return "wind"
    if isinstance(case, ModelLoadCase):
        return case.kind
    if case.wind or case.earthquake:
        return "wind" if case.wind else "earthquake"
    if case.kind:
        return case.kind
    if (case.storey_force or case.storey_table) and not case.is_gravity:
        return "wind"
    return "permanent" if case.self_weight or case.facade_load else "variable"


def self_weight_factor(case: AnyCase) -> float:
    """Return a case's factor on the self-weight. The vertical part of an earthquake does not count as that."""
    return 0.0 if isinstance(case, UniformWind) or case_kind(case) == "earthquake" else float(case.self_weight)


def _alternative_self_weights(
    gravity: list[str], cases: Mapping[str, AnyCase], combinations: Mapping[str, Mapping[str, float]]
) -> list[str]:
    """Return the cases that repeat the self-weight as an alternative, so that it is not counted twice.

    Such a case is in no combination together with the first case that has the self-weight.
    """
    weighing = [name for name in gravity if self_weight_factor(cases[name]) >= 1]
    if not weighing or not combinations:
        return []
    first, *others = weighing
    with_first = {name for factors in combinations.values() if first in factors for name in factors}
    return [name for name in others if name not in with_first]


def require_known_cases(model: str, users: Mapping[str, Mapping[str, float]], cases: Collection[str]) -> None:
    """Raise InputError if one of the `users`, a combination or the mass, has a factor for an unknown case.

    A job may name the model's cases and a code's, so this cannot be checked as the job is read.
    """
    for user, factors in users.items():
        if unknown := [name for name in factors if name not in cases]:
            raise InputError(
                f"{model}: {user} names {list_names(unknown)}, but there is no such load case. "
                f"Use {', '.join(cases)}, or define [cases] in the job."
            )


def require_free_names(made: Collection[str], taken: Collection[str], table: str) -> None:
    """Raise InputError if a case that a `table` of the job makes would have a name that is already taken."""
    clashes = [name for name in made if name in taken]
    if clashes:
        raise InputError(
            f"The job: {table} makes the load cases {list_names(list(made))}, and there is another "
            f"{list_names(clashes)} already. Give that one another name, or take the table out."
        )


def _is_gravity(case: AnyCase) -> bool:
    """Return whether a case of any type holds weight."""
    if isinstance(case, ModelLoadCase):
        return is_gravity(case)
    return isinstance(case, Case) and case.is_gravity


def _with_floor_loads(defined: dict[str, AnyCase], job: Job, family: CodeFamily, notes: Notes) -> dict[str, AnyCase]:
    """Put a code's cases G and Q first, unless the job or the model has gravity cases and there is no [loads]."""
    if job.loads is None and any(map(_is_gravity, defined.values())):
        return defined
    require_free_names(("G", "Q"), defined, "[loads]" if job.loads else "`use`")
    loads = job.loads or LoadsSpec()
    live = family.live_loads[job.use or ""] if loads.live is None else loads.live
    if loads.live is None:
        notes.assume(
            f"The live load is {live / 1e3:g} kPa, for {job.use} use by {family.live_clause}, on every floor and the "
            "roof, without reduction. Set [loads] live or live_by_storey to change it."
        )
    for key in ("finishes", "partitions", "facade"):
        if key not in loads.model_fields_set:
            size = getattr(loads, key) / 1e3
            added = f"{size:g} kPa is added" if size else "Nothing is added"
            notes.assume(
                f"{added} for {key}, beyond the weight of what is in the model. Set [loads] {key} to change it."
            )
    permanent = Case.model_construct(
        self_weight=True, floor_load=loads.finishes + loads.partitions, facade_load=loads.facade
    )
    variable = Case.model_construct(floor_load=live, storey_loads=loads.live_by_storey)
    return {"G": permanent, "Q": variable, **defined}


def _placeholder_cases(arrays: BuildingArrays, notes: Notes) -> dict[str, AnyCase]:
    """Return the cases for a run that is given no loads: G, Q, and a uniform wind along each main axis."""
    axis = main_axis(arrays)
    degrees = round(math.degrees(axis), 1) + 0.0
    face = "the envelope" if arrays.building.envelope else "each storey's outline"
    notes.assume(
        f"Load case G is self-weight and {placeholders.FINISHES / 1e3:g} kPa of finishes, and Q is an office floor "
        f"load of {placeholders.OFFICE / 1e3:g} kPa. Both are placeholders: set `code`, or define [cases]."
    )
    notes.assume(
        f"Load cases WX and WY are {placeholders.WIND / 1e3:g} kPa on {face}, along the building's "
        f"main axes at {degrees:g}° and {degrees + 90:g}° from x. They are placeholders that follow no wind code: "
        "set `code` and [wind], or define [cases]."
    )
    cases = (
        Case.model_construct(self_weight=True, floor_load=placeholders.FINISHES),
        Case.model_construct(floor_load=placeholders.OFFICE),
        UniformWind(placeholders.WIND, axis),
        UniformWind(placeholders.WIND, axis + math.pi / 2),
    )
    return dict(zip(placeholders.CASES, cases, strict=True))


def _default_combinations(cases: Mapping[str, AnyCase], signs: str) -> dict[str, dict[str, float]]:
    """Return all the gravity cases together, unfactored: alone, and with each lateral case in each of the `signs`."""
    gravity = {name: 1.0 for name, case in cases.items() if _is_gravity(case)}
    lateral = [name for name in cases if name not in gravity]
    stem = "+".join(gravity)
    combinations = {stem: gravity} if gravity else {}
    for name in lateral:
        for sign in signs:
            label = f"{stem}{sign}{name}" if stem else name
            combinations[label] = gravity | {name: 1.0 if sign == "+" else -1.0}
    return combinations
