"""The file's load cases and combinations as the building's own loading, with what is missing from them told."""

from dataclasses import replace

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.idealize.analytical.assembly import Places
from ifc2tall.idealize.analytical.loads import CaseMaker
from ifc2tall.idealize.parts import Context
from ifc2tall.job import placeholders
from ifc2tall.model.building import Building
from ifc2tall.model.load_cases import LineAction, ModelLoadCase, ModelLoads
from ifc2tall.model.source.analytical import AnalyticalLoadCase, AnalyticalModel, OwnWeight

PERMANENT = "Permanent"  # in the names of combinations, for several cases


def with_loading(building: Building, model: AnalyticalModel, places: Places, context: Context) -> Building:
    """A job's own loads replace the file's, and a file whose cases are all empty states none."""
    job, notes = context.job, context.notes
    loaded = [case for case in model.cases if case.actions or any(case.self_weight)]
    if job.cases or job.loads:
        if loaded:
            notes.assume("The job's loads are used, and none of the file's.")
        if loaded and model.is_own:
            notes.warn(
                "lost-weight",
                "The slabs, and all else that is only load, weigh nothing here: this analysis model of ifc2tall's has "
                "their weight in its loads, which the job's replace. Run the model that it was made from, or take "
                "[cases] and [loads] out of the job.",
                doubt=True,
            )
        return building
    if not loaded:
        _warn_of_empty([case.name for case in model.cases], set(), notes)
        return building
    spare = _spare_weights(model, loaded, building, notes)
    permanent = [case for case in loaded if case.kind == "permanent" and case not in spare]
    combinations = model.combinations
    if not (combinations or job.combinations or job.code):
        combinations = _unfactored(permanent, [case for case in loaded if case not in permanent], notes)
    used = {name for _, row in job.combinations.items() or (() if job.code else combinations) for name in row}
    _warn_of_empty([case.name for case in model.cases if case not in loaded], used, notes)
    wanted = used.union(job.analysis.mass or (), (case.name for case in loaded if not (job.code and case in spare)))
    maker = CaseMaker(model, building, places, context)
    cases = tuple(maker.case(case) for case in model.cases if case.name in wanted)
    maker.report()
    if job.code and not job.combinations:
        cases = _with_winds(cases, {case.name for case in loaded if case.kind == "other"}, notes)
    mass = None if job.code or job.analysis.mass is not None else _mass(permanent, loaded, notes)
    return replace(building, slabs=tuple(maker.placer.slabs), loading=ModelLoads(cases, combinations, mass))


def _with_winds(cases: tuple[ModelLoadCase, ...], unclassed: set[str], notes: Notes) -> tuple[ModelLoadCase, ...]:
    """A code adds up all variable cases, in which lateral ones from opposite sides would cancel."""
    winds = [case.name for case in cases if case.name in unclassed and _pushes_sideways(case)]
    if winds:
        notes.warn(
            "unclassed-case",
            f"The file does not say what the lateral load of {list_names(winds)} is, so each is combined as a wind. If it is "
            "something else, give your own [combinations].",
        )
    return tuple(replace(case, kind="wind") if case.name in winds else case for case in cases)


def _pushes_sideways(case: ModelLoadCase) -> bool:
    forces = [(*action.force[:2], 0.0) for action in case.on_floors] + [action.force[:3] for action in case.on_joints]
    forces += [force[:3] for on in case.on_bars for force in (on.forces if isinstance(on, LineAction) else [on.force])]
    sizes = np.abs(np.reshape(forces, (-1, 3))).sum(axis=0)
    return not (case.self_weight or case.on_slabs) and bool(sizes[:2].sum() > sizes[2])


def _spare_weights(
    model: AnalyticalModel, loaded: list[AnalyticalLoadCase], building: Building, notes: Notes
) -> list[AnalyticalLoadCase]:
    """Cases of self-weight after the first are alternatives to it, unless the file combines them with it."""
    weighing = [case for case in loaded if _has_weight(case)]
    if not weighing and not model.is_own:
        message = "No load case of the file holds self-weight, and none is added. If it is not among the file's loads"
        notes.warn("no-self-weight", f"{message}, define [cases] in the job.", doubt=len(building.floors) > 1)
    together = {name for _, row in model.combinations if weighing and weighing[0].name in row for name in row}
    spare = [case for case in weighing[1:] if case.name not in together]
    if spare:
        names = list_names([f'"{case.name}"' for case in spare])
        notes.assume(f'Self-weight counts once, as "{weighing[0].name}" has it: {names} is not added to that.')
    return spare


def _mass(permanent: list[AnalyticalLoadCase], loaded: list[AnalyticalLoadCase], notes: Notes) -> dict[str, float]:
    mass = {case.name: 1.0 for case in permanent}
    mass |= {case.name: placeholders.MASS["Q"] for case in loaded if case.kind == "imposed"}
    if terms := " + ".join(name if factor == 1 else f"{factor:g} {name}" for name, factor in mass.items()):
        notes.assume(f"The mass is that of {terms}. Set [analysis] mass to change it.")
    return mass


def _has_weight(case: AnalyticalLoadCase) -> bool:
    if case.kind == "earthquake":
        return False
    return bool(case.self_weight[2]) or any(isinstance(action, OwnWeight) for _, action in case.actions)


def _warn_of_empty(empty: list[str], used: set[str], notes: Notes) -> None:
    if combined := [f'"{name}"' for name in empty if name in used]:
        message = (
            f"The file has no load in {list_names(combined)}, so the combinations that name these cases lack it. Programs "
            "seldom export the wind and earthquake loads that they generate: set the job's `code` and [wind]."
        )
        notes.warn("empty-case", message, doubt=True)
    if idle := [f'"{name}"' for name in empty if name not in used]:
        notes.warn("empty-case", f"The file has no load in {list_names(idle)}, so these cases are left out.")


def _unfactored(
    permanent: list[AnalyticalLoadCase], others: list[AnalyticalLoadCase], notes: Notes
) -> tuple[tuple[str, dict[str, float]], ...]:
    """Lateral loads go with the imposed ones too, which add to P-Δ. A second case of self-weight is solved alone."""
    imposed = [case for case in others if case.kind == "imposed"]
    names = [case.name for case in permanent]
    stem = names if len(names) < 2 or PERMANENT in (case.name for case in others) else [PERMANENT]
    rows = [(stem, permanent)] if permanent else []
    for case in others:
        added = [*(imposed if case.kind in ("wind", "earthquake") else ()), case]
        own = [one.name for one in added]
        rows.append((own, added) if _has_weight(case) else (stem + own, permanent + added))
    how = (
        f"the permanent loads ({list_names(names, 6)}) alone and with each other case"
        if permanent
        else "each load case"
    )
    notes.assume(f"The file gives no combination. Solved without load factors: {how}. Set [combinations] for others.")
    return tuple(("+".join(words), {case.name: 1.0 for case in cases}) for words, cases in rows)
