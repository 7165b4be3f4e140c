"""The last step of an analysis: gather the results, and add the audit, checks, advice, second opinion and design."""

from collections.abc import Sequence
from dataclasses import replace

from ifc2tall.analysis.audit import audit_solution
from ifc2tall.analysis.checks import StoreyResponse, run_checks, storey_responses
from ifc2tall.analysis.checks.result_warnings import check_plausibility
from ifc2tall.analysis.checks.sway_advice import advise
from ifc2tall.analysis.continuum import second_opinion
from ifc2tall.analysis.lateral.spectrum import modal_response, spectrum_results
from ifc2tall.analysis.solve.system import SolvedCombination
from ifc2tall.analysis.steps.prepare import AnalysisPlan
from ifc2tall.analysis.storeys.centre_of_rigidity import rigidity_centres
from ifc2tall.common.geometry import XY
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Job
from ifc2tall.model.results.analysis import Analysis, Combination, Mode, Storey
from ifc2tall.model.results.design import Design
from ifc2tall.model.results.spectrum import Spectrum, superpose


def review(plan: AnalysisPlan, solved: dict[str, SolvedCombination], modes: tuple[Mode, ...], notes: Notes) -> Analysis:
    """Return the finished analysis, from the plan, its solved combinations by name and the natural modes."""
    context, job = plan.context, plan.context.job
    responses = storey_responses(plan.combinations, solved, plan.cases, plan.seismic_cases)
    excitations = {name: seismic.modal for name, seismic in plan.seismic_cases.items() if seismic.modal}
    spectra = tuple(spectrum_results(name, modal, context) for name, modal in excitations.items())
    combinations = _combinations(plan, responses, spectra, notes)
    in_service = plan.stiffnesses.factorized("service")
    _note_settings(job, solved, notes)
    transfers = audit_solution(in_service, plan.self_weight, combinations, notes)
    check_plausibility(context.arrays, combinations, modes, notes)
    checks = run_checks(context, responses, notes)
    rigidity = rigidity_centres(context.centres, in_service.solution.floor_flexibility())
    analysis = Analysis(
        arrays=context.arrays,
        storeys=storey_results(plan, rigidity),
        cases=tuple(plan.cases.values()),
        combinations=combinations,
        modes=modes,
        assumptions=(),
        warnings=(),
        bracings=context.bracings,
        core_storeys=context.cores.storeys,
        advice=advise(context, responses, checks),
        placeholders=plan.placeholders,
        checks=checks,
        spectra=spectra,
        code=plan.code,
        audit=tuple(notes.audit),
        transfers=transfers,
        unread=dict(notes.unread),
    )
    # The second opinion is of one stiffness, that of the periods.
    comparable = tuple(
        combination
        for combination in combinations
        if combination.stiffness == in_service.stiffness and combination.spectral is None
    )
    continuum = second_opinion(
        replace(analysis, combinations=comparable),
        job,
        notes,
        arrays=context.arrays,
        structure=in_service.structure,
        weights=plan.weights,
        solution=in_service.solution,
    )
    analysis = replace(analysis, continuum=continuum, design=_design(analysis, job, notes))
    return replace(analysis, assumptions=tuple(notes.assumptions), warnings=tuple(notes.warnings))


def _design(analysis: Analysis, job: Job, notes: Notes) -> Design | None:
    """Design the members, if the job asks for it. The design code is imported only then."""
    if job.design is None:
        return None
    from ifc2tall.analysis.design import design_members

    return design_members(analysis, job, notes)


def _combinations(
    plan: AnalysisPlan, responses: Sequence[StoreyResponse], spectra: Sequence[Spectrum], notes: Notes
) -> tuple[Combination, ...]:
    """Return the results of each combination, with the unsigned part that its response spectra add."""
    spectral_responses = {}
    for name, seismic in plan.seismic_cases.items():
        if seismic.modal:
            spectral_responses[name] = modal_response(seismic.modal, plan.context)
    base_forces = {spectrum.case: spectrum.base for spectrum in spectra}

    combinations = []
    max_amplifier = 0.0
    for response in responses:
        spec = response.spec
        combination = replace(response.solved.combination, factors=spec.factors, limit_state=spec.state)
        terms = [term for term in response.seismic_terms if term.seismic.modal]
        if terms:
            amplifier = float(response.amplifiers.max(initial=1.0))
            max_amplifier = max(max_amplifier, amplifier)
            scales = [(amplifier * abs(term.factor), term.case.name) for term in terms]
            spectral = superpose([(scale, spectral_responses[name]) for scale, name in scales])
            base = superpose([(scale, base_forces[name]) for scale, name in scales])
            combination = replace(combination, spectral=spectral, spectral_base=base, gamma_z=None)
        combinations.append(combination)

    if max_amplifier:
        words = "not amplified"
        if max_amplifier > 1:
            words = f"multiplied by up to {max_amplifier:.3f}, the 1/(1 − θ) of the worst storey"
        notes.assume(f"Combinations with a spectrum are solved in first order, and the spectrum's results are {words}.")
    return tuple(combinations)


def storey_results(plan: AnalysisPlan, rigidity: Sequence[XY | None]) -> tuple[Storey, ...]:
    """Return each storey's centre of mass, weight and height, with its centre of `rigidity`."""
    tree = plan.context.tree
    storeys = []
    for floor, (x, y) in enumerate(plan.weights.centres.tolist()):
        below = int(tree.below[floor])
        storey = Storey(
            centre=(x, y),
            weight=float(plan.weights.floors[floor]),
            below=below if below >= 0 else None,
            height=float(tree.heights[floor]),
            rigidity_centre=rigidity[floor],
        )
        storeys.append(storey)
    return tuple(storeys)


def _note_settings(job: Job, solved: dict[str, SolvedCombination], notes: Notes) -> None:
    """Note which second-order effects were included, where the job left that open."""
    if "p_delta" not in job.analysis.model_fields_set:
        notes.assume("Each combination is solved in first order and with P-Δ. Set [analysis] p_delta to change it.")
    if job.analysis.member_curvature == "auto":
        curved = [name for name, combination in solved.items() if combination.result.member_curvature]
        notes.assume(
            f"P-δ within members is included in {list_names(curved)}, where some member has L·√(N/EI) above 1. "
            "Set [analysis] member_curvature to change it."
            if curved
            else "P-δ within members is left out, as no member has L·√(N/EI) above 1. The critical load factor can "
            "then be up to a fifth too high: set [analysis] member_curvature = true to include it."
        )
