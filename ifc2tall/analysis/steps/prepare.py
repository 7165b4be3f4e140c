"""What comes before the combinations are solved: the standards' cases, the factors and the stiffnesses."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from ifc2tall.analysis.job_check import check_job, family_of
from ifc2tall.analysis.lateral import earthquake, wind
from ifc2tall.analysis.lateral.actions import LateralAction, SeismicCase
from ifc2tall.analysis.lateral.building_dynamics import BuildingDynamics, main_material
from ifc2tall.analysis.lateral.combinations import CombinationSpec, code_combinations, given_combinations
from ifc2tall.analysis.lateral.imperfection import Imperfection
from ifc2tall.analysis.loads.mass import LumpedWeights
from ifc2tall.analysis.loads.selection import require_free_names, require_known_cases
from ifc2tall.analysis.solve.stiffness_sets import Stiffnesses
from ifc2tall.analysis.solve.system import AnalysisContext
from ifc2tall.analysis.steps.load import LoadedBuilding
from ifc2tall.codes.standards import Family
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.job import Job
from ifc2tall.job.site import WindSpec
from ifc2tall.model.load_arrays import LoadCaseArrays


@dataclass(frozen=True, slots=True, eq=False)
class AnalysisPlan:
    setup: AnalysisContext
    weights: LumpedWeights
    stiffnesses: Stiffnesses
    cases: dict[str, LoadCaseArrays]
    quakes: dict[str, SeismicCase]  # by load case
    combinations: list[CombinationSpec]
    placeholders: bool
    code: str | None


def prepare(loaded: LoadedBuilding, notes: Notes) -> AnalysisPlan:
    """Nothing is solved, but for the modes that a standard's wind or earthquake needs."""
    setup, loading, weights = loaded.setup, loaded.loading, loaded.weights
    job, family = setup.job, family_of(setup.job)
    stiffnesses, cases = Stiffnesses(setup, weights, notes), {case.name: case for case in loaded.cases}
    actions = list(_actions(job, cases, stiffnesses, weights, notes))
    if family and not (actions or job.cases or job.combinations):
        check_job(job.model_copy(update={"wind": WindSpec()}))  # names the keys of the site, which are missing
    cases |= {case.name: case for action in actions for case in action.cases}
    if family and not loading.combinations:
        combinations, leaning = _code_combinations(setup, family, cases, actions, notes)
        cases |= {case.name: case for case in leaning}
    else:
        users = {f'combination "{name}"': factors for name, factors in loading.combinations.items()}
        require_known_cases(setup.layout.building.name, users, cases)
        combinations = given_combinations(loading.combinations, job.checks, unfactored=loading.unfactored)
        for action in actions:
            names = [case.name for case in action.cases]
            if len(names) > 1 and not any(name in factors for factors in users.values() for name in names):
                notes.warn(
                    "unused-case", f"No combination uses the {action.kind}. Add {list_names(names)} to [combinations]."
                )
    quakes = {name: quake for action in actions for name, quake in action.quakes.items()}
    return AnalysisPlan(
        setup, weights, stiffnesses, cases, quakes, combinations, loading.placeholders, family.name if family else None
    )


def _actions(
    job: Job, cases: dict[str, LoadCaseArrays], stiffnesses: Stiffnesses, weights: LumpedWeights, notes: Notes
) -> Iterator[LateralAction]:
    subject = cache(lambda purpose: BuildingDynamics(stiffnesses.factored(purpose), weights))
    by_standard = []
    if job.wind:
        require_free_names(wind.CASES, cases, "[wind]")
        by_standard.append(wind.site_wind(job.wind, subject("service"), notes))
    if job.earthquake:
        require_free_names(earthquake.CASES, cases, "[earthquake]")
        by_standard.append(earthquake.site_earthquake(job.earthquake, subject("earthquake"), notes))
    for name, case in cases.items():
        spec = job.cases.get(name)
        if spec and spec.wind:
            by_standard.append(wind.case_wind(name, spec.wind, subject("service"), notes))
        elif spec and spec.earthquake:
            by_standard.append(earthquake.case_earthquake(name, spec.earthquake, subject("earthquake"), notes))
        elif case.kind in ("wind", "earthquake"):
            signs = (1.0,) if case.kind == "wind" else (1.0, -1.0)
            yield LateralAction(case.kind, (case,), tuple({name: sign} for sign in signs))
    for action in by_standard:
        for case in action.cases:
            notes.assume(f"Load case {case.name} is {case.source}.")
        yield action


def _code_combinations(
    setup: AnalysisContext, family: Family, cases: dict[str, LoadCaseArrays], actions: list[LateralAction], notes: Notes
) -> tuple[list[CombinationSpec], list[LoadCaseArrays]]:
    """Also the cases of the imperfection that they use."""
    imperfection = Imperfection(setup, family, cases)
    combinations = code_combinations(family.rules(setup.job.use or ""), cases, actions, imperfection, family.notional)
    leaning = [case for case in imperfection.cases if any(case.name in each.factors for each in combinations)]
    require_free_names([case.name for case in leaning], cases, "the imperfection")
    kinds = {kind: [name for name, case in cases.items() if case.kind == kind] for kind in ("permanent", "variable")}
    roles = " and ".join(f"{list_names(names)} as {kind}" for kind, names in kinds.items() if names)
    notes.assume(f"There are {pluralize(len(combinations), 'combination')}, by {family.rules_clause}, with {roles}.")
    if one_way := [action.cases[0].name for action in actions if action.kind == "wind" and len(action.patterns) == 1]:
        notes.assume(f"The wind of {list_names(one_way)} is not reversed. Give each direction a load case of its own.")
    if leaning:
        notes.assume(
            f"Ultimate combinations hold the global imperfection of {family.inclination_clause}, at most "
            f"1/{1 / imperfection.inclination:,.0f}. Set [analysis] imperfection to change it."
        )
    elif imperfection.inclination:
        notes.assume(
            f"The global imperfection is left out by {family.inclination_clause}: the wind is much the larger."
        )
    if not kinds["permanent"]:
        message = 'No load case is permanent, so nothing weighs. Give one self_weight = true or kind = "permanent".'
        notes.warn("no-permanent-load", message, doubt=True)
    if not kinds["variable"]:
        notes.warn(
            "no-live-load",
            f'No load case is variable, so there is no live load: use = "{setup.job.use}" adds none beside other cases '
            "with weight. Add a case with a floor_load, or take yours out and use [loads].",
        )
    if not any(action.kind == "wind" for action in actions):
        notes.warn("no-wind", "The job has no wind, so the sway under wind is not checked. Add the table [wind].")
    if main_material(setup.layout) != "concrete":
        notes.warn(
            "code-for-concrete",
            f"The stiffness, imperfection and limits of {family.name} here are those for concrete, and much of this "
            "structure is steel, which keeps its full stiffness. Set your own limits in [checks].",
        )
    return combinations, leaning
