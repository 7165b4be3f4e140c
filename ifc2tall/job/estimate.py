"""The input file of `ifc2tall size`, a building that is only a few sizes and stiffnesses, and the estimate for it."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from ifc2tall.common import units
from ifc2tall.job.fields import Angle, Length, Table, quantity

_RIGIDITY = units.Dimension("a force times an area", "N*m**2", "4e8 kN*m^2")
_WARPING = units.Dimension("a force times a length to the fourth", "N*m**4", "2e9 kN*m^4")

Size = Annotated[float, quantity(units.LENGTH, "10 mm", "500 m")]
Pressure = Annotated[float, quantity(units.PRESSURE, "0.01 kPa", "1000 kPa")]
Modulus = Annotated[float, quantity(units.STRESS, "0.1 GPa", "400 GPa")]
Rigidity = Annotated[float, quantity(_RIGIDITY, "0 kN*m^2", "1e16 kN*m^2")]


class PlacedBracing(Table):
    """The position in plan and the direction of one part of the bracing."""

    at: tuple[Length, Length]
    direction: Angle


class SizedWall(PlacedBracing):
    """A rectangular wall, by its sizes."""

    length: Size
    thickness: Size


class SizedFrame(PlacedBracing):
    """A plane frame, by its bays and the sides of its rectangular columns and beams."""

    bays: Annotated[tuple[Size, ...], Field(min_length=1)]
    column: tuple[Size, Size]
    beam: tuple[Size, Size]


class GivenPanel(PlacedBracing):
    """A plane panel, by its stiffnesses in the continuum method."""

    bending: Rigidity = 0.0
    shear: Annotated[float, quantity(units.FORCE, "0 kN", "1e14 kN")] = 0.0
    overturning: Annotated[float, quantity(_RIGIDITY, "1 kN*m^2", "1e16 kN*m^2")] = math.inf


class GivenCore(PlacedBracing):
    """A core, by its stiffnesses in bending about two axes, in warping and in Saint-Venant torsion."""

    bending: tuple[Rigidity, Rigidity]
    warping: Annotated[float, quantity(_WARPING, "0 kN*m^4", "1e20 kN*m^4")] = 0.0
    torsion: Rigidity = 0.0


class Sizing(Table):
    """The whole file: a building with equal storeys on a rectangular plan, its loads and its bracing."""

    version: Annotated[int, Field(strict=True, ge=1, le=1)] = 1
    storeys: Annotated[int, Field(strict=True, ge=5, le=500)]
    storey_height: Annotated[float, quantity(units.LENGTH, "1 m", "20 m")]
    plan: tuple[Size, Size]
    floor_weight: Pressure
    wind: Pressure
    modulus: Modulus | None = None
    foundation: Annotated[float, quantity(units.TURNING_STIFFNESS, "1 kN*m/rad", "1e18 kN*m/rad")] = math.inf
    walls: dict[str, SizedWall] = Field(default_factory=dict)
    frames: dict[str, SizedFrame] = Field(default_factory=dict)
    panels: dict[str, GivenPanel] = Field(default_factory=dict)
    cores: dict[str, GivenCore] = Field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class WindEstimate:
    """The response to wind along x or along y, in SI. Sways are those of the top floor's corner that moves most."""

    first_order: float
    second_order: float
    twist: float  # of the top floor, in second order
    moments: dict[str, float]  # at the base of each panel, against the wind, in second order


@dataclass(frozen=True, slots=True)
class SizingEstimate:
    """The continuum method's estimate for a `Sizing`, in SI."""

    height: float
    weight: float
    periods: tuple[float, ...]
    critical_load_factor: float
    winds: tuple[WindEstimate, WindEstimate]
