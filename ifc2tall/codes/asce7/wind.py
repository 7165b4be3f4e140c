"""ASCE 7, wind on the main wind force resisting system of an enclosed building, by the directional procedure."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.codes.standards import DirectionalProperties, WindCode, WindLoad, WindPattern, check_wind_speed, required
from ifc2tall.codes.turbulence import admittance
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import WindSpec


class _SpeedProfile(NamedTuple):
    """The power laws for the gust and the mean speed in one exposure category (table 26.11-1)."""

    alpha: float
    gradient_height_ft: float  # zg
    mean_exponent: float  # ā
    mean_factor: float  # b̄


class _Turbulence(NamedTuple):
    """The turbulence in one exposure category, the same in both editions (table 26.11-1)."""

    intensity: float  # c
    length_scale_ft: float  # ℓ
    length_exponent: float  # ε
    minimum_height_ft: float  # zmin


_PROFILES = {
    "ASCE 7-16": {
        "B": _SpeedProfile(7.0, 1200, 1 / 4, 0.45),
        "C": _SpeedProfile(9.5, 900, 1 / 6.5, 0.65),
        "D": _SpeedProfile(11.5, 700, 1 / 9, 0.80),
    },
    "ASCE 7-22": {
        "B": _SpeedProfile(7.5, 3280, 1 / 4.5, 0.47),
        "C": _SpeedProfile(9.8, 2460, 1 / 6.4, 0.66),
        "D": _SpeedProfile(11.5, 1935, 1 / 8, 0.78),
    },
}
_TURBULENCE = {
    "B": _Turbulence(0.30, 320, 1 / 3, 30),
    "C": _Turbulence(0.20, 500, 1 / 5, 15),
    "D": _Turbulence(0.15, 650, 1 / 8, 7),
}
_KZ_AT_GRADIENT_HEIGHT = {"ASCE 7-16": 2.01, "ASCE 7-22": 2.41}
_DAMPING_RATIOS = {"concrete": 0.02, "steel": 0.01, "mixed": 0.015}  # usual values, unless the job gives one

_FOOT_M = 0.3048
_REFERENCE_HEIGHT_M = 33 * _FOOT_M
_SPEED_RANGE_M_S = (38.0, 100.0)  # from 85 mph to more than any coast has
_DIRECTIONALITY = 0.85  # Kd (table 26.6-1)
_WINDWARD_CP = 0.8  # figure 27.3-1
_MIN_PRESSURE_PA = 770.0  # 27.1.5
_BACKGROUND_PEAK_FACTOR = 3.4  # gQ and gv (26.11.5)
_MAX_RIGID_PERIOD_S = 1.0  # 26.2
_RIGID_GUST_FACTOR = 0.85  # 26.11.1
_RIGID_ECCENTRICITY = 0.15  # of the width (figure 27.3-8)

# Past any of these the response across the wind can govern (commentary C26.1).
_MAX_HEIGHT_M = 122
_MAX_SLENDERNESS = 4
_MAX_PERIOD_S = 4

# The four cases of figure 27.3-8.
_PATTERNS = (
    WindPattern(1, 0, eccentric=False),
    WindPattern(0, 1, eccentric=False),
    WindPattern(0.75, 0, eccentric=True),
    WindPattern(0, 0.75, eccentric=True),
    WindPattern(0.75, 0.75, eccentric=False),
    WindPattern(0.563, 0.563, eccentric=True),
)


def exposure_coefficient(heights: ArrayLike, exposure: str, edition: str) -> Floats:
    """Return the velocity pressure exposure coefficient Kz, for heights in m (table 26.10-1)."""
    profile = _PROFILES[edition][exposure]
    feet = np.clip(np.divide(heights, _FOOT_M), 15, profile.gradient_height_ft)
    return np.asarray(_KZ_AT_GRADIENT_HEIGHT[edition] * (feet / profile.gradient_height_ft) ** (2 / profile.alpha))


def velocity_pressure(heights: ArrayLike, speed: float, exposure: str, edition: str, altitude: float = 0.0) -> Floats:
    """Return qz in Pa on flat ground, with Kd in it whichever the edition (26.10.2). The speed V is in m/s."""
    kz = exposure_coefficient(heights, exposure, edition)
    ke = math.exp(-0.000119 * altitude)  # table 26.9-1
    return 0.613 * kz * _DIRECTIONALITY * ke * speed**2


def leeward_suction(depth: float, width: float) -> float:
    """Return −Cp of the leeward wall, for a plan L deep along the wind and B wide (figure 27.3-1)."""
    return float(np.interp(depth / width, (1, 2, 4), (0.5, 0.3, 0.2)))


@dataclass(frozen=True, slots=True)
class GustEffect:
    """The terms of a flexible building's response to gusts (26.11.5)."""

    intensity: float  # of the turbulence, Iz
    background: float  # Q
    resonance: float  # R
    peak: float  # the peak factor gR of the resonant response

    @property
    def factor(self) -> float:
        """The gust-effect factor Gf."""
        return 0.925 * self._peak_response(1.0, 1.0) / (1 + 1.7 * _BACKGROUND_PEAK_FACTOR * self.intensity)

    def eccentricity(self, rigid: float, offset: float) -> float:
        """Return the wind's eccentricity, from a rigid building's eQ and the mass's offset eR (equation 27.3-4)."""
        return self._peak_response(rigid, offset) / self._peak_response(1.0, 1.0)

    def _peak_response(self, arm: float, resonant_arm: float) -> float:
        """Return the peak over the mean response, with the mean and background parts on one lever arm."""
        background = _BACKGROUND_PEAK_FACTOR * self.background * arm
        resonant = self.peak * self.resonance * resonant_arm
        return arm + 1.7 * self.intensity * math.hypot(background, resonant)


