"""The second step of an analysis: make the standards' lateral load cases, and plan the combinations."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from ifc2tall.analysis.job_check import check_job, code_family
from ifc2tall.analysis.lateral import earthquake, wind
from ifc2tall.analysis.lateral.actions import LateralAction, SeismicCase
from ifc2tall.analysis.lateral.building_dynamics import BuildingDynamics, main_material
from ifc2tall.analysis.lateral.combinations import CombinationSpec, code_combinations, listed_combinations
from ifc2tall.analysis.lateral.imperfection import Imperfection
from ifc2tall.analysis.loads.mass import LumpedWeights
from ifc2tall.analysis.loads.selection import require_free_names, require_known_cases
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.analysis.solve.stiffness_sets import StiffnessSets
from ifc2tall.analysis.steps.load import LoadedBuilding
from ifc2tall.codes.standards import CodeFamily
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.job import Job
from ifc2tall.job.site import WindSpec
from ifc2tall.model.load_arrays import LoadCaseArrays


@dataclass(frozen=True, slots=True, eq=False)
class AnalysisPlan:
    """All that is to be solved: the load cases, their combinations, and the stiffness that each one takes."""

    context: AnalysisContext
    weights: LumpedWeights  # the mass, as weights
    self_weight: LoadCaseArrays  # alone, for the audit
    stiffnesses: StiffnessSets
    cases: dict[str, LoadCaseArrays]  # by name
    seismic_cases: dict[str, SeismicCase]  # by load case, for those that come from a standard's earthquake
    combinations: list[CombinationSpec]
    placeholders: bool  # whether the loads are only placeholders
    code: str | None  # the name of the family of standards


def prepare(loaded: LoadedBuilding, notes: Notes) -> AnalysisPlan:
    """Complete the load cases and list the combinations.

    Nothing is solved, but for the modes that a standard's wind or earthquake needs.

    Raises:
        InputError: A site's keys are missing, or a combination names an unknown case.
        UnstableError: The modes are needed, and the structure is a mechanism.
    """
    context = loaded.context
    job = context.job
    family = code_family(job)
    stiffnesses = StiffnessSets(context, loaded.weights, notes)
    cases = {case.name: case for case in loaded.cases}

    actions = list(_lateral_actions(job, cases, stiffnesses, loaded.weights, notes))
    if family and not (actions or job.cases or job.combinations):
        check_job(job.model_copy(update={"wind": WindSpec()}))  # names the keys of the site, which are missing
    seismic_cases: dict[str, SeismicCase] = {}
    for action in actions:
        cases |= {case.name: case for case in action.cases}
        seismic_cases |= action.seismic_cases

    if family and not loaded.loading.combinations:
        combinations, imperfection_cases = _code_combinations(context, family, cases, actions, notes)
        cases |= {case.name: case for case in imperfection_cases}
    else:
        combinations = _listed_combinations(loaded, cases, actions, notes)
    return AnalysisPlan(
        context=context,
        weights=loaded.weights,
        self_weight=loaded.self_weight,
        stiffnesses=stiffnesses,
        cases=cases,
        seismic_cases=seismic_cases,
        combinations=combinations,
        placeholders=loaded.loading.placeholders,
        code=family.name if family else None,
    )


def _lateral_actions(
    job: Job, cases: dict[str, LoadCaseArrays], stiffnesses: StiffnessSets, weights: LumpedWeights, notes: Notes
) -> Iterator[LateralAction]:
    """Yield the winds and earthquakes: first those that are given as forces, then those that follow a standard."""

    @cache
    def dynamics(purpose: str) -> BuildingDynamics:
        return BuildingDynamics(stiffnesses.factorized(purpose), weights)

    by_standard = []
    if job.wind:
        require_free_names(wind.CASES, cases, "[wind]")
        by_standard.append(wind.site_wind(job.wind, dynamics("service"), notes))
    if job.earthquake:
        require_free_names(earthquake.CASES, cases, "[earthquake]")
        by_standard.append(earthquake.site_earthquake(job.earthquake, dynamics("earthquake"), notes))
    for name, case in cases.items():
        spec = job.cases.get(name)
        if spec and spec.wind:
            by_standard.append(wind.case_wind(name, spec.wind, dynamics("service"), notes))
        elif spec and spec.earthquake:
            by_standard.append(earthquake.case_earthquake(name, spec.earthquake, dynamics("earthquake"), notes))
        elif case.kind in ("wind", "earthquake"):
            signs = (1.0,) if case.kind == "wind" else (1.0, -1.0)
            yield LateralAction(case.kind, (case,), tuple({name: sign} for sign in signs))
    for action in by_standard:
        for case in action.cases:
            notes.assume(f"Load case {case.name} is {case.source}.")
        yield action


def _listed_combinations(
    loaded: LoadedBuilding, cases: dict[str, LoadCaseArrays], actions: list[LateralAction], notes: Notes
) -> list[CombinationSpec]:
    """Plan the combinations that are not a code's, and warn of a standard's action that none of them uses."""
    context, loading = loaded.context, loaded.loading
    users = {f'combination "{name}"': factors for name, factors in loading.combinations.items()}
    require_known_cases(context.arrays.building.name, users, cases)
    combinations = listed_combinations(loading.combinations, context.job.checks, unfactored=loading.unfactored)
    used = {name for factors in loading.combinations.values() for name in factors}
    for action in actions:
        names = [case.name for case in action.cases]
        if len(names) > 1 and used.isdisjoint(names):
            notes.warn(
                "unused-case", f"No combination uses the {action.kind}. Add {list_names(names)} to [combinations]."
            )
    return combinations


def _code_combinations(
    context: AnalysisContext,
    family: CodeFamily,
    cases: dict[str, LoadCaseArrays],
    actions: list[LateralAction],
    notes: Notes,
) -> tuple[list[CombinationSpec], list[LoadCaseArrays]]:
    """Return a code's combinations and the imperfection's load cases that they use, and note what was assumed."""
    imperfection = Imperfection(context, family, cases)
    rules = family.rules(context.job.use or "")
    combinations = code_combinations(rules, cases, actions, imperfection, family.notional)
    used = {name for spec in combinations for name in spec.factors}
    imperfection_cases = [case for case in imperfection.cases if case.name in used]
    require_free_names([case.name for case in imperfection_cases], cases, "the imperfection")

    kinds = {}
    for kind in ("permanent", "variable"):
        kinds[kind] = [name for name, case in cases.items() if case.kind == kind]
    roles = " and ".join(f"{list_names(names)} as {kind}" for kind, names in kinds.items() if names)
    notes.assume(f"There are {pluralize(len(combinations), 'combination')}, by {family.rules_clause}, with {roles}.")
    winds = [action for action in actions if action.kind == "wind"]
    one_way = [action.cases[0].name for action in winds if len(action.patterns) == 1]
    if one_way:
        notes.assume(f"The wind of {list_names(one_way)} is not reversed. Give each direction a load case of its own.")
    if imperfection_cases:
        notes.assume(
            f"Ultimate combinations hold the global imperfection of {family.inclination_clause}, at most "
            f"1/{1 / imperfection.inclination:,.0f}. Set [analysis] imperfection to change it."
        )
    elif imperfection.inclination:
        notes.assume(
            f"The global imperfection is left out by {family.inclination_clause}: the wind is much the larger."
        )
    _warn_of_code_misfit(context, family, kinds, bool(winds), notes)
    return combinations, imperfection_cases


def _warn_of_code_misfit(
    context: AnalysisContext, family: CodeFamily, kinds: dict[str, list[str]], has_wind: bool, notes: Notes
) -> None:
    """Warn if a load that the code expects is missing, or if much of the structure is not concrete."""
    if not kinds["permanent"]:
        message = 'No load case is permanent, so nothing weighs. Give one self_weight = true or kind = "permanent".'
        notes.warn("no-permanent-load", message, doubt=True)
    if not kinds["variable"]:
        notes.warn(
            "no-live-load",
            f'No load case is variable, so there is no live load: use = "{context.job.use}" adds none beside other '
            "cases with weight. Add a case with a floor_load, or take yours out and use [loads].",
        )
    if not has_wind:
        notes.warn("no-wind", "The job has no wind, so the sway under wind is not checked. Add the table [wind].")
    if main_material(context.arrays) != "concrete":
        notes.warn(
            "code-for-concrete",
            f"The stiffness, imperfection and limits of {family.name} here are those for concrete, and much of this "
            "structure is steel, which keeps its full stiffness. Set your own limits in [checks].",
        )
