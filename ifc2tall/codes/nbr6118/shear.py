"""Shear by model I: struts at 45° and stirrups at right angles to the axis. Stirrups count all their legs."""

import numpy as np

from ifc2tall.codes.nbr6118.materials import CA50, MPA, Values, bar_area, fcd, fctd, fctm, fyd
from ifc2tall.common.geometry import Floats

STIRRUP_DIAMETERS = np.array([5, 6.3, 8, 10, 12.5]) / 1000
EASY_SPACING = 0.10  # closer stirrups are made thicker, or given more legs, so that the concrete can be placed
_STEP = 0.01


def strut_resistance(width: Values, d: Values, fck: Values) -> Floats:
    """VRd2 (17.4.2.2)."""
    return np.asarray(0.27 * (1 - np.divide(fck, 250 * MPA)) * fcd(fck) * width * d)


def concrete_share(width: Values, d: Values, fck: Values) -> Floats:
    """Vc0, which holds in simple bending and is on the safe side under compression (17.4.2.2)."""
    return 0.6 * fctd(fck) * width * d


def stirrup_share(area_per_metre: Values, d: Values, fyk: float = CA50) -> Floats:
    """Vsw (17.4.2.2)."""
    return np.asarray(area_per_metre * 0.9 * d * np.minimum(fyd(fyk), 435 * MPA))


def required_stirrups(on_stirrups: Values, width: Values, d: Values, fck: Values, fyk: float = CA50) -> Floats:
    """Asw/s for the force VSd − Vc (17.4.2.2), and at least the minimum (17.4.1.1.1)."""
    return np.maximum(on_stirrups / stirrup_share(1.0, d, fyk), 0.2 * fctm(fck) * width / min(fyk, CA50))


def greatest_spacing(strut_ratio: Values, d: Values) -> Floats:
    """Along the member, by VSd/VRd2 (18.3.3.2)."""
    return np.where(np.less_equal(strut_ratio, 0.67), np.minimum(0.6 * d, 0.3), np.minimum(0.3 * d, 0.2))


def fewest_legs(strut_ratio: Values, d: Values, between_outer_legs: Values) -> Floats:
    """From the greatest spacing across the member (18.3.3.2)."""
    spacing = np.where(np.less_equal(strut_ratio, 0.2), np.minimum(d, 0.8), np.minimum(0.6 * d, 0.35))
    return np.asarray(np.maximum(np.ceil(between_outer_legs / spacing - 1e-9) + 1, 2))


def stirrup_diameter(area_per_metre: Floats, legs: Floats, spacing: Floats, width: Floats) -> Floats:
    """The thinnest that need not be crowded, up to a tenth of the width (18.3.3.2). `spacing` is the greatest."""
    leg = area_per_metre * np.minimum(spacing, EASY_SPACING) / legs
    enough = np.searchsorted(bar_area(STIRRUP_DIAMETERS), leg)
    allowed = np.searchsorted(STIRRUP_DIAMETERS, width / 10 + 1e-9) - 1
    return np.asarray(STIRRUP_DIAMETERS[np.maximum(np.minimum(enough, allowed), 0)])


def spacing_and_legs(area_per_metre: Floats, diameter: Floats, legs: Values, spacing: Floats) -> tuple[Floats, Floats]:
    """Stirrups in whole centimetres that give this area, with at least these legs and at most this spacing."""
    legs = np.maximum(legs, np.ceil(area_per_metre * np.minimum(spacing, EASY_SPACING) / bar_area(diameter)))
    with np.errstate(divide="ignore"):
        spacing = np.minimum(spacing, legs * bar_area(diameter) / area_per_metre)
    return np.maximum(np.floor(spacing / _STEP + 1e-9), 1) * _STEP, legs


def negligible_torque(area: Values, perimeter: Values, fck: Values, compression: Values = 0.0) -> Floats:
    """A quarter of the torque that cracks the equivalent tube. NBR 6118 sets no such bound; this is ACI 318's."""
    cracking = fctd(fck) * np.sqrt(np.maximum(1 + compression / (area * fctd(fck)), 0.0))
    return np.asarray(0.25 * cracking * np.square(area) / perimeter)
