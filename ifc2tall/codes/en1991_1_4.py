"""EN 1991-1-4, wind on a building of rectangular plan, with the recommended values."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.codes.standards import DirectionalProperties, WindCode, WindLoad, check_wind_speed, required
from ifc2tall.codes.turbulence import admittance
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import WindSpec


class _Terrain(NamedTuple):
    """A terrain category (table 4.1)."""

    roughness_length: float  # z0, in m
    minimum_height: float  # zmin, in m


_TERRAINS = {
    "0": _Terrain(0.003, 1.0),
    "I": _Terrain(0.01, 1.0),
    "II": _Terrain(0.05, 2.0),
    "III": _Terrain(0.3, 5.0),
    "IV": _Terrain(1.0, 10.0),
}
_STRUCTURAL_DECREMENTS = {"concrete": 0.10, "steel": 0.05, "mixed": 0.08}  # δs (table F.2)
_AIR_DENSITY_KG_M3 = 1.25
_SPEED_RANGE_M_S = (15.0, 45.0)  # wide of the values of vb in the National Annexes
_MAX_HEIGHT_M = 200.0  # the standard's scope
_MAX_HEIGHT_TO_DEPTH = 5.0  # for the wall pressures of table 7.1
_MAX_HEIGHT_TO_WIDTH = 6  # above it vortex shedding must be studied (E.1.2)
_MIN_STRUCTURAL_FACTOR = 0.85  # the charts of Annex D go no lower
_SAME_HEIGHT_M = 1e-3  # a floor at the bottom of the top band is in it, whatever the round-off


@dataclass(frozen=True, slots=True)
class WindProfile:
    """The wind's variation with height at a site. Heights are in m above the ground."""

    speed: float  # the basic speed vb, in m/s
    terrain: str  # the category, "0" to "IV"
    orography: float = 1.0  # co

    def _log_height(self, heights: ArrayLike) -> Floats:
        """Return ln(z/z0), with z no less than zmin."""
        terrain = _TERRAINS[self.terrain]
        return np.asarray(np.log(np.maximum(heights, terrain.minimum_height) / terrain.roughness_length))

    def mean_speed(self, heights: ArrayLike) -> Floats:
        """Return the mean speed vm = kr·ln(z/z0)·co·vb, in m/s (4.3)."""
        terrain_factor = 0.19 * math.pow(_TERRAINS[self.terrain].roughness_length / 0.05, 0.07)
        return terrain_factor * self._log_height(heights) * self.orography * self.speed

    def turbulence(self, heights: ArrayLike) -> Floats:
        """Return the turbulence intensity Iv (4.4)."""
        return 1 / (self.orography * self._log_height(heights))

    def peak_pressure(self, heights: ArrayLike) -> Floats:
        """Return the peak velocity pressure qp, in Pa (4.5)."""
        return (1 + 7 * self.turbulence(heights)) * _AIR_DENSITY_KG_M3 / 2 * self.mean_speed(heights) ** 2


@dataclass(frozen=True, slots=True)
class StructuralFactor:
    """The structural factor and its terms."""

    length: float  # the turbulent length scale L, in m
    background: float  # B²
    resonance: float  # R²
    factor: float  # cscd


def structural_factor(
    profile: WindProfile, height: float, width: float, frequency: float, decrement: float
) -> StructuralFactor:
    """Return the structural factor cscd (6.3.1), by Annex B.

    Args:
        profile: The wind at the site.
        height: The building's h, in m.
        width: Its b across the wind, in m.
        frequency: Its fundamental frequency along the wind, in Hz.
        decrement: The logarithmic decrement δ of all its damping.
    """
    terrain = _TERRAINS[profile.terrain]
    zs = max(0.6 * height, terrain.minimum_height)  # figure 6.1

    # The turbulence at that reference height (B.1).
    exponent = 0.67 + 0.05 * math.log(terrain.roughness_length)
    length = 300 * (zs / 200) ** exponent
    reduced_frequency = frequency * length / float(profile.mean_speed(zs))
    spectral_density = 6.8 * reduced_frequency / (1 + 10.2 * reduced_frequency) ** (5 / 3)

    # The background and resonant response, and the peak factor (B.2).
    background = 1 / (1 + 0.9 * ((width + height) / length) ** 0.63)
    over_height = admittance(4.6 * height * reduced_frequency / length)
    over_width = admittance(4.6 * width * reduced_frequency / length)
    resonance = math.pi**2 / (2 * decrement) * spectral_density * (over_height * over_width)
    upcrossing_frequency = max(0.08, frequency * math.sqrt(resonance / (background + resonance)))
    root = math.sqrt(2 * math.log(600 * upcrossing_frequency))
    peak_factor = max(3.0, root + 0.6 / root)

    turbulence = float(profile.turbulence(zs))
    peak_response = 1 + 2 * peak_factor * turbulence * math.sqrt(background + resonance)
    return StructuralFactor(length, background, resonance, peak_response / (1 + 7 * turbulence))


