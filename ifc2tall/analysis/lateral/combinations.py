"""The combinations of a run: a code's, or the given ones, each with the stiffness and the checks that are its own."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ifc2tall.analysis.lateral.actions import Factors, LateralAction
from ifc2tall.analysis.lateral.imperfection import Imperfection
from ifc2tall.codes.standards import Rule
from ifc2tall.common.errors import InputError
from ifc2tall.common.wording import list_names
from ifc2tall.job.checks import ChecksSpec
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.checks import LimitState

GIVEN = "given"  # the stiffness of the job's plain [stiffness]
_PREFIXES = {"ultimate": "ULS", "service": "SLS"}


@dataclass(frozen=True, slots=True)
class CombinationSpec:
    name: str
    factors: Factors
    state: LimitState | None
    checked_as: tuple[LimitState, ...]
    stiffness: str = GIVEN  # or "ultimate", "service", "earthquake"


def given_combinations(rows: Mapping[str, Factors], marks: ChecksSpec, *, unfactored: bool) -> list[CombinationSpec]:
    """Without a list of its own, a limit state's checks apply to all that is not on the other's."""
    lists: dict[LimitState, tuple[str, ...]] = {"ultimate": marks.ultimate, "service": marks.service}
    for state, names in lists.items():
        if unknown := [name for name in names if name not in rows]:
            raise InputError(
                f"The job: checks.{state} names {list_names(unknown)}, but the combinations are {list_names(list(rows), 9)}."
            )
    planned = []
    for name, factors in rows.items():
        marked = tuple(state for state, names in lists.items() if name in names)
        checked_as = marked or tuple(state for state, names in lists.items() if not names)
        planned.append(
            CombinationSpec(name, dict(factors), marked[0] if marked else "service" if unfactored else None, checked_as)
        )
    return planned


def code_combinations(
    rules: Sequence[Rule],
    cases: Mapping[str, LoadCaseArrays],
    actions: Sequence[LateralAction],
    imperfection: Imperfection,
    notional: bool,
) -> list[CombinationSpec]:
    planned: list[CombinationSpec] = []
    counts = Counter[str]()
    for rule in rules:
        for label, factors in _variants(rule, cases, actions, imperfection, notional):
            if factors and not any((factors, rule.state) == (other.factors, other.state) for other in planned):
                counts[rule.state] += 1
                name = f"{_PREFIXES[rule.state]}{counts[rule.state]} {label}".strip()
                stiffness = "earthquake" if rule.action == "earthquake" else rule.state
                planned.append(CombinationSpec(name, factors, rule.state, (rule.state,), stiffness))
    return planned


def _variants(
    rule: Rule,
    cases: Mapping[str, LoadCaseArrays],
    actions: Sequence[LateralAction],
    imperfection: Imperfection,
    notional: bool,
) -> Iterator[tuple[str, Factors]]:
    gravity = _gravity(cases, rule.permanent, rule.live)
    if rule.action is None:
        yield _label(gravity, plain=True), gravity
    elif rule.action == "imperfection" and (notional or not any(action.kind == "wind" for action in actions)):
        for label, leaning in imperfection.alone(_gravity(cases, 1.0, 0.0) if notional else gravity):
            yield label, gravity | leaning
    for action in (action for action in actions if action.kind == rule.action):
        loads = [quake.load for quake in action.quakes.values()]
        factor = rule.factor * max((load.redundancy for load in loads), default=1.0)
        vertical = rule.vertical * max((load.vertical for load in loads), default=0.0)
        gravity = _gravity(cases, rule.permanent + vertical, rule.live)
        for way in action.patterns:
            leaning = (
                imperfection.beside(gravity, way, cases) if (rule.state, rule.action) == ("ultimate", "wind") else {}
            )
            yield _label(way), gravity | {name: round(factor * share, 9) for name, share in way.items()} | leaning


def _gravity(cases: Mapping[str, LoadCaseArrays], permanent: float, live: float) -> Factors:
    factors = {"permanent": permanent, "variable": live}
    return {name: round(factors[case.kind], 9) for name, case in cases.items() if factors.get(case.kind)}


def _label(factors: Factors, *, plain: bool = False) -> str:
    """The signs of the cases, with the factor on any that takes the lesser part."""
    largest = max(map(abs, factors.values()), default=0.0)
    terms = (
        f"{'-' if factor < 0 else '+'}{'' if plain or abs(factor) == largest else f'{abs(factor):g}'}{name}"
        for name, factor in list(factors.items())[:4]
    )
    return "".join(terms).removeprefix("+")
