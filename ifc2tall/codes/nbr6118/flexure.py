"""Rectangular sections in simple bending, with the rectangular stress block.

`d` and `d2` are the depths of the tension and of the compression steel from the compressed face.
"""

import numpy as np

from ifc2tall.codes.nbr6118.materials import CA50, MPA, Values, fctm, fyd, steel_stress, stress_block, ultimate_strain
from ifc2tall.common.geometry import Floats

MOST_STEEL = 0.04  # of the section, tension and compression together (17.3.5.2.4)
LEAST_WIDTH = 0.12  # 13.2.2


def ductility_limit(fck: Values) -> Floats:
    """The greatest x/d (14.6.4.3)."""
    return np.where(np.less_equal(fck, 50 * MPA), 0.45, 0.35)


def required_steel(
    moment: Values, width: Values, d: Values, d2: Values, fck: Values, fyk: float = CA50
) -> tuple[Floats, Floats]:
    """The tension and the compression steel (17.2.2). The second is infinite if it is needed and lies too deep."""
    stress, _ = stress_block(fck)
    force, limit, compression_stress = _at_ductility_limit(width, d, d2, fck, fyk)
    block = d - np.sqrt(np.square(d) - 2 * np.minimum(moment, limit) / (stress * width))
    couple = np.maximum(moment - limit, 0.0) / np.subtract(d, d2)
    with np.errstate(divide="ignore", invalid="ignore"):
        compression = np.where(couple > 0, couple / compression_stress, 0.0)
    return (np.minimum(stress * width * block, force) + couple) / fyd(fyk), compression


def resisting_moment(
    tension: Values, compression: Values, width: Values, d: Values, d2: Values, fck: Values, fyk: float = CA50
) -> Floats:
    """MRd with these areas (17.2.2). Tension steel that would take x past the ductility limit is not counted."""
    stress, _ = stress_block(fck)
    force, _, compression_stress = _at_ductility_limit(width, d, d2, fck, fyk)
    on_concrete = np.minimum(tension * fyd(fyk), force)
    on_steel = np.minimum(tension * fyd(fyk) - on_concrete, compression * compression_stress)
    return np.asarray(on_concrete * (d - on_concrete / (2 * stress * width)) + on_steel * np.subtract(d, d2))


def minimum_steel(width: Values, depth: Values, d: Values, fck: Values, fyk: float = CA50) -> Floats:
    """The tension steel for Md,min = 0.8·W0·fctk,sup, and at least 0.15 % (17.3.5.2.1)."""
    moment = 0.8 * width * np.square(depth) / 6 * 1.3 * fctm(fck)
    return np.maximum(required_steel(moment, width, d, 0.0, fck, fyk)[0], 0.0015 * width * depth)


def skin_steel(width: Values, depth: Values) -> Floats:
    """On each side of a beam deeper than 60 cm: 0.10 % of the web, up to 5 cm² for each metre (17.3.5.2.3)."""
    return np.where(np.greater(depth, 0.6 + 1e-6), np.minimum(0.001 * width, 5e-4) * depth, 0.0)


def _at_ductility_limit(width: Values, d: Values, d2: Values, fck: Values, fyk: float) -> tuple[Floats, Floats, Floats]:
    """The concrete's force, its moment about the tension steel, and the stress in the compression steel."""
    stress, share = stress_block(fck)
    x = ductility_limit(fck) * d
    force = stress * width * share * x
    strain = ultimate_strain(fck) * np.maximum(1 - d2 / x, 0.0)
    return force, force * (d - share * x / 2), steel_stress(strain, fyk)
