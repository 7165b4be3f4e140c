"""The result of a check against a limit, and the words in which the summary and the report give it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ifc2tall.common.wording import list_names, pluralize

LimitState: TypeAlias = Literal["ultimate", "service"]

# By name: the title, and the unit. "1/" is a drift over the storey's height.
_TITLE_AND_UNIT = {
    "top_sway": ("top sway", "m"),
    "storey_drift": ("storey drift", "1/"),
    "earthquake_drift": ("earthquake drift", "1/"),
    "gamma_z": ("γz", ""),
    "alpha": ("α", ""),
    "stability_index": ("stability index Q", ""),
    "theta": ("earthquake θ", ""),
    "critical_load_factor": ("critical load factor", ""),
    "torsional_irregularity": ("torsional irregularity", ""),
    "soft_storey": ("soft storey", ""),
    "uplift": ("uplift", "N"),
}
NAMES = tuple(_TITLE_AND_UNIT)
_LOWER_BOUNDS = ("critical_load_factor", "soft_storey")


@dataclass(frozen=True, slots=True)
class Check:
    """The worst value of one checked quantity with its limit, in SI.

    Some limits only classify the building. Past one of those the check is `exceeded` but has `passed`, and its
    `remark` says what follows.
    """

    name: str
    value: float
    limit: float
    passed: bool
    clause: str
    combination: str
    storey: str | None = None  # the name of the floor over it
    remark: str = ""
    by_storey: tuple[float | None, ...] = ()  # the worst of `combinations`, for each of the Building's floors
    combinations: tuple[str, ...] = ()  # all that were held against the limit

    @property
    def title(self) -> str:
        """The name of the check as it is printed."""
        return _TITLE_AND_UNIT[self.name][0]

    @property
    def unit(self) -> str:
        """The unit of the value: "m", "N", "1/" for a drift ratio, or nothing."""
        return _TITLE_AND_UNIT[self.name][1]

    @property
    def at_least(self) -> bool:
        """Whether the limit is a lower bound."""
        return is_lower_bound(self.name)

    @property
    def exceeded(self) -> bool:
        """Whether the value is on the wrong side of the limit."""
        return self.value < self.limit if self.at_least else self.value > self.limit

    def format_value(self, figure: float) -> str:
        """Format the value, the limit or a storey's value as an engineer writes it."""
        if self.unit == "m":
            return f"{1e3 * figure:,.1f} mm"
        if self.unit == "N":
            return f"{round(figure / 1e3):,} kN"
        if self.unit == "1/":
            return f"h/{1 / figure:,.0f}" if figure > 1e-6 else "0"
        if figure >= 100:
            return f"{figure:,.0f}"
        return f"{figure:,.2f}" if figure >= 2 else f"{figure:,.3f}"


def is_lower_bound(name: str) -> bool:
    """Tell whether the limit of the check of this name is a lower bound."""
    return name in _LOWER_BOUNDS


def verdict(checks: Sequence[Check]) -> str:
    """Return the verdict on these checks in one sentence."""
    failed = [check.title for check in checks if not check.passed]
    if failed and len(checks) == 1:
        return f"Fails its one check: {failed[0]}."
    if failed:
        return f"Fails {len(failed)} of {pluralize(len(checks), 'check')}: {list_names(failed)}."
    if not checks:
        return "Nothing was checked."
    if noted := sum(check.exceeded for check in checks):
        return f"Passes {pluralize(len(checks) - noted, 'check')}, with {pluralize(noted, 'note')}."
    return f"Passes all {len(checks)} checks." if len(checks) > 1 else "Passes its one check."
