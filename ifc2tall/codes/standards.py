"""The interface of a design standard: what it is told about a building, and what it returns.

Heights are measured from the ground, and units are SI.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, TypeVar

from ifc2tall.codes.criteria import Cracking, ImperfectionData, Limit
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import EarthquakeSpec, WindSpec
from ifc2tall.model.results.checks import LimitState

T = TypeVar("T")
# For each job key that must be given: the texts that it may be, or an example of its value.
RequiredKeys: TypeAlias = Mapping[str, tuple[str, ...] | str | float | list[list[str]]]


def required(value: T | None) -> T:
    """Return the value of a required key, narrowed in type. The job is checked for it before a standard is called."""
    assert value is not None
    return value


def check_wind_speed(speed: float, least: float, greatest: float, standard: str, meaning: str) -> list[str]:
    """Return a warning if a basic wind speed is outside the range of a standard's map.

    Such a speed is usually in the wrong unit, or is that of another standard. `meaning` says how this one defines it.
    """
    if least <= round(speed, 1) <= greatest:
        return []
    return [
        f"The speed of {speed:.3g} m/s is outside the {least:g} to {greatest:g} m/s of {standard}'s map. "
        f"Check its unit, and that it is {meaning}."
    ]


@dataclass(frozen=True, slots=True)
class DirectionalProperties:
    """What a standard needs to know of a building, for wind or earthquake along one direction."""

    height: float  # m
    width: float  # m, across that direction; the mean over the height
    depth: float  # m, along that direction
    period: float  # s, the fundamental one in that direction
    storeys: int = 1
    material: Literal["concrete", "steel", "mixed"] = "concrete"
    frames_only: bool = False  # whether moment frames are the only bracing
    mass: float = 0.0  # kg for each metre of height, in the upper third; 0 if unknown
    offset: float = 0.0  # m, between the centres of mass and of rigidity, across that direction


@dataclass(frozen=True, slots=True, eq=False)
class WindLoad:
    """The wind by a standard, along one direction."""

    pressures: Floats  # (heights,) in Pa, windward and leeward together, at the heights asked for
    eccentricity: float  # as a share of the width
    description: str  # the standard's parameters, for the report
    out_of_range: tuple[str, ...] = ()  # warnings that the building is outside the method's range


@dataclass(frozen=True, slots=True)
class WindPattern:
    """A wind load case: the shares of the wind along the two axes that act together, with every sign."""

    first: float
    second: float
    eccentric: bool  # whether they act at the standard's eccentricity


@dataclass(frozen=True, slots=True)
class WindCode:
    """A standard for wind."""

    name: str
    required_keys: RequiredKeys  # of the job's [wind]
    optional_keys: tuple[str, ...]  # its optional keys
    load: Callable[[WindSpec, DirectionalProperties, Floats], WindLoad]  # the last argument is the heights, in m
    patterns: tuple[WindPattern, ...] = (WindPattern(1, 0, eccentric=True), WindPattern(0, 1, eccentric=True))


@dataclass(frozen=True, slots=True)
class EarthquakeLoad:
    """The earthquake by a standard along one direction, with the limits that go with it."""

    spectrum: Callable[[Floats], Floats]  # design accelerations in m/s², for periods in s
    acceleration: float  # m/s², the base shear of the equivalent lateral forces over the mass
    exponent: float  # those forces go with mass times height to this power
    description: str  # the standard's parameters, for the report
    drift_factor: float  # from the elastic drift to the one that is limited
    drift_limit: Limit  # on the storey drift ratio
    theta_factor: float  # from the elastic drift to the one in the stability coefficient θ
    theta_limit: Limit
    out_of_range: tuple[str, ...] = ()  # warnings that the building is outside the method's range
    least_for_forces: float = 0.0  # m/s², the base shear over the mass to which modal forces are scaled up
    least_for_drifts: float = 0.0  # the same for modal drifts
    redundancy: float = 1.0  # a factor on the forces, and not on the drifts
    vertical: float = 0.0  # the vertical action, as a share of the permanent load


@dataclass(frozen=True, slots=True)
class EarthquakeCode:
    """A standard for earthquakes."""

    name: str
    required_keys: RequiredKeys  # of the job's [earthquake]
    optional_keys: tuple[str, ...]  # its optional keys
    load: Callable[[EarthquakeSpec, DirectionalProperties], EarthquakeLoad]
    replaced_by_table: tuple[str, ...] = ()  # the required keys that the user's own spectrum makes needless
    # From the largest over the mean sway of a floor's two ends, to the factor on its accidental torque.
    torsion_factor: Callable[[Floats], Floats] | None = None


@dataclass(frozen=True, slots=True)
class CombinationRule:
    """The load factors of one kind of combination. One is made for each way in which its lateral action can act."""

    state: LimitState
    permanent: float  # the factor on the permanent load
    live: float  # the factor on the live load
    action: Literal["wind", "earthquake", "imperfection"] | None = None  # the lateral action
    factor: float = 1.0  # on that action
    vertical: float = 0.0  # the sign with which an earthquake's vertical action joins the permanent load


@dataclass(frozen=True, slots=True)
class CodeFamily:
    """Standards that are used together, as a job's `code` selects them. A "use" is an occupancy, such as "office"."""

    name: str
    wind: str  # the name of its WindCode
    earthquake: str  # the name of its EarthquakeCode
    live_loads: Mapping[str, float]  # in Pa, by use
    live_clause: str
    mass_share: Callable[[str], float]  # the share of the live load that counts as mass, by use
    rules: Callable[[str], tuple[CombinationRule, ...]]  # its combinations, by use
    rules_clause: str
    cracking: Mapping[str, Cracking]  # for "ultimate", "service" and "earthquake"
    inclination: Callable[[ImperfectionData], float]  # the global imperfection, in rad
    inclination_clause: str
    stability: tuple[str, ...] = ("stability_index",)  # its measures of second-order effects, by the check's name
    notional: bool = False  # whether the imperfection is on the unfactored permanent load, and never acts with wind
    limits: Mapping[str, Limit] = field(default_factory=dict)  # in place of common practice, by the check's name
