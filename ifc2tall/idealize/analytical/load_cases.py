"""Give the Building the file's load cases, combinations and mass, and warn of what is missing from them."""

from dataclasses import replace

import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.idealize.analytical.assembly import LoadTargets
from ifc2tall.idealize.analytical.loads import LoadCaseBuilder
from ifc2tall.idealize.parts import Context
from ifc2tall.job import Job, placeholders
from ifc2tall.model.building import Building
from ifc2tall.model.load_cases import LineAction, ModelLoadCase, ModelLoads
from ifc2tall.model.source.analytical import AnalyticalLoadCase, AnalyticalModel, SelfWeightLoad

_PERMANENT = "Permanent"  # stands for several permanent cases in the name of a combination
_Combinations = tuple[tuple[str, dict[str, float]], ...]  # the name of each, and its factors by load case


def add_model_loads(building: Building, model: AnalyticalModel, targets: LoadTargets, context: Context) -> Building:
    """Return the building with the file's loads.

    It is returned unchanged if the job has loads of its own, or if all the file's cases are empty.
    """
    job, notes = context.job, context.notes
    loaded = [case for case in model.cases if case.actions or any(case.self_weight)]
    empty_names = [case.name for case in model.cases if case not in loaded]
    if job.cases or job.loads:
        if loaded:
            _note_replaced_loads(model, notes)
        return building
    if not loaded:
        _warn_of_empty_cases(empty_names, set(), notes)
        return building

    alternatives = _alternative_self_weights(model, loaded, building, notes)
    permanent = [case for case in loaded if case.kind == "permanent" and case not in alternatives]
    combinations = model.combinations
    if not (combinations or job.combinations or job.code):
        others = [case for case in loaded if case not in permanent]
        combinations = _unfactored_combinations(permanent, others, notes)
    combined_names = _combined_case_names(job, combinations)
    _warn_of_empty_cases(empty_names, combined_names, notes)

    wanted_names = combined_names.union(job.analysis.mass or ())
    # A code would add up the alternative cases of self-weight.
    wanted_names.update(case.name for case in loaded if not (job.code and case in alternatives))
    builder = LoadCaseBuilder(model, building, targets, context)
    cases = tuple(builder.build(case) for case in model.cases if case.name in wanted_names)
    builder.report()
    if job.code and not job.combinations:
        unclassified_names = {case.name for case in loaded if case.kind == "other"}
        cases = _treat_lateral_as_wind(cases, unclassified_names, notes)
    mass = None
    if not job.code and job.analysis.mass is None:
        mass = _default_mass(permanent, loaded, notes)
    return replace(building, slabs=tuple(builder.placer.slabs), loading=ModelLoads(cases, combinations, mass))


def _note_replaced_loads(model: AnalyticalModel, notes: Notes) -> None:
    """Say that the job's loads replace the file's, and warn if the weight of the slabs is lost with them."""
    notes.assume("The job's loads are used, and none of the file's.")
    if model.is_own:
        notes.warn(
            "lost-weight",
            "The slabs, and all else that is only load, weigh nothing here: this analysis model of ifc2tall's has "
            "their weight in its loads, which the job's replace. Run the model that it was made from, or take "
            "[cases] and [loads] out of the job.",
            doubt=True,
        )


def _combined_case_names(job: Job, file_combinations: _Combinations) -> set[str]:
    """Return the cases named in the job's combinations, or else in the file's unless a code replaces those."""
    if job.combinations:
        return {name for factors in job.combinations.values() for name in factors}
    if job.code:
        return set()
    return {name for _, factors in file_combinations for name in factors}


def _treat_lateral_as_wind(
    cases: tuple[ModelLoadCase, ...], unclassified_names: set[str], notes: Notes
) -> tuple[ModelLoadCase, ...]:
    """Class the lateral cases of unknown kind as wind.

    A code adds up all other variable cases, so that lateral ones from opposite sides would cancel.
    """
    winds = [case.name for case in cases if case.name in unclassified_names and _is_mainly_lateral(case)]
    if winds:
        notes.warn(
            "unclassed-case",
            f"The file does not say what the lateral load of {list_names(winds)} is, so each is combined as a wind. "
            "If it is something else, give your own [combinations].",
        )
    return tuple(replace(case, kind="wind") if case.name in winds else case for case in cases)


