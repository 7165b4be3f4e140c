"""What a standard is told of a building, and what it answers. Heights are from the ground, and all is in SI."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, TypeVar

from ifc2tall.codes.criteria import Cracking, Limit, Plumb
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import EarthquakeSpec, WindSpec
from ifc2tall.model.results.checks import LimitState

T = TypeVar("T")
# For each key that must be given: the texts that it may be, or an example of its value.
Needs: TypeAlias = Mapping[str, tuple[str, ...] | str | float | list[list[str]]]


def given(value: T | None) -> T:
    """The value of a key that the standard lists among its needs, which are checked before it is called."""
    assert value is not None
    return value


def off_the_map(speed: float, least: float, greatest: float, standard: str, meaning: str) -> list[str]:
    """A basic wind speed that no map of a standard has is in a wrong unit, or is that of another standard."""
    if least <= round(speed, 1) <= greatest:
        return []
    return [
        f"The speed of {speed:.3g} m/s is outside the {least:g} to {greatest:g} m/s of {standard}'s map. "
        f"Check its unit, and that it is {meaning}."
    ]


@dataclass(frozen=True, slots=True)
class DirectionalProperties:
    """The building, seen along one direction."""

    height: float
    width: float  # across that direction; the mean over the height
    depth: float
    period: float
    storeys: int = 1
    material: Literal["concrete", "steel", "mixed"] = "concrete"
    frames_only: bool = False
    mass: float = 0.0  # for each metre of height, in the upper third; 0 if unknown
    offset: float = 0.0  # between the centres of mass and of rigidity, across that direction


@dataclass(frozen=True, slots=True, eq=False)
class WindLoad:
    pressures: Floats  # windward and leeward together, at the heights asked for
    eccentricity: float  # as a share of the width
    words: str
    out_of_range: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class WindPattern:
    """Shares of the wind along the two axes that act together, with every sign."""

    first: float
    second: float
    eccentric: bool


@dataclass(frozen=True, slots=True)
class WindCode:
    name: str
    needs: Needs
    takes: tuple[str, ...]  # its optional keys
    load: Callable[[WindSpec, DirectionalProperties, Floats], WindLoad]
    patterns: tuple[WindPattern, ...] = (WindPattern(1, 0, True), WindPattern(0, 1, True))


@dataclass(frozen=True, slots=True)
class EarthquakeLoad:
    spectrum: Callable[[Floats], Floats]  # design accelerations, for periods
    acceleration: float  # the base shear of the equivalent forces, over the mass
    exponent: float  # those go with mass times height to this power
    words: str
    drift_factor: float  # from the elastic drift to the one that is limited
    drift_limit: Limit
    theta_factor: float  # from the elastic drift to the one in θ
    theta_limit: Limit
    out_of_range: tuple[str, ...] = ()
    least_for_forces: float = 0.0  # the base shear over the mass to which a modal result is scaled up
    least_for_drifts: float = 0.0
    redundancy: float = 1.0  # on the forces, not on the drifts
    vertical: float = 0.0  # the vertical action, as a share of the permanent load


@dataclass(frozen=True, slots=True)
class EarthquakeCode:
    name: str
    needs: Needs
    takes: tuple[str, ...]
    load: Callable[[EarthquakeSpec, DirectionalProperties], EarthquakeLoad]
    replaced_by_table: tuple[str, ...] = ()  # the needs that fall away with the user's spectrum
    # From the largest over the mean sway of a floor's two ends, to the factor on its accidental torque.
    torsion_factor: Callable[[Floats], Floats] | None = None


@dataclass(frozen=True, slots=True)
class Rule:
    """The factors of one kind of combination. It is made once for each way in which its lateral action can act."""

    state: LimitState
    permanent: float
    live: float
    action: Literal["wind", "earthquake", "imperfection"] | None = None
    factor: float = 1.0
    vertical: float = 0.0  # the sign with which an earthquake's vertical action joins the permanent load


@dataclass(frozen=True, slots=True)
class Family:
    """Standards that are used together."""

    name: str
    wind: str  # the names of its standards for these actions
    earthquake: str
    live_loads: Mapping[str, float]  # by use
    live_clause: str
    mass_share: Callable[[str], float]  # of the live load, by use
    rules: Callable[[str], tuple[Rule, ...]]
    rules_clause: str
    cracking: Mapping[str, Cracking]  # for "ultimate", "service" and "earthquake"
    inclination: Callable[[Plumb], float]
    inclination_clause: str
    stability: tuple[str, ...] = ("stability_index",)  # its measures of second-order effects, by the check's name
    notional: bool = False  # True: the imperfection is on the unfactored permanent load, and never acts with wind
    limits: Mapping[str, Limit] = field(default_factory=dict)  # in place of common practice, by the check's name
