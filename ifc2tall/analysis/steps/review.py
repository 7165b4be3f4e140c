"""What is made of a solution: the storeys' results, checks, advice, the second opinion and design."""

from collections.abc import Sequence
from dataclasses import replace

from ifc2tall.analysis.checks import StoreyResponse, run_checks, storey_responses
from ifc2tall.analysis.checks.result_warnings import check_plausibility
from ifc2tall.analysis.checks.sway_advice import advise
from ifc2tall.analysis.continuum import second_opinion
from ifc2tall.analysis.lateral.spectrum import modal_response, spectrum_of
from ifc2tall.analysis.solve.system import SolvedCombination
from ifc2tall.analysis.steps.prepare import AnalysisPlan
from ifc2tall.analysis.storeys.centre_of_rigidity import rigidity_centres
from ifc2tall.common.geometry import XY
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Job
from ifc2tall.model.results.analysis import Analysis, Combination, Mode, Storey
from ifc2tall.model.results.design import Design
from ifc2tall.model.results.spectrum import Spectrum, added


def review(
    prepared: AnalysisPlan, solved: dict[str, SolvedCombination], modes: tuple[Mode, ...], notes: Notes
) -> Analysis:
    setup, job = prepared.setup, prepared.setup.job
    pushes = storey_responses(prepared.combinations, solved, prepared.cases, prepared.quakes)
    spectra = tuple(spectrum_of(name, q.modal, setup) for name, q in prepared.quakes.items() if q.modal)
    combinations = _combinations(prepared, pushes, spectra, notes)
    in_service = prepared.stiffnesses.factored("service")
    _note_settings(job, solved, notes)
    check_plausibility(setup.layout, combinations, modes, notes)
    checks = run_checks(setup, pushes, notes)
    analysis = Analysis(
        arrays=setup.layout,
        storeys=storeys_of(prepared, rigidity_centres(setup.centres, in_service.solution.floor_flexibility())),
        cases=tuple(prepared.cases.values()),
        combinations=combinations,
        modes=modes,
        assumptions=(),
        warnings=(),
        bracings=setup.bracings,
        core_storeys=setup.cores.storeys,
        advice=advise(setup, pushes, checks),
        placeholders=prepared.placeholders,
        checks=checks,
        spectra=spectra,
        code=prepared.code,
    )
    # The second opinion is of one stiffness, that of the periods.
    alike = tuple(c for c in combinations if c.stiffness == in_service.stiffness and c.spectral is None)
    continuum = second_opinion(
        replace(analysis, combinations=alike),
        job,
        notes,
        layout=setup.layout,
        structure=in_service.structure,
        weights=prepared.weights,
        solution=in_service.solution,
    )
    analysis = replace(analysis, continuum=continuum, design=_design(analysis, job, notes))
    return replace(analysis, assumptions=tuple(notes.assumptions), warnings=tuple(notes.warnings))


def _design(analysis: Analysis, job: Job, notes: Notes) -> Design | None:
    if job.design is None:
        return None
    from ifc2tall.analysis.design import design_members

    return design_members(analysis, job, notes)


def _combinations(
    prepared: AnalysisPlan, pushes: Sequence[StoreyResponse], spectra: Sequence[Spectrum], notes: Notes
) -> tuple[Combination, ...]:
    responses = {
        name: modal_response(q.modal, prepared.setup.corners) for name, q in prepared.quakes.items() if q.modal
    }
    bases, combinations, most = {spectrum.case: spectrum.base for spectrum in spectra}, [], 0.0
    for push in pushes:
        combination = replace(push.solved.combination, factors=push.planned.factors, limit_state=push.planned.state)
        if parts := [(abs(factor), case.name) for factor, quake, case in push.quakes if quake.modal]:
            most = max(most, amplifier := float(push.amplifiers.max(initial=1.0)))
            spectral = added([(amplifier * factor, responses[name]) for factor, name in parts])
            base = added([(amplifier * factor, bases[name]) for factor, name in parts])
            combination = replace(combination, spectral=spectral, spectral_base=base, gamma_z=None)
        combinations.append(combination)
    if most:
        words = f"multiplied by up to {most:.3f}, the 1/(1 − θ) of the worst storey" if most > 1 else "not amplified"
        notes.assume(f"Combinations with a spectrum are solved in first order, and the spectrum's results are {words}.")
    return tuple(combinations)


def storeys_of(prepared: AnalysisPlan, rigidity: Sequence[XY | None]) -> tuple[Storey, ...]:
    stack, weights = prepared.setup.stack, prepared.weights
    columns = (values.tolist() for values in (weights.centres, weights.floors, stack.below, stack.heights))
    return tuple(
        Storey((x, y), weight, below if below >= 0 else None, height, centre)
        for (x, y), weight, below, height, centre in zip(*columns, rigidity, strict=True)
    )


def _note_settings(job: Job, solved: dict[str, SolvedCombination], notes: Notes) -> None:
    if "p_delta" not in job.analysis.model_fields_set:
        notes.assume("Each combination is solved in first order and with P-Δ. Set [analysis] p_delta to change it.")
    if job.analysis.member_curvature == "auto":
        curved = [name for name, each in solved.items() if each.result.member_curvature]
        notes.assume(
            f"P-δ within members is included in {list_names(curved)}, where some member has L·√(N/EI) above 1. "
            "Set [analysis] member_curvature to change it."
            if curved
            else "P-δ within members is left out, as no member has L·√(N/EI) above 1. The critical load factor can "
            "then be up to a fifth too high: set [analysis] member_curvature = true to include it."
        )
