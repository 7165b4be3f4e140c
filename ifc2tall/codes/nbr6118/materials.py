"""NBR 6118: design strengths, strain limits and stress-strain laws of concrete and steel. Stresses are in Pa."""

from typing import TypeAlias

import numpy as np

from ifc2tall.common.geometry import Floats

Values: TypeAlias = Floats | float

MPA = 1e6
MIN_FCK_PA = 20 * MPA  # the classes of reinforced concrete run from C20 to C90 (8.2.1)
MAX_FCK_PA = 90 * MPA
GAMMA_C = 1.4  # the partial factor on concrete (table 12.1)
GAMMA_S = 1.15  # and that on steel
CA50 = 500 * MPA  # fyk of the usual reinforcing steel
STEEL_MODULUS_PA = 210e9  # 8.3.5
STEEL_DENSITY_KG_M3 = 7850.0  # 8.3.3
STEEL_STRAIN_LIMIT = 0.010  # 17.2.2


def fcd(fck: Values) -> Floats:
    """Return the concrete's design compressive strength (12.3.3)."""
    return np.divide(fck, GAMMA_C)


def fyd(fyk: Values) -> Floats:
    """Return the steel's design yield strength (12.3.1)."""
    return np.divide(fyk, GAMMA_S)


def fctm(fck: Values) -> Floats:
    """Return the concrete's mean tensile strength (8.2.5)."""
    grade = np.divide(fck, MPA)
    up_to_c50 = 0.3 * grade ** (2 / 3)
    above_c50 = 2.12 * np.log(1 + 0.11 * grade)
    return MPA * np.where(grade <= 50, up_to_c50, above_c50)


def fctd(fck: Values) -> Floats:
    """Return the concrete's design tensile strength, from the lower characteristic one (8.2.5)."""
    return 0.7 * fctm(fck) / GAMMA_C


def stress_block(fck: Values) -> tuple[Floats, Floats]:
    """Return the rectangular block's stress αc·fcd, and λ, its depth over that of the neutral axis (17.2.2)."""
    excess = _mpa_above_c50(fck)
    alpha_c = 0.85 * (1 - excess / 200)
    return alpha_c * fcd(fck), 0.8 - excess / 400


def peak_strain(fck: Values) -> Floats:
    """Return εc2, where the parabola ends (8.2.10.1). It is capped at εcu, which the formula just passes at C90."""
    return np.minimum(0.002 + 0.000085 * _mpa_above_c50(fck) ** 0.53, ultimate_strain(fck))


def ultimate_strain(fck: Values) -> Floats:
    """Return the concrete's crushing strain εcu (8.2.10.1)."""
    return np.where(_mpa_above_c50(fck) > 0, 0.0026 + 0.035 * _high_strength_term(fck), 0.0035)


def concrete_stress(strain: Floats, fck: float) -> Floats:
    """Return the design stress by the parabola-rectangle law, with compression positive (8.2.10.1)."""
    exponent = 1.4 + 23.4 * _high_strength_term(fck) if _mpa_above_c50(fck) else 2
    relative_strain = np.clip(strain / peak_strain(fck), 0, 1)
    return np.asarray(0.85 * fcd(fck) * (1 - (1 - relative_strain) ** exponent))


def steel_stress(strain: Values, fyk: float) -> Floats:
    """Return the design stress of elastic, perfectly plastic steel (8.3.6)."""
    return np.asarray(np.clip(np.multiply(STEEL_MODULUS_PA, strain), -fyd(fyk), fyd(fyk)))


def bar_area(diameter: Values) -> Floats:
    """Return the area of one bar."""
    return np.pi / 4 * np.square(diameter)


def _mpa_above_c50(fck: Values) -> Floats:
    """Return by how many MPa the strength exceeds 50, or zero."""
    return np.asarray(np.maximum(np.divide(fck, MPA) - 50, 0.0))


def _high_strength_term(fck: Values) -> Floats:
    """Return ((90 − fck)/100)⁴, with fck in MPa."""
    return np.asarray(((90 - np.divide(fck, MPA)) / 100) ** 4)
