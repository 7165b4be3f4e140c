"""Lists the combinations of a run, a code's or the user's, each with the stiffness and the checks that it takes."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ifc2tall.analysis.lateral.actions import Factors, LateralAction
from ifc2tall.analysis.lateral.imperfection import Imperfection
from ifc2tall.codes.standards import CombinationRule
from ifc2tall.common.errors import InputError
from ifc2tall.common.wording import list_names
from ifc2tall.job.checks import ChecksSpec
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.checks import LimitState

JOB_STIFFNESS = "given"  # stands for the factors directly under the job's [stiffness]
_PREFIXES = {"ultimate": "ULS", "service": "SLS"}
_MAX_CASES_IN_LABEL = 4


@dataclass(frozen=True, slots=True)
class CombinationSpec:
    """A load combination that is still to be solved."""

    name: str
    factors: Factors
    state: LimitState | None  # None if nothing says for which it is meant
    checked_as: tuple[LimitState, ...]  # the limit states whose checks apply to it
    stiffness: str = JOB_STIFFNESS  # or "ultimate", "service", "earthquake"


def listed_combinations(rows: Mapping[str, Factors], checks: ChecksSpec, *, unfactored: bool) -> list[CombinationSpec]:
    """Return the combinations that are not a code's, with the limit states for which [checks] lists them.

    Without a list of its own, a limit state's checks apply to all that is not on the other's.

    Args:
        unfactored: Whether these are the default combinations, which are for service.
    """
    lists: dict[LimitState, tuple[str, ...]] = {"ultimate": checks.ultimate, "service": checks.service}
    for listed_state, names in lists.items():
        unknown = [name for name in names if name not in rows]
        if unknown:
            raise InputError(
                f"The job: checks.{listed_state} names {list_names(unknown)}, but the combinations are "
                f"{list_names(list(rows), 9)}."
            )
    without_list = tuple(state for state, names in lists.items() if not names)
    default_state: LimitState | None = "service" if unfactored else None
    specs = []
    for name, factors in rows.items():
        marked = tuple(state for state, names in lists.items() if name in names)
        state = marked[0] if marked else default_state
        specs.append(CombinationSpec(name, dict(factors), state, checked_as=marked or without_list))
    return specs


def code_combinations(
    rules: Sequence[CombinationRule],
    cases: Mapping[str, LoadCaseArrays],
    actions: Sequence[LateralAction],
    imperfection: Imperfection,
    notional: bool,
) -> list[CombinationSpec]:
    """Return the distinct combinations that a code's rules make, numbered within each limit state.

    Args:
        notional: Whether the imperfection is a notional load on the unfactored permanent load, never with wind.
    """
    specs: list[CombinationSpec] = []
    counts = Counter[str]()
    for rule in rules:
        stiffness = "earthquake" if rule.action == "earthquake" else rule.state
        for label, factors in _apply_rule(rule, cases, actions, imperfection, notional):
            is_repeat = any(spec.factors == factors and spec.state == rule.state for spec in specs)
            if factors and not is_repeat:
                counts[rule.state] += 1
                name = f"{_PREFIXES[rule.state]}{counts[rule.state]} {label}".strip()
                specs.append(CombinationSpec(name, factors, rule.state, (rule.state,), stiffness))
    return specs


def _apply_rule(
    rule: CombinationRule,
    cases: Mapping[str, LoadCaseArrays],
    actions: Sequence[LateralAction],
    imperfection: Imperfection,
    notional: bool,
) -> Iterator[tuple[str, Factors]]:
    """Yield a label and the factors for each pattern in which a rule's lateral action can act."""
    gravity = _gravity_factors(cases, rule.permanent, rule.live)
    has_wind = any(action.kind == "wind" for action in actions)
    if rule.action is None:
        yield _label(gravity, signs_only=True), gravity
    elif rule.action == "imperfection" and (notional or not has_wind):
        leaning_loads = _gravity_factors(cases, 1.0, 0.0) if notional else gravity
        for label, leaning in imperfection.without_wind(leaning_loads):
            yield label, gravity | leaning

    for action in actions:
        if action.kind != rule.action:
            continue
        loads = [seismic.load for seismic in action.seismic_cases.values()]
        factor = rule.factor * max((load.redundancy for load in loads), default=1.0)
        vertical = rule.vertical * max((load.vertical for load in loads), default=0.0)
        gravity = _gravity_factors(cases, rule.permanent + vertical, rule.live)
        for pattern in action.patterns:
            factors = gravity | {name: round(factor * share, 9) for name, share in pattern.items()}
            if rule.state == "ultimate" and rule.action == "wind":
                factors |= imperfection.with_wind(gravity, pattern, cases)
            yield _label(pattern), factors


def _gravity_factors(cases: Mapping[str, LoadCaseArrays], permanent: float, live: float) -> Factors:
    """Return the factor on each permanent and variable case, leaving out those that are zero."""
    by_kind = {"permanent": permanent, "variable": live}
    return {name: round(by_kind[case.kind], 9) for name, case in cases.items() if by_kind.get(case.kind)}


def _label(factors: Factors, *, signs_only: bool = False) -> str:
    """Return a label such as "EX-0.3EY": the signed cases, with the factor on any that takes the lesser part."""
    largest = max(map(abs, factors.values()), default=0.0)
    label = ""
    for name, factor in list(factors.items())[:_MAX_CASES_IN_LABEL]:
        sign = "-" if factor < 0 else "+"
        size = "" if signs_only or abs(factor) == largest else f"{abs(factor):g}"
        label += sign + size + name
    return label.removeprefix("+")
