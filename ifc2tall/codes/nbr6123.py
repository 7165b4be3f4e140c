"""ABNT NBR 6123, wind: the static method, whose speed profile is the same in the editions of 1988 and 2023."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.codes.standards import DirectionalProperties, WindCode, WindLoad, given, off_the_map
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import WindSpec

# By category: the gradient height, then b and p for the classes A, B and C.
_TERRAIN = {
    "I": (250.0, (1.10, 1.11, 1.12), (0.06, 0.065, 0.07)),
    "II": (300.0, (1.00, 1.00, 1.00), (0.085, 0.09, 0.10)),
    "III": (350.0, (0.94, 0.94, 0.93), (0.10, 0.105, 0.115)),
    "IV": (420.0, (0.86, 0.85, 0.84), (0.12, 0.125, 0.135)),
    "V": (500.0, (0.74, 0.73, 0.71), (0.15, 0.16, 0.175)),
}
_GUST = (1.00, 0.98, 0.95)  # Fr
_CHART = (0.5, 2.2)  # the least and the greatest Ca of a prism
_MAP = (30.0, 50.0)  # the least and the greatest V0


def size_class(dimension: float) -> str:
    """From the larger of the loaded face's width and height (5.3.2)."""
    dimension = round(dimension, 3)
    return "A" if dimension <= 20 else "B" if dimension <= 50 else "C"


def s2(heights: ArrayLike, category: str, size: str) -> Floats:
    """The factor for roughness, size and height (5.3.3)."""
    gradient, b, p = _TERRAIN[category]
    column = "ABC".index(size)
    z = np.clip(heights, 10.0 if category == "V" else 5.0, gradient)
    return np.asarray(b[column] * _GUST[column] * (z / 10) ** p[column])


def dynamic_pressure(speed: ArrayLike) -> Floats:
    """q, from the characteristic speed Vk = V0·S1·S2·S3 (4.2)."""
    return np.asarray(0.613 * np.square(speed))


def _load(name: str, spec: WindSpec, face: DirectionalProperties, heights: Floats) -> WindLoad:
    """The drag Ca·q on each unit of area, at an eccentricity of 7.5% of the width."""
    speed, category, drag = given(spec.speed), given(spec.category), given(spec.drag)[0]
    size = size_class(max(face.height, face.width))
    pressures = drag * dynamic_pressure(speed * spec.topography * spec.importance * s2(heights, category, size))
    out_of_range = []
    if face.period > 1:
        out_of_range.append(
            f"The static method of {name} holds for periods up to 1 s, and the building's is {face.period:.2f} s. "
            "The standard then asks for a dynamic analysis as well, which is not made."
        )
    if not _CHART[0] <= drag <= _CHART[1]:
        out_of_range.append(
            f"The drag coefficient {drag:g} is outside the {_CHART[0]} to {_CHART[1]} of {name}'s charts."
        )
    out_of_range += off_the_map(speed, *_MAP, name, "V0, the gust of 3 s")
    words = (
        f"V0 = {speed:.4g} m/s, S1 = {spec.topography:g}, S3 = {spec.importance:g}, category {category}, class {size}, "
        f"Ca = {drag:g} (h/l1 = {face.height / face.width:.2f}, l1/l2 = {face.width / face.depth:.2f})"
    )
    return WindLoad(pressures, 0.075, words, tuple(out_of_range))


STANDARDS = tuple(
    WindCode(
        name,
        {"speed": "35 m/s", "category": tuple(_TERRAIN), "drag": 1.3},
        ("topography", "importance"),
        partial(_load, name),
    )
    for name in ("NBR 6123:1988", "NBR 6123:2023")
)
