"""ABNT NBR 6123, wind: the static method, whose speed profile is the same in the editions of 1988 and 2023."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.codes.standards import DirectionalProperties, WindCode, WindLoad, check_wind_speed, required
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import WindSpec


class _Category(NamedTuple):
    """The speed profile of a terrain category (5.3.3). Each triple is for the size classes A, B and C."""

    gradient_height: float  # zg, in m
    b: tuple[float, float, float]
    p: tuple[float, float, float]


_CATEGORIES = {
    "I": _Category(250.0, (1.10, 1.11, 1.12), (0.06, 0.065, 0.07)),
    "II": _Category(300.0, (1.00, 1.00, 1.00), (0.085, 0.09, 0.10)),
    "III": _Category(350.0, (0.94, 0.94, 0.93), (0.10, 0.105, 0.115)),
    "IV": _Category(420.0, (0.86, 0.85, 0.84), (0.12, 0.125, 0.135)),
    "V": _Category(500.0, (0.74, 0.73, 0.71), (0.15, 0.16, 0.175)),
}
_GUST_FACTORS = (1.00, 0.98, 0.95)  # Fr, for the classes A, B and C
_DRAG_RANGE = (0.5, 2.2)  # the least and the greatest Ca in the charts for prisms
_SPEED_RANGE_M_S = (30.0, 50.0)  # the least and the greatest V0 on the map
_MAX_STATIC_PERIOD_S = 1.0  # above it the standard asks for a dynamic analysis too
_ECCENTRICITY = 0.075  # of the width, without the effect of neighbouring buildings


def size_class(dimension: float) -> str:
    """Return the class A, B or C, from the larger of the loaded face's width and height in m (5.3.2)."""
    dimension = round(dimension, 3)
    if dimension <= 20:
        return "A"
    if dimension <= 50:
        return "B"
    return "C"


def s2(heights: ArrayLike, category: str, size: str) -> Floats:
    """Return S2 = b·Fr·(z/10)^p, the factor for roughness, size class and height in m (5.3.3)."""
    profile = _CATEGORIES[category]
    column = "ABC".index(size)
    lowest = 10.0 if category == "V" else 5.0
    z = np.clip(heights, lowest, profile.gradient_height)
    return np.asarray(profile.b[column] * _GUST_FACTORS[column] * (z / 10) ** profile.p[column])


def dynamic_pressure(speed: ArrayLike) -> Floats:
    """Return q in Pa, from the characteristic speed Vk = V0·S1·S2·S3 in m/s (4.2)."""
    return np.asarray(0.613 * np.square(speed))


def _wind_load(edition: str, spec: WindSpec, building: DirectionalProperties, heights: Floats) -> WindLoad:
    """Return the drag Ca·q on each unit of area."""
    speed = required(spec.speed)
    category = required(spec.category)
    drag = required(spec.drag)[0]
    size = size_class(max(building.height, building.width))
    characteristic_speeds = speed * spec.topography * spec.importance * s2(heights, category, size)
    description = (
        f"V0 = {speed:.4g} m/s, S1 = {spec.topography:g}, S3 = {spec.importance:g}, category {category}, class {size}, "
        f"Ca = {drag:g} (h/l1 = {building.height / building.width:.2f}, l1/l2 = {building.width / building.depth:.2f})"
    )
    return WindLoad(
        pressures=drag * dynamic_pressure(characteristic_speeds),
        eccentricity=_ECCENTRICITY,
        description=description,
        out_of_range=_range_warnings(edition, speed, drag, building.period),
    )


def _range_warnings(edition: str, speed: float, drag: float, period: float) -> tuple[str, ...]:
    """Return warnings for a period, a drag coefficient or a speed that the standard does not cover."""
    warnings = []
    if period > _MAX_STATIC_PERIOD_S:
        warnings.append(
            f"The static method of {edition} holds for periods up to 1 s, and the building's is {period:.2f} s. "
            "The standard then asks for a dynamic analysis as well, which is not made."
        )
    least, greatest = _DRAG_RANGE
    if not least <= drag <= greatest:
        warnings.append(f"The drag coefficient {drag:g} is outside the {least} to {greatest} of {edition}'s charts.")
    warnings += check_wind_speed(speed, *_SPEED_RANGE_M_S, edition, "V0, the gust of 3 s")
    return tuple(warnings)


STANDARDS = tuple(
    WindCode(
        edition,
        required_keys={"speed": "35 m/s", "category": tuple(_CATEGORIES), "drag": 1.3},
        optional_keys=("topography", "importance"),
        load=partial(_wind_load, edition),
    )
    for edition in ("NBR 6123:1988", "NBR 6123:2023")
)