def gust_effect(
    building: DirectionalProperties, speed: float, exposure: str, edition: str, damping: float
) -> GustEffect:
    """Return the response of a flexible building, for the basic speed V in m/s and a damping ratio β (26.11.5)."""
    turbulence = _TURBULENCE[exposure]
    profile = _PROFILES[edition][exposure]
    equivalent_height = max(0.6 * building.height, turbulence.minimum_height_ft * _FOOT_M)
    relative_height = equivalent_height / _REFERENCE_HEIGHT_M
    length_scale = turbulence.length_scale_ft * _FOOT_M * relative_height**turbulence.length_exponent
    mean_speed = profile.mean_factor * relative_height**profile.mean_exponent * speed
    background = (1 + 0.63 * ((building.width + building.height) / length_scale) ** 0.63) ** -0.5

    wavenumber = 1 / (building.period * mean_speed)  # n1/Vz, in cycles for each metre
    rn = 7.47 * wavenumber * length_scale / (1 + 10.3 * wavenumber * length_scale) ** (5 / 3)
    rh = admittance(4.6 * wavenumber * building.height)
    rb = admittance(4.6 * wavenumber * building.width)
    rl = admittance(15.4 * wavenumber * building.depth)
    resonance = math.sqrt(rn * (rh * rb) * (0.53 + 0.47 * rl) / damping)

    cycles_in_an_hour = max(3600 / building.period, 2.0)
    root = math.sqrt(2 * math.log(cycles_in_an_hour))
    return GustEffect(
        intensity=turbulence.intensity / relative_height ** (1 / 6),
        background=background,
        resonance=resonance,
        peak=root + 0.577 / root,
    )


def _wind_load(edition: str, spec: WindSpec, building: DirectionalProperties, heights: Floats) -> WindLoad:
    """Return G·(Cp·qz on the windward wall + |Cp|·qh on the leeward one), and at least the minimum (27.3.1)."""
    speed = required(spec.speed)
    exposure = required(spec.exposure)
    if building.period > _MAX_RIGID_PERIOD_S:
        damping = spec.damping or _DAMPING_RATIOS[building.material]
        gusts = gust_effect(building, speed, exposure, edition, damping)
        gust_factor = gusts.factor
        eccentricity = gusts.eccentricity(_RIGID_ECCENTRICITY, building.offset / building.width)
        basis = f"period {building.period:.3g} s, damping {damping:g}"
    else:
        gust_factor = _RIGID_GUST_FACTOR
        eccentricity = _RIGID_ECCENTRICITY
        basis = "rigid"
    if spec.gust_factor:
        gust_factor = spec.gust_factor
        basis = "given"

    q = spec.topography * velocity_pressure([*heights, building.height], speed, exposure, edition, spec.altitude)
    qz = q[:-1]
    qh = q[-1]
    suction = leeward_suction(building.depth, building.width)
    warnings = _across_wind_warnings(edition, building)
    warnings += check_wind_speed(speed, *_SPEED_RANGE_M_S, edition, "V, the gust of 3 s for the risk category")
    return WindLoad(
        pressures=np.maximum(gust_factor * (_WINDWARD_CP * qz + suction * qh), _MIN_PRESSURE_PA),
        eccentricity=eccentricity,
        description=f"V = {speed:.4g} m/s, exposure {exposure}, Kzt = {spec.topography:g}, "
        f"altitude {spec.altitude:.0f} m, Cp = {_WINDWARD_CP} and -{suction:.2g}, G = {gust_factor:.3f} ({basis})",
        out_of_range=tuple(warnings),
    )


def _across_wind_warnings(edition: str, building: DirectionalProperties) -> list[str]:
    """Return a warning if the building is so tall, slender or flexible that it may respond most across the wind."""
    height = building.height
    least_width = min(building.width, building.depth)
    if height <= _MAX_HEIGHT_M and height <= _MAX_SLENDERNESS * least_width and building.period <= _MAX_PERIOD_S:
        return []
    return [
        f"The directional procedure of {edition} leaves out the response across the wind, which can govern above "
        "122 m, four times the least width, or a period of 4 s (commentary C26.1). The building has "
        f"{height:.0f} m, {height / least_width:.1f} times and {building.period:.2f} s. "
        "Use a wind tunnel's storey forces."
    ]


CODES = tuple(
    WindCode(
        edition,
        required_keys={"speed": "115 mph", "exposure": tuple(_TURBULENCE)},
        optional_keys=("topography", "altitude", "damping", "gust_factor"),
        load=partial(_wind_load, edition),
        patterns=_PATTERNS,
    )
    for edition in _PROFILES
)
