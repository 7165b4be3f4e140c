"""What the standards for concrete set for a whole building: limits, cracked stiffness and imperfection."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Limit:
    value: float
    clause: str
    binding: bool = True  # False: it only classifies the building
    remark: str = ""  # what follows past it, or past `irregular`
    irregular: float | None = None  # from this the building is irregular
    first_order: float | None = None  # up to this, second-order effects may be left out


@dataclass(frozen=True, slots=True)
class Cracking:
    """Factors on the bending stiffness of concrete."""

    beams: float
    columns: float
    walls: float
    slabs: float
    clause: str


@dataclass(frozen=True, slots=True)
class Plumb:
    """What a global imperfection depends on."""

    height: float
    columns: int  # the columns and walls that stand on the ground
    flat_slabs: bool
    weight_moment: float  # Σ weight × height, characteristic
    wind_moment: float  # about the base, characteristic; 0 without wind