def _is_mainly_lateral(case: ModelLoadCase) -> bool:
    """Return whether a case has no self-weight or slab load, and more horizontal than vertical force."""
    if case.self_weight or case.on_slabs:
        return False
    forces = [(*action.force[:2], 0.0) for action in case.on_floors]
    forces += [action.force[:3] for action in case.on_joints]
    for action in case.on_bars:
        if isinstance(action, LineAction):
            forces += action.forces
        else:
            forces.append(action.force[:3])
    along_x, along_y, along_z = np.abs(np.reshape(forces, (-1, 3))).sum(axis=0)
    return bool(along_x + along_y > along_z)


def _alternative_self_weights(
    model: AnalyticalModel, loaded: list[AnalyticalLoadCase], building: Building, notes: Notes
) -> list[AnalyticalLoadCase]:
    """Return the cases of self-weight after the first, unless the file combines them with it. Warn if there is none."""
    self_weights = [case for case in loaded if _has_self_weight(case)]
    if not self_weights:
        if not model.is_own:
            message = (
                "No load case of the file holds self-weight, and none is added. "
                "If it is not among the file's loads, define [cases] in the job."
            )
            notes.warn("no-self-weight", message, doubt=len(building.floors) > 1)
        return []
    first, *later = self_weights
    combined_with_first = {name for _, factors in model.combinations if first.name in factors for name in factors}
    alternatives = [case for case in later if case.name not in combined_with_first]
    if alternatives:
        names = list_names([f'"{case.name}"' for case in alternatives])
        notes.assume(f'Self-weight counts once, as "{first.name}" has it: {names} is not added to that.')
    return alternatives


def _default_mass(
    permanent: list[AnalyticalLoadCase], loaded: list[AnalyticalLoadCase], notes: Notes
) -> dict[str, float]:
    """Return the factors by which cases count as mass: the permanent ones whole, and a part of the imposed ones."""
    mass = {case.name: 1.0 for case in permanent}
    mass |= {case.name: placeholders.MASS["Q"] for case in loaded if case.kind == "imposed"}
    terms = " + ".join(name if factor == 1 else f"{factor:g} {name}" for name, factor in mass.items())
    if terms:
        notes.assume(f"The mass is that of {terms}. Set [analysis] mass to change it.")
    return mass


def _has_self_weight(case: AnalyticalLoadCase) -> bool:
    """Return whether a case holds the weight of members. In an earthquake case, a factor on it is an acceleration."""
    if case.kind == "earthquake":
        return False
    return bool(case.self_weight[2]) or any(isinstance(action, SelfWeightLoad) for _, action in case.actions)


def _warn_of_empty_cases(empty_names: list[str], combined_names: set[str], notes: Notes) -> None:
    """Warn of cases without loads. The results are in doubt if a combination names one."""
    combined = [f'"{name}"' for name in empty_names if name in combined_names]
    if combined:
        message = (
            f"The file has no load in {list_names(combined)}, so the combinations that name these cases lack it. "
            "Programs seldom export the wind and earthquake loads that they generate: set the job's `code` and [wind]."
        )
        notes.warn("empty-case", message, doubt=True)
    unused = [f'"{name}"' for name in empty_names if name not in combined_names]
    if unused:
        notes.warn("empty-case", f"The file has no load in {list_names(unused)}, so these cases are left out.")


def _unfactored_combinations(
    permanent: list[AnalyticalLoadCase], others: list[AnalyticalLoadCase], notes: Notes
) -> _Combinations:
    """Combine the permanent cases, without load factors, alone and with each other case.

    Wind and earthquake go with the imposed loads too, which add to P-Δ. A second case of self-weight is solved alone.
    """
    imposed = [case for case in others if case.kind == "imposed"]
    permanent_names = [case.name for case in permanent]
    can_abbreviate = len(permanent) > 1 and all(case.name != _PERMANENT for case in others)
    prefix = [_PERMANENT] if can_abbreviate else permanent_names
    rows = [(prefix, permanent)] if permanent else []
    for case in others:
        added = [*imposed, case] if case.kind in ("wind", "earthquake") else [case]
        added_names = [added_case.name for added_case in added]
        if _has_self_weight(case):
            rows.append((added_names, added))
        else:
            rows.append((prefix + added_names, permanent + added))
    if permanent:
        solved = f"the permanent loads ({list_names(permanent_names, 6)}) alone and with each other case"
    else:
        solved = "each load case"
    notes.assume(
        f"The file gives no combination. Solved without load factors: {solved}. Set [combinations] for others."
    )
    return tuple(("+".join(words), {case.name: 1.0 for case in cases}) for words, cases in rows)
