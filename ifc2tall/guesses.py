"""Weighs the guesses of the idealization by their consequence: the largest are solved the other way too.

A guess that moves a period, the sway or the weight much, or decides a check, becomes a doubt with both figures. Any
other becomes an assumption. So a doubt means that the result depends on something that the model does not say.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ifc2tall.common.errors import Ifc2TallError
from ifc2tall.common.notes import Guess, Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.job import Job
from ifc2tall.model.building import Building, Role
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.key_figures import largest_sway

MAX_WEIGHED_GUESSES = 3  # each costs a run
MAX_PERIOD_RATIO = 1.1
MAX_SWAY_RATIO = MAX_PERIOD_RATIO**2  # at one mass, sway goes with the square of the period
MAX_WEIGHT_RATIO = MAX_PERIOD_RATIO**2  # timber and concrete give much the same periods, at unlike weights
MIN_SWAY_TO_HEIGHT = 1 / 10_000  # a twentieth of the usual limit: smaller sways may differ freely
MIN_UNWEIGHED_SHARE = 0.1  # of the structure: a guess about more is a warning even if it was not solved
_COMPARED_MODES = 3
_MAX_PHRASES = 3  # in one message
# The warnings of a structure that could not have been built. They rule out the way that leads to them.
_ABSURD_RESULTS = frozenset({"large-sway", "long-period", "low-critical-load", "first-order-only"})


def guess_steel_joints(building: Building, job: Job, notes: Notes) -> None:
    """Record that steel beams and braces are taken as rigidly joined, unless the job says how they are joined."""
    if job.model.model_fields_set & {"steel_joints", "pinned"}:
        return
    members = [bar for bar in building.bars if bar.material.kind == "steel" and bar.role in (Role.BEAM, Role.BRACE)]
    guids = tuple(dict.fromkeys(guid for bar in members for guid in bar.guids))
    if not guids:
        return
    guess = Guess(
        code="steel-joints",
        taken=f"Steel beams and braces are taken as rigidly joined ({pluralize(len(guids), 'element')})",
        otherwise="they are pinned",
        alternative={"model": {"steel_joints": "pinned"}},
        remedy='Set model.steel_joints to "rigid" or "pinned", or list the pinned members under model.pinned.',
        share=len(members) / (len(building.bars) + len(building.panels)),
        elements=guids,
    )
    notes.guesses.append(guess)


def weigh_guesses(analysis: Analysis, job: Job, notes: Notes, solve: Callable[[Job], Analysis]) -> Analysis:
    """Return the analysis with each of the guesses in `notes` as a doubt, a warning or an assumption.

    Args:
        analysis: The results with the guesses as they were taken.
        job: The job of that analysis.
        notes: Holds the guesses, and receives what is found of them.
        solve: Idealizes and analyses the same model with another job.
    """
    for rank, guess in enumerate(_largest_first(notes.guesses)):
        if rank < MAX_WEIGHED_GUESSES:
            _weigh(guess, analysis, job, notes, solve)
        else:
            _note_unweighed(guess, notes)
    return replace(analysis, assumptions=tuple(notes.assumptions), warnings=tuple(notes.warnings))


def note_unweighed_guesses(notes: Notes) -> None:
    """Tell of the guesses in a model that is not solved, so that their consequence is unknown."""
    for guess in _largest_first(notes.guesses):
        _note_unweighed(guess, notes)


def describe_largest_guess(notes: Notes) -> str:
    """Return a sentence on the largest guess, to follow the message of a structure that cannot stand, or nothing."""
    guesses = _largest_first(notes.guesses)
    return f" This may come from a guess: {guesses[0].taken}. {guesses[0].remedy}" if guesses else ""


def job_with(job: Job, tables: Mapping[str, Any]) -> Job:
    """Return the job with the [model] and [materials] keys of a guess's other way, and without member design.

    GUIDs that are put in one of the model's lists join those that the user has put there.
    """
    patch = Job.model_validate(tables)
    changes = {}
    for key in patch.model.model_fields_set:
        value = getattr(patch.model, key)
        changes[key] = getattr(job.model, key) + value if isinstance(value, tuple) else value
    materials = dict(job.materials)
    for name, spec in patch.materials.items():
        values = {key: getattr(spec, key) for key in spec.model_fields_set}
        materials[name] = materials[name].model_copy(update=values) if name in materials else spec
    model = job.model.model_copy(update=changes)
    return job.model_copy(update={"model": model, "materials": materials, "design": None})


def _largest_first(guesses: list[Guess]) -> list[Guess]:
    """Return the guesses by the share of the structure that they concern."""
    return sorted(guesses, key=lambda guess: (-round(guess.share, 2), guess.code))


def _note_unweighed(guess: Guess, notes: Notes) -> None:
    """Tell of a guess that was not solved the other way."""
    message = f"{guess.taken}. This was not tried the other way. {guess.remedy}"
    if guess.share > MIN_UNWEIGHED_SHARE:
        notes.warn(guess.code, message, guess.elements)
    else:
        notes.assume(message)


def _weigh(guess: Guess, analysis: Analysis, job: Job, notes: Notes, solve: Callable[[Job], Analysis]) -> None:
    """Solve one guess the other way, and record a doubt or an assumption."""
    try:
        other = solve(job_with(job, guess.alternative))
    except Ifc2TallError:
        other = None
    if other is None or (_is_absurd(other) and not _is_absurd(analysis)):
        notes.assume(f"{guess.taken}. If {guess.otherwise}, the building could not stand. {guess.remedy}")
        return
    consequences = _changed_period(analysis, other) + _changed_sway(analysis, other) + _changed_checks(analysis, other)
    consequences += _changed_weight(analysis, other)
    if consequences:
        message = f"{guess.taken}, but if {guess.otherwise}, {list_names(consequences[:_MAX_PHRASES])}. {guess.remedy}"
        notes.warn(guess.code, message, guess.elements, doubt=True)
    else:
        change = max((ratio for ratio, _ in _period_ratios(analysis, other)), default=1.0) - 1
        notes.assume(
            f"{guess.taken}. If {guess.otherwise}, the periods change by up to {change:.0%}, and no check changes its "
            f"result. {guess.remedy}"
        )


def _is_absurd(analysis: Analysis) -> bool:
    """Tell whether the results are those of a structure that nobody would design."""
    return any(warning.code in _ABSURD_RESULTS for warning in analysis.warnings)


def _period_ratios(analysis: Analysis, other: Analysis) -> list[tuple[float, int]]:
    """Return for each of the first modes the ratio of the longer of its two periods to the shorter, and its index."""
    ratios = []
    for index, modes in enumerate(zip(analysis.modes[:_COMPARED_MODES], other.modes, strict=False)):
        shorter, longer = sorted(mode.period for mode in modes)
        ratios.append((longer / shorter, index))
    return ratios


def _changed_period(analysis: Analysis, other: Analysis) -> list[str]:
    """Return a phrase on the first period that differs much, if one does."""
    for ratio, index in _period_ratios(analysis, other):
        if ratio > MAX_PERIOD_RATIO:
            ordinal = ("first", "second", "third")[index]
            taken, otherwise = analysis.modes[index].period, other.modes[index].period
            return [f"the {ordinal} period is {otherwise:.3g} s instead of {taken:.3g} s"]
    return []


def _changed_weight(analysis: Analysis, other: Analysis) -> list[str]:
    """Return a phrase on the building's weight, if it differs much."""
    taken = analysis.weight
    otherwise = other.weight
    if max(taken, otherwise) <= MAX_WEIGHT_RATIO * min(taken, otherwise):
        return []
    return [f"the weight is {otherwise / 1e3:,.0f} kN instead of {taken / 1e3:,.0f} kN"]


def _changed_sway(analysis: Analysis, other: Analysis) -> list[str]:
    """Return a phrase on the largest sway, if it differs much."""
    taken = max(map(largest_sway, analysis.combinations))
    otherwise = max(map(largest_sway, other.combinations))
    smaller, larger = sorted([taken, otherwise])
    height = analysis.arrays.points[:, 2].max() - analysis.arrays.base
    if larger > MAX_SWAY_RATIO * smaller and larger > MIN_SWAY_TO_HEIGHT * height:
        return [f"the largest sway is {1e3 * otherwise:.1f} mm instead of {1e3 * taken:.1f} mm"]
    return []


def _changed_checks(analysis: Analysis, other: Analysis) -> list[str]:
    """Return a phrase on each check that passes one way and fails the other."""
    other_checks = {check.name: check for check in other.checks}
    phrases = []
    for check in analysis.checks:
        other_check = other_checks.get(check.name)
        if other_check and other_check.passed != check.passed:
            outcome = "passes" if other_check.passed else "fails"
            values = f"{check.format_value(other_check.value)} instead of {check.format_value(check.value)}"
            phrases.append(f"the check of {check.title} {outcome} with {values}")
    return phrases
