"""Tell what a material of the file is from all that is stored with it: its words, a grade and its properties."""

from functools import lru_cache

from ifc2tall.idealize.materials.grades import find_grade
from ifc2tall.idealize.materials.kinds import substance_from_name
from ifc2tall.idealize.materials.substances import BY_KIND, CONCRETE, INSULATION, MASONRY, STEEL, TIMBER, Substance
from ifc2tall.model.source.physical import StoredMaterial

# A value in the file outside these ranges, in SI units, is a slip or in the wrong unit.
PLAUSIBLE = {
    "modulus": {
        "concrete": (8e9, 60e9),
        "steel": (150e9, 230e9),
        "masonry": (0.3e9, 35e9),
        "timber": (2e9, 25e9),
    },
    "unit_weight": {
        "concrete": (10e3, 40e3),
        "steel": (68e3, 87e3),
        "masonry": (3e3, 30e3),
        "timber": (2.5e3, 13e3),
        "other": (0.0, 120e3),
    },
    "poisson": dict.fromkeys(BY_KIND, (0.0, 0.499)),
    "strength": {"concrete": (8e6, 200e6), "steel": (150e6, 2000e6)},
}

# Where the plausible ranges overlap, these tell the kinds apart.
MIN_CONCRETE_MODULUS_PA = 17e9
MIN_TIMBER_MODULUS_PA = 7e9  # if the weight is unknown
MAX_TIMBER_UNIT_WEIGHT_N_M3 = 10e3

# A lighter "insulation" is more likely concrete or steel in t/m³ or kN/m³.
MIN_INSULATION_UNIT_WEIGHT_N_M3 = 85.0
MAX_INSULATION_UNIT_WEIGHT_N_M3 = 2.2e3
_UNIT_WEIGHT_RANGES_N_M3 = (
    (TIMBER, 3.1e3, 7.1e3),
    (MASONRY, 7.1e3, 21.2e3),
    (CONCRETE, 21.2e3, 26.2e3),
    (STEEL, 68e3, 87e3),
)


@lru_cache(maxsize=4096)
def substance_of(stored: StoredMaterial) -> Substance | None:
    """Return what the file's material is by its name, a grade, its category or its properties, if any tells."""
    if substance := substance_from_name(stored.name):
        return substance
    if stored.unit_weight and MIN_INSULATION_UNIT_WEIGHT_N_M3 < stored.unit_weight < MAX_INSULATION_UNIT_WEIGHT_N_M3:
        return substance_from_name(stored.category) or INSULATION
    hint = substance_from_name(stored.category) or substance_from_properties(stored.modulus, stored.unit_weight)
    # C30 is a grade of timber too, which only its modulus or category can show.
    if hint and hint.kind == "timber" and find_grade(stored.name, "timber", bare_classes=True):
        return hint
    grade = find_grade(stored.name, None, bare_classes=True) or find_grade(stored.category, None, bare_classes=True)
    if grade is None or (hint and hint.kind == grade.kind):
        return hint
    return BY_KIND[grade.kind]


def substance_from_properties(modulus: float | None, unit_weight: float | None) -> Substance | None:
    """Return the structural substance that a modulus (Pa) and a unit weight (N/m³) suggest, if any."""
    if modulus is None:
        return None
    moduli = PLAUSIBLE["modulus"]
    if moduli["steel"][0] <= modulus <= moduli["steel"][1]:
        return STEEL
    if not moduli["masonry"][0] <= modulus <= moduli["concrete"][1]:
        return None
    if unit_weight is None:
        is_timber = MIN_TIMBER_MODULUS_PA <= modulus < MIN_CONCRETE_MODULUS_PA
    else:
        least, most = moduli["timber"]
        is_timber = unit_weight < MAX_TIMBER_UNIT_WEIGHT_N_M3 and least <= modulus <= most
    if is_timber:
        return TIMBER
    return CONCRETE if modulus >= MIN_CONCRETE_MODULUS_PA else MASONRY


def substance_from_weight(unit_weight: float | None) -> Substance | None:
    """Return the likeliest structural substance of a unit weight (N/m³). Finishes weigh the same, so it is no proof."""
    for substance, least, most in _UNIT_WEIGHT_RANGES_N_M3:
        if unit_weight and least <= unit_weight < most:
            return substance
    return None
