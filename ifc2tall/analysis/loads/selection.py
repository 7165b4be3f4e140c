"""The load cases, combinations and mass of a run: the job's, else the model's, else defaults."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from ifc2tall.analysis.job_check import family_of
from ifc2tall.analysis.loads.exposure import main_axis
from ifc2tall.analysis.loads.model_cases import is_gravity
from ifc2tall.codes.standards import Family
from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Case, Job, placeholders
from ifc2tall.job.loading import LoadsSpec
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_cases import ModelLoadCase, ModelLoads


@dataclass(frozen=True, slots=True)
class Wind:
    """A pressure that is the same at every height."""

    pressure: float
    direction: float  # in which it blows, from x


AnyCase: TypeAlias = Case | ModelLoadCase | Wind


@dataclass(frozen=True, slots=True)
class LoadDefinitions:
    cases: dict[str, AnyCase]
    combinations: dict[str, dict[str, float]]  # empty where they are the code's
    mass: dict[str, float]
    placeholders: bool = False
    unfactored: bool = False  # whether the combinations are the default ones


def choose_loading(layout: BuildingArrays, job: Job, notes: Notes) -> LoadDefinitions:
    stated, family = layout.building.loading, family_of(job)
    if (job.cases or job.loads) and stated.cases:
        names = list_names([case.name for case in stated.cases])
        notes.assume(
            f"The job's {'[cases]' if job.cases else '[loads]'} replace all the loads that the model states ({names})."
        )
        stated = ModelLoads()
    given: dict[str, AnyCase] = {**job.cases} or {case.name: case for case in stated.cases}
    cases = _with_floor_loads(given, job, family, notes) if family else given or _placeholder_cases(layout, notes)
    gravity = [name for name, case in cases.items() if _is_gravity(case)]

    combinations = job.combinations or ({} if family else dict(stated.combinations))
    if unfactored := not combinations and not family:
        lateral = [name for name in cases if name not in gravity]
        combinations = _unfactored(gravity, lateral, signs="+" if given else "+-")
        notes.assume(
            f"The combinations are {list_names(list(combinations), 6)}, without load factors. Set `code` for a code's, or "
            "[combinations] for your own."
        )
    elif combinations and (unused := [name for name in given if not any(name in row for row in combinations.values())]):
        notes.warn("unused-case", f"No combination uses load case {list_names(unused)}. Add it under [combinations].")

    mass = stated.mass if job.analysis.mass is None else job.analysis.mass
    if mass is None:
        live = family.mass_share(job.use) if family and job.use else 1.0
        mass = {name: live if kind_of(cases[name]) == "variable" else 1.0 for name in gravity}
        mass |= dict.fromkeys(_alternatives(gravity, cases, combinations), 0.0)
        mass = {name: factor for name, factor in mass.items() if factor} if family or given else placeholders.MASS
        if terms := " + ".join(name if factor == 1 else f"{factor:g} {name}" for name, factor in mass.items()):
            notes.assume(f"The mass is that of {terms}. Set [analysis] mass to change it.")
    require_known_cases(layout.building.name, {"the mass": mass}, cases)
    return LoadDefinitions(cases, combinations, mass, placeholders=not (given or family), unfactored=unfactored)


def kind_of(case: AnyCase) -> str:
    if isinstance(case, Wind):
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


def own_weight(case: AnyCase) -> float:
    """The factor on the self-weight. The vertical part of an earthquake is none."""
    return 0.0 if isinstance(case, Wind) or kind_of(case) == "earthquake" else float(case.self_weight)


def _alternatives(
    gravity: list[str], cases: Mapping[str, AnyCase], combinations: Mapping[str, Mapping[str, float]]
) -> list[str]:
    """The cases that hold the self-weight again, and that no combination adds to the first."""
    weighing = [name for name in gravity if own_weight(cases[name]) >= 1]
    rows = [row for row in combinations.values() if weighing and weighing[0] in row]
    return [name for name in weighing[1:] if combinations and not any(name in row for row in rows)]


def require_known_cases(model: str, users: Mapping[str, Mapping[str, float]], cases: Collection[str]) -> None:
    """A job may name the model's cases and a code's, so this cannot be checked as the job is read."""
    for user, factors in users.items():
        if unknown := [name for name in factors if name not in cases]:
            raise InputError(
                f"{model}: {user} names {list_names(unknown)}, but there is no such load case. "
                f"Use {', '.join(cases)}, or define [cases] in the job."
            )


def require_free_names(made: Collection[str], taken: Collection[str], table: str) -> None:
    if clashes := [name for name in made if name in taken]:
        raise InputError(
            f"The job: {table} makes the load cases {list_names(list(made))}, and there is another {list_names(clashes)} already. "
            "Give that one another name, or take the table out."
        )


def _is_gravity(case: AnyCase) -> bool:
    return is_gravity(case) if isinstance(case, ModelLoadCase) else isinstance(case, Case) and case.is_gravity


def _with_floor_loads(given: dict[str, AnyCase], job: Job, family: Family, notes: Notes) -> dict[str, AnyCase]:
    """G and Q come first, unless the job or the model has gravity cases of its own and there is no [loads]."""
    if job.loads is None and any(map(_is_gravity, given.values())):
        return given
    require_free_names(("G", "Q"), given, "[loads]" if job.loads else "`use`")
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
    return {"G": permanent, "Q": Case.model_construct(floor_load=live, storey_loads=loads.live_by_storey), **given}


def _placeholder_cases(layout: BuildingArrays, notes: Notes) -> dict[str, AnyCase]:
    axis = main_axis(layout)
    degrees = round(math.degrees(axis), 1) + 0.0
    notes.assume(
        f"Load case G is self-weight and {placeholders.FINISHES / 1e3:g} kPa of finishes, and Q is an office floor "
        f"load of {placeholders.OFFICE / 1e3:g} kPa. Both are placeholders: set `code`, or define [cases]."
    )
    notes.assume(
        f"Load cases WX and WY are {placeholders.WIND / 1e3:g} kPa on each storey's outline, along the building's "
        f"main axes at {degrees:g}° and {degrees + 90:g}° from x. They are placeholders that follow no wind code: "
        "set `code` and [wind], or define [cases]."
    )
    cases = (
        Case.model_construct(self_weight=True, floor_load=placeholders.FINISHES),
        Case.model_construct(floor_load=placeholders.OFFICE),
        Wind(placeholders.WIND, axis),
        Wind(placeholders.WIND, axis + math.pi / 2),
    )
    return dict(zip(placeholders.CASES, cases, strict=True))


def _unfactored(gravity: list[str], lateral: list[str], signs: str) -> dict[str, dict[str, float]]:
    """All the gravity cases together, alone and with each lateral case."""
    stem, weight = "+".join(gravity), dict.fromkeys(gravity, 1.0)
    combinations = {stem: weight} if gravity else {}
    for name in lateral:
        for sign in signs:
            combinations[f"{stem}{sign}{name}" if stem else name] = weight | {name: float(f"{sign}1")}
    return combinations
