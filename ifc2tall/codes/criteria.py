"""What standards set for a building as a whole: limits, cracked stiffness, and the data for a global imperfection."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Limit:
    """The limit of one check, such as a drift ratio, with its source."""

    value: float
    clause: str
    binding: bool = True  # False: it only classifies the building, and cannot fail it
    remark: str = ""  # what it means to be past the limit, or past `irregular`
    irregular: float | None = None  # the value from which the building counts as irregular
    first_order: float | None = None  # the value up to which second-order effects may be left out


@dataclass(frozen=True, slots=True)
class Cracking:
    """Factors on the gross bending stiffness of concrete members, which allow for cracking."""

    beams: float
    columns: float
    walls: float
    slabs: float
    clause: str


@dataclass(frozen=True, slots=True)
class ImperfectionData:
    """What a global imperfection, the building's out-of-plumb angle, depends on."""

    height: float  # m
    columns: int  # the number of columns and walls that stand on the ground
    flat_slabs: bool
    weight_moment: float  # Σ weight × height in N·m, characteristic
    wind_moment: float  # about the base in N·m, characteristic; 0 without wind
