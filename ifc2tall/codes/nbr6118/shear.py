"""NBR 6118: shear by model I, with struts at 45° and stirrups at right angles to the axis.

`d` is the effective depth. An area for each metre, Asw/s in m²/m, counts all the legs of a stirrup. `strut_ratio` is
VSd/VRd2. Lengths are in m, forces in N and strengths in Pa.
"""

import numpy as np

from ifc2tall.codes.nbr6118.materials import CA50, MPA, Values, bar_area, fcd, fctd, fctm, fyd
from ifc2tall.common.geometry import Floats

STIRRUP_DIAMETERS_M = np.array([5, 6.3, 8, 10, 12.5]) / 1000
_PREFERRED_MIN_SPACING_M = 0.10  # closer stirrups are made thicker, or given more legs, so that concrete can be placed
_SPACING_STEP_M = 0.01
_MAX_STIRRUP_STRESS_PA = 435 * MPA  # 17.4.2.2


def strut_resistance(width: Values, d: Values, fck: Values) -> Floats:
    """Return VRd2, the shear force that crushes the concrete struts (17.4.2.2)."""
    alpha_v2 = 1 - np.divide(fck, 250 * MPA)
    return np.asarray(0.27 * alpha_v2 * fcd(fck) * width * d)


def concrete_share(width: Values, d: Values, fck: Values) -> Floats:
    """Return Vc0, the concrete's share in simple bending, which is on the safe side under compression (17.4.2.2)."""
    return 0.6 * fctd(fck) * width * d


def stirrup_share(area_per_metre: Values, d: Values, fyk: float = CA50) -> Floats:
    """Return Vsw, the shear force that the stirrups resist (17.4.2.2)."""
    return np.asarray(area_per_metre * 0.9 * d * np.minimum(fyd(fyk), _MAX_STIRRUP_STRESS_PA))


def required_stirrups(on_stirrups: Values, width: Values, d: Values, fck: Values, fyk: float = CA50) -> Floats:
    """Return Asw/s for the force VSd − Vc (17.4.2.2), and at least the minimum (17.4.1.1.1)."""
    minimum = 0.2 * fctm(fck) * width / min(fyk, CA50)
    return np.maximum(on_stirrups / stirrup_share(1.0, d, fyk), minimum)


def greatest_spacing(strut_ratio: Values, d: Values) -> Floats:
    """Return the greatest spacing of stirrups along the member (18.3.3.2)."""
    under_low_shear = np.minimum(0.6 * d, 0.3)
    under_high_shear = np.minimum(0.3 * d, 0.2)
    return np.where(np.less_equal(strut_ratio, 0.67), under_low_shear, under_high_shear)


def fewest_legs(strut_ratio: Values, d: Values, between_outer_legs: Values) -> Floats:
    """Return the number of legs that keeps to their greatest spacing across the member (18.3.3.2)."""
    under_low_shear = np.minimum(d, 0.8)
    under_high_shear = np.minimum(0.6 * d, 0.35)
    spacing = np.where(np.less_equal(strut_ratio, 0.2), under_low_shear, under_high_shear)
    gaps = np.ceil(between_outer_legs / spacing - 1e-9)
    return np.asarray(np.maximum(gaps + 1, 2))


def stirrup_diameter(area_per_metre: Floats, legs: Floats, max_spacing: Floats, width: Floats) -> Floats:
    """Return the thinnest stirrup that need not be crowded, up to a tenth of the web's width (18.3.3.2)."""
    leg_area = area_per_metre * np.minimum(max_spacing, _PREFERRED_MIN_SPACING_M) / legs
    thinnest_enough = np.searchsorted(bar_area(STIRRUP_DIAMETERS_M), leg_area)
    thickest_allowed = np.searchsorted(STIRRUP_DIAMETERS_M, width / 10 + 1e-9) - 1
    return np.asarray(STIRRUP_DIAMETERS_M[np.maximum(np.minimum(thinnest_enough, thickest_allowed), 0)])


def spacing_and_legs(
    area_per_metre: Floats, diameter: Floats, min_legs: Values, max_spacing: Floats
) -> tuple[Floats, Floats]:
    """Return the spacing, in whole centimetres, and the number of legs with which stirrups give this area."""
    area_per_stirrup = area_per_metre * np.minimum(max_spacing, _PREFERRED_MIN_SPACING_M)
    legs = np.maximum(min_legs, np.ceil(area_per_stirrup / bar_area(diameter)))
    with np.errstate(divide="ignore"):
        spacing = np.minimum(max_spacing, legs * bar_area(diameter) / area_per_metre)
    steps = np.maximum(np.floor(spacing / _SPACING_STEP_M + 1e-9), 1)
    return steps * _SPACING_STEP_M, legs


def negligible_torque(area: Values, perimeter: Values, fck: Values, compression: Values = 0.0) -> Floats:
    """Return the torque in N·m that may be left out: a quarter of that which cracks the equivalent tube.

    NBR 6118 sets no such bound. This is ACI 318's threshold torsion, with fctd as the cracking stress.
    """
    from_axial_force = np.sqrt(np.maximum(1 + compression / (area * fctd(fck)), 0.0))
    cracking_stress = fctd(fck) * from_axial_force
    return np.asarray(0.25 * cracking_stress * np.square(area) / perimeter)
