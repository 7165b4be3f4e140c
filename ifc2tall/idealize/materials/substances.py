"""The substances that materials are taken to be, with their default properties."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Substance:
    """What a material is, with the properties that are taken for it when nothing else is known."""

    name: str  # in words for the user
    kind: str  # "concrete", "steel", "masonry", "timber", or "other" for what bears no load
    unit_weight: float  # in N/m³
    modulus: float = 1e9  # Young's modulus, in Pa
    poisson: float = 0.2
    hollow: bool = False  # drawn as a solid layer that is mostly air, so the density of its metal does not apply


CONCRETE = Substance("concrete", "concrete", unit_weight=25e3, modulus=30e9)
STEEL = Substance("steel", "steel", unit_weight=78.5e3, modulus=210e9, poisson=0.3)
MASONRY = Substance("masonry", "masonry", unit_weight=18e3, modulus=5e9)
TIMBER = Substance("timber", "timber", unit_weight=5e3, modulus=11e9, poisson=0.3)
BY_KIND = {substance.kind: substance for substance in (CONCRETE, STEEL, MASONRY, TIMBER)}

# Studs or joists, spread over their layer: they fill about a twelfth of it, and insulation fills the rest.
TIMBER_FRAMING = Substance("timber framing", "timber", unit_weight=1.2e3, modulus=0.9e9, poisson=0.3, hollow=True)
AERATED_MASONRY = Substance("aerated concrete masonry", "masonry", unit_weight=7e3, modulus=2e9)
LIGHTWEIGHT_CONCRETE = Substance("lightweight concrete", "concrete", unit_weight=19e3, modulus=20e9)

AIR = Substance("air", "other", 0.0)
INSULATION = Substance("insulation", "other", 0.5e3)
SCREED = Substance("screed", "other", 21e3)
PLASTERBOARD = Substance("plasterboard", "other", 9e3)
SHEETING = Substance("stud framing or metal sheeting", "other", 2e3, hollow=True)
ALUMINIUM = Substance("aluminium", "other", 27e3, 70e9, 0.3)
GLASS = Substance("glass", "other", 25e3, 70e9)
SHEET_METAL = Substance("sheet metal", "other", 80e3)
PLASTIC_SHEET = Substance("plastic sheet", "other", 12e3)
BITUMEN = Substance("bitumen", "other", 14e3)
MEMBRANE = Substance("a membrane", "other", 10e3)
ROOF_COVERING = Substance("a roof covering", "other", 20e3)

# What a layer is taken to be if only its thickness and its place tell.
FINISH = Substance("a finish", "other", 15e3)
FACING = Substance("a facing of brick or stone", "other", 18e3)
FILL = Substance("a fill", "other", 10e3)
