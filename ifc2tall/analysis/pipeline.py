"""The steps of one analysis, in order."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Literal, TypeAlias

import tallsolver
from ifc2tall.analysis.solve.error_messages import telling_doubts
from ifc2tall.analysis.solve.system import SolvedCombination, solve
from ifc2tall.analysis.steps.load import LoadedBuilding, load
from ifc2tall.analysis.steps.prepare import AnalysisPlan, prepare
from ifc2tall.analysis.steps.review import review, storeys_of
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
    """Load, solve and check a building. Raises UnstableError if it cannot stand."""
    with one_thread():
        with during("load"):
            loaded = load(building, job, notes)
        with during("solve"):
            prepared, solved = _in_highest_order(loaded, notes)
            modes = prepared.stiffnesses.factored("service").modes(job.analysis.modes)
        with during("review"):
            return review(prepared, solved, modes, notes)


def load_building(building: Building, job: Job, notes: Notes) -> Analysis:
    """The loaded building, with its combinations unsolved."""
    prepared = prepare(load(building, job, notes), notes)
    return Analysis(
        arrays=prepared.setup.layout,
        storeys=storeys_of(prepared, [None] * len(building.floors)),
        cases=tuple(prepared.cases.values()),
        combinations=(),
        modes=(),
        assumptions=tuple(notes.assumptions),
        warnings=tuple(notes.warnings),
        core_storeys=prepared.setup.cores.storeys,
        placeholders=prepared.placeholders,
        code=prepared.code,
        unsolved={planned.name: planned.factors for planned in prepared.combinations},
    )


def _in_highest_order(loaded: LoadedBuilding, notes: Notes) -> tuple[AnalysisPlan, dict[str, SolvedCombination]]:
    """As the job asks, unless the structure buckles under loads that are only a guess."""
    try:
        return _solved(loaded, notes)
    except UnstableError as error:
        if not (isinstance(error.__cause__, tallsolver.BucklingError) and _may_be_overloaded(loaded)):
            raise
    notes.warn(
        "first-order-only",
        "The results are of first order only: the structure buckles under the placeholder office load, which also "
        "lies on levels without a slab, and these may be light roofs. Give the real loads under [cases].",
        doubt=True,
    )
    job = loaded.setup.job
    first_order = job.model_copy(update={"analysis": job.analysis.model_copy(update={"p_delta": False})})
    return _solved(replace(loaded, setup=replace(loaded.setup, job=first_order)), notes)


def _may_be_overloaded(loaded: LoadedBuilding) -> bool:
    """Whether guessed loads lie on a floor without a slab, in a job that does not ask for P-Δ."""
    building, job = loaded.setup.layout.building, loaded.setup.job
    is_bare = len({slab.floor for slab in building.slabs} - {None}) < len(building.floors)
    is_guessed = not (job.cases or job.combinations or job.code or building.loading.cases)
    return is_bare and is_guessed and "p_delta" not in job.analysis.model_fields_set


def _solved(loaded: LoadedBuilding, notes: Notes) -> tuple[AnalysisPlan, dict[str, SolvedCombination]]:
    with telling_doubts(notes):
        prepared = prepare(loaded, notes)
        return prepared, _solve(prepared)


def _solve(prepared: AnalysisPlan) -> dict[str, SolvedCombination]:
    """A spectrum's results have no sign and cannot enter P-Δ, so its combinations are solved in first order."""
    spectra = {name for name, quake in prepared.quakes.items() if quake.modal}
    groups: dict[tuple[str, bool], dict[str, dict[str, float]]] = defaultdict(dict)
    for planned in prepared.combinations:
        static = {name: factor for name, factor in planned.factors.items() if name not in spectra or not factor}
        p_delta = prepared.setup.job.analysis.p_delta and len(static) == len(planned.factors)
        groups[planned.stiffness, p_delta][planned.name] = static
    solved: dict[str, SolvedCombination] = {}
    for (purpose, p_delta), rows in groups.items():
        solved |= solve(prepared.stiffnesses.factored(purpose), list(prepared.cases.values()), rows, p_delta=p_delta)
    return solved
