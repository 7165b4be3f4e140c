"""EN 1991-1-4, wind, with the recommended values."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.codes.standards import DirectionalProperties, WindCode, WindLoad, given, off_the_map
from ifc2tall.codes.turbulence import admittance
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import WindSpec

_TERRAIN = {"0": (0.003, 1.0), "I": (0.01, 1.0), "II": (0.05, 2.0), "III": (0.3, 5.0), "IV": (1.0, 10.0)}  # z0, zmin
_DECREMENT = {"concrete": 0.10, "steel": 0.05, "mixed": 0.08}  # table F.2
_AIR = 1.25  # kg/m³
_MAP = (15.0, 45.0)  # m/s; wide of the values of vb in the National Annexes
_HIGHEST = 200.0
_SLENDEREST = 5.0  # h/d
_SAME = 1e-3  # m; a floor at the foot of the top band is in it, whatever the round-off


@dataclass(frozen=True, slots=True)
class Site:
    speed: float  # vb
    terrain: str
    orography: float = 1.0

    def _logarithm(self, heights: ArrayLike) -> Floats:
        roughness, least = _TERRAIN[self.terrain]
        return np.asarray(np.log(np.maximum(heights, least) / roughness))

    def mean_speed(self, heights: ArrayLike) -> Floats:
        """vm (4.3)."""
        terrain_factor = 0.19 * math.pow(_TERRAIN[self.terrain][0] / 0.05, 0.07)
        return terrain_factor * self._logarithm(heights) * self.orography * self.speed

    def turbulence(self, heights: ArrayLike) -> Floats:
        """Iv (4.4)."""
        return 1 / (self.orography * self._logarithm(heights))

    def peak_pressure(self, heights: ArrayLike) -> Floats:
        """qp (4.5)."""
        return (1 + 7 * self.turbulence(heights)) * _AIR / 2 * self.mean_speed(heights) ** 2


@dataclass(frozen=True, slots=True)
class Gusts:
    length: float  # L
    background: float  # B²
    resonance: float  # R²
    factor: float  # cscd


def gusts(site: Site, height: float, width: float, frequency: float, decrement: float) -> Gusts:
    """The structural factor (6.3.1) by Annex B."""
    roughness, least = _TERRAIN[site.terrain]
    level = max(0.6 * height, least)
    length = 300 * (level / 200) ** (0.67 + 0.05 * math.log(roughness))
    background = 1 / (1 + 0.9 * ((width + height) / length) ** 0.63)
    reduced = frequency * length / float(site.mean_speed(level))
    density = 6.8 * reduced / (1 + 10.2 * reduced) ** (5 / 3)
    sizes = admittance(4.6 * height * reduced / length) * admittance(4.6 * width * reduced / length)
    resonance = math.pi**2 / (2 * decrement) * density * sizes
    crossings = max(0.08, frequency * math.sqrt(resonance / (background + resonance)))
    root = math.sqrt(2 * math.log(600 * crossings))
    peak, turbulence = max(3.0, root + 0.6 / root), float(site.turbulence(level))
    factor = (1 + 2 * peak * turbulence * math.sqrt(background + resonance)) / (1 + 7 * turbulence)
    return Gusts(length, background, resonance, factor)


def reference_heights(heights: Floats, height: float, width: float) -> Floats:
    """ze on the windward wall, for strips whose tops are at `heights` (7.2.2(1))."""
    above = np.where(heights > height - width - _SAME, height, heights)
    return np.where(heights <= width + _SAME, min(width, height), above)


def wall_coefficients(slenderness: float) -> tuple[float, float, float]:
    """For h/d: the pressure in zone D, the suction in zone E (table 7.1) and their correlation (7.2.2(3))."""
    columns = (0.7, 0.8, 0.8), (0.3, 0.5, 0.7), (0.85, 0.85, 1.0)
    pressure, suction, correlation = (float(np.interp(slenderness, (0.25, 1, 5), each)) for each in columns)
    return pressure, suction, correlation


def _load(spec: WindSpec, face: DirectionalProperties, heights: Floats) -> WindLoad:
    site = Site(given(spec.speed) * spec.importance, given(spec.terrain), spec.topography)
    pressure, suction, correlation = wall_coefficients(face.height / face.depth)
    windward = site.peak_pressure(reference_heights(heights, face.height, face.width))
    if spec.drag:
        drag, pressures = spec.drag[0], spec.drag[0] * windward
    else:
        drag = correlation * (pressure + suction)
        pressures = correlation * (pressure * windward + suction * site.peak_pressure(face.height))
    decrement = 2 * math.pi * spec.damping if spec.damping else _DECREMENT[face.material]
    if face.mass:  # the air damps too (F.18)
        decrement += drag * _AIR * face.width * float(site.mean_speed(0.6 * face.height)) * face.period / 2 / face.mass
    factor = spec.gust_factor or max(0.85, gusts(site, face.height, face.width, 1 / face.period, decrement).factor)
    words = f"vb = {site.speed:.4g} m/s, terrain {site.terrain}, co = {site.orography:g}, cf = {drag:.3g}"
    words += f", cscd = {factor:.3f}"
    if not spec.gust_factor:
        words += f" (period {face.period:.3g} s, δ = {decrement:.3f})"
    # The torque of figure 7.1: half the windward force, at a sixth of the width.
    eccentricity = pressure / (12 * (pressure + suction))
    return WindLoad(factor * pressures, eccentricity, words, _out_of_range(spec, face))


def _out_of_range(spec: WindSpec, face: DirectionalProperties) -> tuple[str, ...]:
    found = off_the_map(given(spec.speed), *_MAP, "EN 1991-1-4", "vb, the mean of 10 min")
    if face.height > _HIGHEST:
        found.append(
            f"EN 1991-1-4 covers heights up to {_HIGHEST:.0f} m, and the building's is {face.height:.0f} m. "
            "Its profile is carried on above; use a wind tunnel's storey forces."
        )
    if face.height > _SLENDEREST * face.depth and not spec.drag:
        found.append(
            f"The wall pressures of EN 1991-1-4 hold up to h/d = {_SLENDEREST:.0f}, and the building has "
            f"{face.height / face.depth:.1f}. Give the force coefficient of its clause 7.6 as the wind's `drag`."
        )
    if face.height > 6 * face.width:
        found.append(
            f"Above h/b = 6, EN 1991-1-4 E.1.2 asks for a study of vortex shedding, which is not made. The building "
            f"has {face.height / face.width:.1f}."
        )
    return tuple(found)


STANDARDS = (
    WindCode(
        "EN 1991-1-4",
        {"speed": "26 m/s", "terrain": tuple(_TERRAIN)},
        ("drag", "topography", "importance", "damping", "gust_factor"),
        _load,
    ),
)
