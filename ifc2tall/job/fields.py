"""The types of the job's keys: quantities with units and bounds, ratios, factors and names."""

import re
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, WithJsonSchema

from ifc2tall.common import units
from ifc2tall.common.units import Dimension

_ACCELERATION = Dimension("an acceleration", "m/s**2", "0.25 g")


def quantity(dimension: Dimension, least: str, greatest: str) -> PlainValidator:
    """Return a validator that reads a quantity into SI.

    The bounds are far outside real use: they catch a slip of sign or of unit.
    """

    def read(value: object) -> float:
        size = units.to_si(value, dimension)
        if not units.to_si(least, dimension) <= size <= units.to_si(greatest, dimension):
            raise ValueError(f"it must lie between {least} and {greatest}; check its sign and its unit")
        return size

    return PlainValidator(read)


def as_text(dimension: Dimension) -> WithJsonSchema:
    """Return the JSON Schema of a quantity, which is a text with its unit."""
    return WithJsonSchema({"type": "string", "examples": [dimension.example]})


def _acceleration(value: object) -> float:
    """Read an acceleration. In a spectrum, g is gravity and not the gram."""
    if isinstance(value, str) and (match := re.fullmatch(r"(.*[\d.])\s*g\s*", value)):
        size = units.GRAVITY * units.to_si(f"{match[1]} m/s**2", _ACCELERATION)
    else:
        size = units.to_si(value, _ACCELERATION)
    if not 0 <= size <= 10 * units.GRAVITY:
        raise ValueError("it must lie between 0 g and 10 g; check its sign and its unit")
    return size


def _angle(value: object) -> float:
    """Read an angle, which must have a unit."""
    if isinstance(value, str) and not re.search(r"[^\d\s.+-]", value):
        raise ValueError('it has no unit; write an angle with its unit, such as "30 deg"')
    size = units.to_si(value, units.ANGLE)
    if abs(size) > 6.3:
        raise ValueError("it must lie between -360 deg and 360 deg")
    return size


def _fraction(value: object) -> float:
    """Read a small ratio as engineers write it: "1/500", "H/500" or 0.002."""
    match = re.fullmatch(r"\s*[1HhL]\s*/\s*(\d{1,6})\s*", value) if isinstance(value, str) else None
    if match and int(match[1]):
        value = 1 / int(match[1])
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 0.2:
        raise ValueError('write a small ratio, such as "1/500" or 0.002')
    return float(value)


def _curvature(value: object) -> object:
    """Read the key `member_curvature`: true, false or "auto"."""
    if isinstance(value, bool) or (isinstance(value, str) and value == "auto"):
        return value
    raise ValueError('write true, false or "auto"')


Length = Annotated[float, quantity(units.LENGTH, "-1e6 km", "1e6 km"), as_text(units.LENGTH)]
Altitude = Annotated[float, quantity(units.LENGTH, "-500 m", "6000 m"), as_text(units.LENGTH)]
Snap = Annotated[float, quantity(units.LENGTH, "1 mm", "2 m"), WithJsonSchema({"type": "string"})]
Force = Annotated[float, quantity(units.FORCE, "-1e9 kN", "1e9 kN"), as_text(units.FORCE)]
Moment = Annotated[float, quantity(units.MOMENT, "-1e12 kN*m", "1e12 kN*m"), as_text(units.MOMENT)]
FloorLoad = Annotated[float, quantity(units.PRESSURE, "0 kPa", "1e6 kPa"), as_text(units.PRESSURE)]
Modulus = Annotated[float, quantity(units.STRESS, "1 MPa", "1e6 GPa"), as_text(units.STRESS)]
UnitWeight = Annotated[float, quantity(units.UNIT_WEIGHT, "0 kN/m^3", "1000 kN/m^3"), as_text(units.UNIT_WEIGHT)]
Speed = Annotated[float, quantity(units.SPEED, "1 m/s", "150 m/s"), as_text(units.SPEED)]
Period = Annotated[float, quantity(units.TIME, "0.001 s", "100 s"), as_text(units.TIME)]
Time = Annotated[float, quantity(units.TIME, "0 s", "100 s"), as_text(units.TIME)]
Angle = Annotated[float, PlainValidator(_angle), as_text(units.ANGLE)]
Acceleration = Annotated[float, PlainValidator(_acceleration), as_text(_ACCELERATION)]
Fraction = Annotated[
    float, PlainValidator(_fraction), WithJsonSchema({"type": ["number", "string"], "examples": ["1/500"]})
]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Factor = Annotated[Number, Field(ge=-1e6, le=1e6)]
StiffnessFactor = Annotated[Number, Field(gt=0, le=1e6)]
Name = Annotated[str, Field(strict=True, min_length=1)]
Curvature = Annotated[
    bool | Literal["auto"], PlainValidator(_curvature), WithJsonSchema({"enum": [True, False, "auto"]})
]


class Table(BaseModel):
    """The base of every table of the job. It is immutable, and refuses keys that it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
