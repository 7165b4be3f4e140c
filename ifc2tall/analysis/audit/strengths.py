"""The most that a material could carry, however it is reinforced. These are bounds for a screen, not for design."""

from dataclasses import dataclass

from ifc2tall.model.building import Material

MAX_STRESS_RATIO = 1.0
# Nothing can relieve what carries a transfer, so it has only the share of its strength that partial factors leave.
TRANSFER_STRESS_RATIO = 0.493  # 1/(1.35 × 1.5)
RESERVE = 1.53  # over the strength: no overstrength or redistribution makes up for more
# Masonry takes next to no tension, but a lintel of steel or concrete is often there and not drawn. So its bending is a
# doubt only if it would crush under its service load, which is about twice the self-weight.
MASONRY_BENDING_RESERVE = 2.83

# In Pa, where the model gives no strength. Each is at the upper end of what is usual.
_DEFAULT_STRENGTHS = {"concrete": 40e6, "steel": 355e6, "timber": 30e6, "masonry": 10e6}
# The strengths in bending and in shear, over that in compression. For concrete they are those of a section with the
# most steel that it can use: M = 0.25·fck·b·h², and the crushing of its struts.
_BENDING_FACTORS = {"concrete": 1.5, "steel": 1.15, "timber": 1.0, "masonry": 0.257}
_SHEAR_FACTORS = {"concrete": 0.25, "steel": 0.58, "timber": 0.15, "masonry": 0.2}
_STRENGTH_TO_MODULUS = 1 / 300  # for a material of no known kind: more than any of the known ones has


@dataclass(frozen=True, slots=True)
class Strengths:
    """Nominal stresses on the gross section, in Pa."""

    axial: float
    bending: float
    shear: float
    bending_reserve: float


def strengths(material: Material) -> Strengths:
    """Return the bounds on a material's stresses, from its strength or else from its kind."""
    kind = material.kind
    axial = material.strength or _DEFAULT_STRENGTHS.get(kind, _STRENGTH_TO_MODULUS * material.modulus)
    bending = axial * _BENDING_FACTORS.get(kind, 1.0)
    shear = axial * _SHEAR_FACTORS.get(kind, 0.58)
    return Strengths(axial, bending, shear, MASONRY_BENDING_RESERVE if kind == "masonry" else RESERVE)
