"""NBR 6118: rectangular sections in simple bending, with the rectangular stress block.

`d` and `d2` are the depths of the tension and of the compression steel from the compressed face, and x is that of the
neutral axis. Lengths are in m, areas in m², moments in N·m and strengths in Pa.
"""

import numpy as np

from ifc2tall.codes.nbr6118.materials import CA50, MPA, Values, fctm, fyd, steel_stress, stress_block, ultimate_strain
from ifc2tall.common.geometry import Floats

MAX_STEEL_RATIO = 0.04  # of the section, tension and compression steel together (17.3.5.2.4)
MIN_WIDTH_M = 0.12  # 13.2.2
_MIN_STEEL_RATIO = 0.0015  # 17.3.5.2.1
_MAX_DEPTH_WITHOUT_SKIN_M = 0.6  # 17.3.5.2.3


def ductility_limit(fck: Values) -> Floats:
    """Return the greatest x/d (14.6.4.3)."""
    return np.where(np.less_equal(fck, 50 * MPA), 0.45, 0.35)


def required_steel(
    moment: Values, width: Values, d: Values, d2: Values, fck: Values, fyk: float = CA50
) -> tuple[Floats, Floats]:
    """Return the areas of tension and of compression steel for a design moment (17.2.2).

    The concrete takes the moment up to the ductility limit, and a couple of steel forces takes the rest. The
    compression area is infinite if it is needed and lies too deep to be compressed.
    """
    stress, _ = stress_block(fck)
    limit_force, limit_moment, compression_stress = _at_ductility_limit(width, d, d2, fck, fyk)
    concrete_moment = np.minimum(moment, limit_moment)
    block_depth = d - np.sqrt(np.square(d) - 2 * concrete_moment / (stress * width))
    concrete_force = np.minimum(stress * width * block_depth, limit_force)
    couple_force = np.maximum(moment - limit_moment, 0.0) / np.subtract(d, d2)
    with np.errstate(divide="ignore", invalid="ignore"):
        compression = np.where(couple_force > 0, couple_force / compression_stress, 0.0)
    return (concrete_force + couple_force) / fyd(fyk), compression


def resisting_moment(
    tension: Values, compression: Values, width: Values, d: Values, d2: Values, fck: Values, fyk: float = CA50
) -> Floats:
    """Return MRd with these areas of steel (17.2.2). Steel that would take x past the ductility limit is left out."""
    stress, _ = stress_block(fck)
    limit_force, _, compression_stress = _at_ductility_limit(width, d, d2, fck, fyk)
    yield_force = tension * fyd(fyk)
    concrete_force = np.minimum(yield_force, limit_force)
    couple_force = np.minimum(yield_force - concrete_force, compression * compression_stress)
    lever_arm = d - concrete_force / (2 * stress * width)
    return np.asarray(concrete_force * lever_arm + couple_force * np.subtract(d, d2))


def minimum_steel(width: Values, depth: Values, d: Values, fck: Values, fyk: float = CA50) -> Floats:
    """Return the tension steel for Md,min = 0.8·W0·fctk,sup, and at least 0.15 % of the section (17.3.5.2.1)."""
    minimum_moment = 0.8 * width * np.square(depth) / 6 * 1.3 * fctm(fck)
    tension, _ = required_steel(minimum_moment, width, d, 0.0, fck, fyk)
    return np.maximum(tension, _MIN_STEEL_RATIO * width * depth)


def skin_steel(width: Values, depth: Values) -> Floats:
    """Return the steel on each side of a beam deeper than 60 cm: 0.10 % of the web, up to 5 cm²/m (17.3.5.2.3)."""
    area_per_metre = np.minimum(0.001 * width, 5e-4)
    return np.where(np.greater(depth, _MAX_DEPTH_WITHOUT_SKIN_M + 1e-6), area_per_metre * depth, 0.0)


def _at_ductility_limit(width: Values, d: Values, d2: Values, fck: Values, fyk: float) -> tuple[Floats, Floats, Floats]:
    """Return the concrete's force, its moment about the tension steel, and the stress in the compression steel."""
    stress, block_ratio = stress_block(fck)
    x = ductility_limit(fck) * d
    force = stress * width * block_ratio * x
    lever_arm = d - block_ratio * x / 2
    compression_strain = ultimate_strain(fck) * np.maximum(1 - d2 / x, 0.0)
    return force, force * lever_arm, steel_stress(compression_strain, fyk)
