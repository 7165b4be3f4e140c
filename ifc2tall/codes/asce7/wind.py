"""ASCE 7, wind on the main resisting system of an enclosed building, by the directional procedure."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.codes.standards import DirectionalProperties, WindCode, WindLoad, WindPattern, given, off_the_map
from ifc2tall.codes.turbulence import admittance
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import WindSpec

_FOOT = 0.3048
_REFERENCE = 33 * _FOOT
# Table 26.11-1. By edition and exposure: α, zg in ft, ā and b̄.
_PROFILE = {
    "ASCE 7-16": {"B": (7.0, 1200, 1 / 4, 0.45), "C": (9.5, 900, 1 / 6.5, 0.65), "D": (11.5, 700, 1 / 9, 0.80)},
    "ASCE 7-22": {"B": (7.5, 3280, 1 / 4.5, 0.47), "C": (9.8, 2460, 1 / 6.4, 0.66), "D": (11.5, 1935, 1 / 8, 0.78)},
}
_AT_GRADIENT = {"ASCE 7-16": 2.01, "ASCE 7-22": 2.41}
_TURBULENCE = {"B": (0.30, 320, 1 / 3, 30), "C": (0.20, 500, 1 / 5, 15), "D": (0.15, 650, 1 / 8, 7)}  # c, ℓ, ε, zmin
_DAMPING = {"concrete": 0.02, "steel": 0.01, "mixed": 0.015}
_PEAK = 3.4  # gQ and gv
_MAP = (38.0, 100.0)  # m/s; from 85 mph to more than any coast has
_DIRECTIONALITY = 0.85
_LEAST_PRESSURE = 770.0  # 27.1.5
# The four cases of figure 27.3-8.
_PATTERNS = (
    WindPattern(1, 0, False),
    WindPattern(0, 1, False),
    WindPattern(0.75, 0, True),
    WindPattern(0, 0.75, True),
    WindPattern(0.75, 0.75, False),
    WindPattern(0.563, 0.563, True),
)


def exposure_coefficient(heights: ArrayLike, exposure: str, edition: str) -> Floats:
    """Kz (table 26.10-1)."""
    alpha, gradient = _PROFILE[edition][exposure][:2]
    feet = np.clip(np.divide(heights, _FOOT), 15, gradient)
    return np.asarray(_AT_GRADIENT[edition] * (feet / gradient) ** (2 / alpha))


def velocity_pressure(heights: ArrayLike, speed: float, exposure: str, edition: str, altitude: float = 0.0) -> Floats:
    """qz on flat ground, with Kd in it whichever the edition (26.10.2)."""
    thin_air = math.exp(-0.000119 * altitude)
    return 0.613 * exposure_coefficient(heights, exposure, edition) * _DIRECTIONALITY * thin_air * speed**2


def leeward_suction(depth: float, width: float) -> float:
    """−Cp (figure 27.3-1)."""
    return float(np.interp(depth / width, (1, 2, 4), (0.5, 0.3, 0.2)))


@dataclass(frozen=True, slots=True)
class Gusts:
    intensity: float  # Iz
    background: float  # Q
    resonance: float  # R
    peak: float  # gR

    @property
    def factor(self) -> float:
        """Gf (26.11.5)."""
        return 0.925 * self._swing(1.0, 1.0) / (1 + 1.7 * _PEAK * self.intensity)

    def eccentricity(self, rigid: float, offset: float) -> float:
        """That of a flexible building (equation 27.3-4)."""
        return self._swing(rigid, offset) / self._swing(1.0, 1.0)

    def _swing(self, arm: float, resonant_arm: float) -> float:
        parts = _PEAK * self.background * arm, self.peak * self.resonance * resonant_arm
        return arm + 1.7 * self.intensity * math.hypot(*parts)


def gusts(face: DirectionalProperties, speed: float, exposure: str, edition: str, damping: float) -> Gusts:
    """The response of a flexible building (26.11.5)."""
    c, scale, power, least = _TURBULENCE[exposure]
    mean_power, mean_share = _PROFILE[edition][exposure][2:]
    level = max(0.6 * face.height, least * _FOOT) / _REFERENCE
    length, mean = scale * _FOOT * level**power, mean_share * level**mean_power * speed
    background = (1 + 0.63 * ((face.width + face.height) / length) ** 0.63) ** -0.5
    waves = 1 / (face.period * mean)  # for each metre
    density = 7.47 * waves * length / (1 + 10.3 * waves * length) ** (5 / 3)
    sizes = admittance(4.6 * waves * face.height) * admittance(4.6 * waves * face.width)
    resonance = math.sqrt(density * sizes * (0.53 + 0.47 * admittance(15.4 * waves * face.depth)) / damping)
    root = math.sqrt(2 * math.log(max(3600 / face.period, 2.0)))
    return Gusts(c / level ** (1 / 6), background, resonance, root + 0.577 / root)


def _load(edition: str, spec: WindSpec, face: DirectionalProperties, heights: Floats) -> WindLoad:
    speed, exposure = given(spec.speed), given(spec.exposure)
    factor, eccentricity, how = 0.85, 0.15, "rigid"
    if face.period > 1:
        damping = spec.damping or _DAMPING[face.material]
        flexible = gusts(face, speed, exposure, edition, damping)
        factor, eccentricity = flexible.factor, flexible.eccentricity(0.15, face.offset / face.width)
        how = f"period {face.period:.3g} s, damping {damping:g}"
    if spec.gust_factor:
        factor, how = spec.gust_factor, "given"
    pressure = spec.topography * velocity_pressure([*heights, face.height], speed, exposure, edition, spec.altitude)
    suction = leeward_suction(face.depth, face.width)
    pressures = np.maximum(factor * (0.8 * pressure[:-1] + suction * pressure[-1]), _LEAST_PRESSURE)
    words = (
        f"V = {speed:.4g} m/s, exposure {exposure}, Kzt = {spec.topography:g}, altitude {spec.altitude:.0f} m, "
        f"Cp = 0.8 and -{suction:.2g}, G = {factor:.3f} ({how})"
    )
    unusual = off_the_map(speed, *_MAP, edition, "V, the gust of 3 s for the risk category")
    return WindLoad(pressures, eccentricity, words, (*_out_of_range(edition, face), *unusual))


def _out_of_range(edition: str, face: DirectionalProperties) -> tuple[str, ...]:
    if face.height <= 122 and face.height <= 4 * min(face.width, face.depth) and face.period <= 4:
        return ()
    return (
        f"The directional procedure of {edition} leaves out the response across the wind, which can govern above "
        "122 m, four times the least width, or a period of 4 s (commentary C26.1). The building has "
        f"{face.height:.0f} m, {face.height / min(face.width, face.depth):.1f} times and {face.period:.2f} s. "
        "Use a wind tunnel's storey forces.",
    )


CODES = tuple(
    WindCode(
        edition,
        {"speed": "115 mph", "exposure": tuple(_TURBULENCE)},
        ("topography", "altitude", "damping", "gust_factor"),
        partial(_load, edition),
        _PATTERNS,
    )
    for edition in _PROFILE
)