def reference_heights(heights: Floats, height: float, width: float) -> Floats:
    """Return ze on the windward wall of a building h high and b wide, for strips with these tops (7.2.2(1))."""
    in_bottom_band = heights <= width + _SAME_HEIGHT_M
    in_top_band = heights > height - width - _SAME_HEIGHT_M
    return np.where(in_bottom_band, min(width, height), np.where(in_top_band, height, heights))


def wall_coefficients(height_to_depth: float) -> tuple[float, float, float]:
    """Return cpe,10 in zone D and its size in zone E (table 7.1), and their lack of correlation (7.2.2(3))."""
    tabulated_ratios = (0.25, 1, 5)
    pressure = float(np.interp(height_to_depth, tabulated_ratios, (0.7, 0.8, 0.8)))
    suction = float(np.interp(height_to_depth, tabulated_ratios, (0.3, 0.5, 0.7)))
    correlation = float(np.interp(height_to_depth, tabulated_ratios, (0.85, 0.85, 1.0)))
    return pressure, suction, correlation


def _wind_load(spec: WindSpec, building: DirectionalProperties, heights: Floats) -> WindLoad:
    """Return the wind from the wall pressures, or from the job's force coefficient, times cscd (5.3)."""
    profile = WindProfile(required(spec.speed) * spec.importance, required(spec.terrain), spec.topography)
    pressure, suction, correlation = wall_coefficients(building.height / building.depth)
    windward = profile.peak_pressure(reference_heights(heights, building.height, building.width))
    if spec.drag:
        force_coefficient = spec.drag[0]
        pressures = force_coefficient * windward
    else:
        force_coefficient = correlation * (pressure + suction)
        leeward = profile.peak_pressure(building.height)
        pressures = correlation * (pressure * windward + suction * leeward)

    if spec.gust_factor:
        cscd = spec.gust_factor
        basis = ""
    else:
        decrement = _logarithmic_decrement(spec, building, profile, force_coefficient)
        computed = structural_factor(profile, building.height, building.width, 1 / building.period, decrement)
        cscd = max(_MIN_STRUCTURAL_FACTOR, computed.factor)
        basis = f" (period {building.period:.3g} s, δ = {decrement:.3f})"

    return WindLoad(
        pressures=cscd * pressures,
        # The torque of figure 7.1: half the windward force, at a sixth of the width.
        eccentricity=pressure / (12 * (pressure + suction)),
        description=f"vb = {profile.speed:.4g} m/s, terrain {profile.terrain}, co = {profile.orography:g}, "
        f"cf = {force_coefficient:.3g}, cscd = {cscd:.3f}{basis}",
        out_of_range=_range_warnings(spec, building),
    )


def _logarithmic_decrement(
    spec: WindSpec, building: DirectionalProperties, profile: WindProfile, force_coefficient: float
) -> float:
    """Return the structural decrement δs, plus the aerodynamic δa if the mass is known (expression F.18)."""
    decrement = 2 * math.pi * spec.damping if spec.damping else _STRUCTURAL_DECREMENTS[building.material]
    if building.mass:
        mean_speed = float(profile.mean_speed(0.6 * building.height))
        air_damping = force_coefficient * _AIR_DENSITY_KG_M3 * building.width * mean_speed
        decrement += air_damping * building.period / 2 / building.mass
    return decrement


def _range_warnings(spec: WindSpec, building: DirectionalProperties) -> tuple[str, ...]:
    """Return warnings for a speed, a height or a slenderness that the method does not cover."""
    height = building.height
    warnings = check_wind_speed(required(spec.speed), *_SPEED_RANGE_M_S, "EN 1991-1-4", "vb, the mean of 10 min")
    if height > _MAX_HEIGHT_M:
        warnings.append(
            f"EN 1991-1-4 covers heights up to {_MAX_HEIGHT_M:.0f} m, and the building's is {height:.0f} m. "
            "Its profile is carried on above; use a wind tunnel's storey forces."
        )
    if height > _MAX_HEIGHT_TO_DEPTH * building.depth and not spec.drag:
        warnings.append(
            f"The wall pressures of EN 1991-1-4 hold up to h/d = {_MAX_HEIGHT_TO_DEPTH:.0f}, and the building has "
            f"{height / building.depth:.1f}. Give the force coefficient of its clause 7.6 as the wind's `drag`."
        )
    if height > _MAX_HEIGHT_TO_WIDTH * building.width:
        warnings.append(
            f"Above h/b = {_MAX_HEIGHT_TO_WIDTH}, EN 1991-1-4 E.1.2 asks for a study of vortex shedding, which is not "
            f"made. The building has {height / building.width:.1f}."
        )
    return tuple(warnings)


STANDARDS = (
    WindCode(
        "EN 1991-1-4",
        required_keys={"speed": "26 m/s", "terrain": tuple(_TERRAINS)},
        optional_keys=("drag", "topography", "importance", "damping", "gust_factor"),
        load=_wind_load,
    ),
)
