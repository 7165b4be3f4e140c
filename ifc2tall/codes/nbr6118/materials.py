"""Design strengths and strain limits of concrete and steel. Stresses are in Pa, and every argument may be an array."""

from typing import TypeAlias

import numpy as np

from ifc2tall.common.geometry import Floats

Values: TypeAlias = Floats | float

MPA = 1e6
WEAKEST, STRONGEST = 20 * MPA, 90 * MPA  # the classes of reinforced concrete (8.2.1)
GAMMA_C, GAMMA_S = 1.4, 1.15  # table 12.1
CA50 = 500 * MPA
STEEL_MODULUS = 210e9  # 8.3.5
STEEL_DENSITY = 7850.0  # 8.3.3
STEEL_STRAIN_LIMIT = 0.010  # 17.2.2


def fcd(fck: Values) -> Floats:
    """12.3.3."""
    return np.divide(fck, GAMMA_C)


def fyd(fyk: Values) -> Floats:
    """12.3.1."""
    return np.divide(fyk, GAMMA_S)


def fctm(fck: Values) -> Floats:
    """The mean tensile strength (8.2.5)."""
    grade = np.divide(fck, MPA)
    return MPA * np.where(grade <= 50, 0.3 * grade ** (2 / 3), 2.12 * np.log(1 + 0.11 * grade))


def fctd(fck: Values) -> Floats:
    """The design tensile strength, from the lower characteristic one (8.2.5)."""
    return 0.7 * fctm(fck) / GAMMA_C


def stress_block(fck: Values) -> tuple[Floats, Floats]:
    """The rectangular block's stress αc·fcd, and its depth over that of the neutral axis, λ (17.2.2)."""
    excess = _above_c50(fck)
    return 0.85 * (1 - excess / 200) * fcd(fck), 0.8 - excess / 400


def peak_strain(fck: Values) -> Floats:
    """εc2, where the parabola ends (8.2.10.1). At C90 the formula would pass εcu by a hair."""
    return np.minimum(0.002 + 0.000085 * _above_c50(fck) ** 0.53, ultimate_strain(fck))


def ultimate_strain(fck: Values) -> Floats:
    """εcu (8.2.10.1)."""
    return np.where(_above_c50(fck) > 0, 0.0026 + 0.035 * _short_of_c90(fck), 0.0035)


def concrete_stress(strain: Floats, fck: float) -> Floats:
    """The parabola and rectangle, with compression positive (8.2.10.1)."""
    exponent = 1.4 + 23.4 * _short_of_c90(fck) if _above_c50(fck) else 2
    return np.asarray(0.85 * fcd(fck) * (1 - (1 - np.clip(strain / peak_strain(fck), 0, 1)) ** exponent))


def steel_stress(strain: Values, fyk: float) -> Floats:
    """Elastic, then plastic (8.3.6)."""
    return np.asarray(np.clip(np.multiply(STEEL_MODULUS, strain), -fyd(fyk), fyd(fyk)))


def bar_area(diameter: Values) -> Floats:
    return np.pi / 4 * np.square(diameter)


def _above_c50(fck: Values) -> Floats:
    return np.asarray(np.maximum(np.divide(fck, MPA) - 50, 0.0))


def _short_of_c90(fck: Values) -> Floats:
    return np.asarray(((90 - np.divide(fck, MPA)) / 100) ** 4)
