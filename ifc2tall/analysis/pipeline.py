"""Runs the steps of one analysis in order: load the building, plan and solve the combinations, review the results."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Literal, TypeAlias

import tallsolver
from ifc2tall.analysis.solve.error_messages import append_doubts_to_error, explain_non_convergence
from ifc2tall.analysis.solve.system import SolvedCombination, solve
from ifc2tall.analysis.steps.load import LoadedBuilding, load
from ifc2tall.analysis.steps.prepare import AnalysisPlan, prepare
from ifc2tall.analysis.steps.review import review, storey_results
from ifc2tall.common.errors import UnstableError
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.results.analysis import Analysis
from tallsolver.blas_threads import one_thread

Step: TypeAlias = Literal["load", "solve", "review"]


def analyse_building(
    building: Building, job: Job, notes: Notes, during: Callable[[Step], AbstractContextManager[object]] = nullcontext
) -> Analysis:
    """Load, solve and check a building.

    Args:
        notes: Collects the assumptions and warnings.
        during: Gives a context manager in which each step runs, to time it or to show progress.

    Raises:
        InputError: The job does not fit the building or its standards, or an iteration does not converge.
        UnstableError: The structure is a mechanism, or buckles.
    """
    with one_thread(), explain_non_convergence(building):
        with during("load"):
            loaded = load(building, job, notes)
        with during("solve"):
            plan, solved = _solve_with_fallback(loaded, notes)
            modes = plan.stiffnesses.factorized("service").modes(job.analysis.modes)
        with during("review"):
            return review(plan, solved, modes, notes)


def load_building(building: Building, job: Job, notes: Notes) -> Analysis:
    """Return the building with its load cases and combinations, unsolved, for export to other programs."""
    with explain_non_convergence(building):
        plan = prepare(load(building, job, notes), notes)
    no_rigidity_centres = [None] * len(building.floors)
    return Analysis(
        arrays=plan.context.arrays,
        storeys=storey_results(plan, no_rigidity_centres),
        cases=tuple(plan.cases.values()),
        combinations=(),
        modes=(),
        assumptions=tuple(notes.assumptions),
        warnings=tuple(notes.warnings),
        core_storeys=plan.context.cores.storeys,
        placeholders=plan.placeholders,
        code=plan.code,
        unsolved={spec.name: spec.factors for spec in plan.combinations},
        audit=tuple(notes.audit),
        unread=dict(notes.unread),
    )


def _solve_with_fallback(loaded: LoadedBuilding, notes: Notes) -> tuple[AnalysisPlan, dict[str, SolvedCombination]]:
    """Solve as the job asks, but in first order only if the structure buckles under loads that are only a guess."""
    try:
        return _prepare_and_solve(loaded, notes)
    except UnstableError as error:
        if not (isinstance(error.__cause__, tallsolver.BucklingError) and _may_be_overloaded(loaded)):
            raise
    notes.warn(
        "first-order-only",
        "The results are of first order only: the structure buckles under the placeholder office load, which also "
        "lies on levels without a slab, and these may be light roofs. Give the real loads under [cases].",
        doubt=True,
    )
    job = loaded.context.job
    settings = job.analysis.model_copy(update={"p_delta": False})
    context = replace(loaded.context, job=job.model_copy(update={"analysis": settings}))
    return _prepare_and_solve(replace(loaded, context=context), notes)


def _may_be_overloaded(loaded: LoadedBuilding) -> bool:
    """Return whether placeholder loads lie on a floor without a slab, in a job that does not ask for P-Δ."""
    building = loaded.context.arrays.building
    job = loaded.context.job
    floors_with_slabs = {slab.floor for slab in building.slabs} - {None}
    is_bare = len(floors_with_slabs) < len(building.floors)
    is_guessed = not (job.cases or job.combinations or job.code or building.loading.cases)
    return is_bare and is_guessed and "p_delta" not in job.analysis.model_fields_set


def _prepare_and_solve(loaded: LoadedBuilding, notes: Notes) -> tuple[AnalysisPlan, dict[str, SolvedCombination]]:
    """Plan the combinations and solve them. Return the plan, and the solutions by name."""
    with append_doubts_to_error(notes):
        plan = prepare(loaded, notes)
        return plan, _solve_combinations(plan)


def _solve_combinations(plan: AnalysisPlan) -> dict[str, SolvedCombination]:
    """Solve the static part of every combination, in groups that share a stiffness and an order of analysis.

    A response spectrum's results have no sign and cannot enter P-Δ, so its combinations are solved in first order.
    """
    spectrum_cases = {name for name, seismic in plan.seismic_cases.items() if seismic.modal}
    groups: dict[tuple[str, bool], dict[str, dict[str, float]]] = defaultdict(dict)
    for spec in plan.combinations:
        static = {name: factor for name, factor in spec.factors.items() if name not in spectrum_cases or not factor}
        is_all_static = len(static) == len(spec.factors)
        p_delta = plan.context.job.analysis.p_delta and is_all_static
        groups[spec.stiffness, p_delta][spec.name] = static

    cases = list(plan.cases.values())
    solved: dict[str, SolvedCombination] = {}
    for (purpose, p_delta), combinations in groups.items():
        solved |= solve(plan.stiffnesses.factorized(purpose), cases, combinations, p_delta=p_delta)
    return solved
