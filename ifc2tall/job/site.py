"""The job's tables on wind and earthquake. Each standard says which of these keys it needs and which it takes."""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, WithJsonSchema, field_validator

from ifc2tall.job.fields import Acceleration, Altitude, Angle, Length, Name, Number, Period, Speed, Table, Time


def _drag(value: object) -> tuple[float, float]:
    """Read a drag coefficient: one number, or one for each direction."""
    pair: list[Any] = list(value) if isinstance(value, list | tuple) else [value, value]
    if len(pair) != 2 or not all(type(each) is not bool and isinstance(each, int | float) for each in pair):
        raise ValueError("write a plain number, or one for each of the two directions, as [1.3, 1.1]")
    if not all(0.1 <= each <= 5 for each in pair):
        raise ValueError("it must lie between 0.1 and 5")
    return float(pair[0]), float(pair[1])


_TWO_NUMBERS = {"type": ["number", "array"], "items": {"type": "number"}, "minItems": 2, "maxItems": 2}
Drag = Annotated[tuple[float, float], PlainValidator(_drag), WithJsonSchema(_TWO_NUMBERS)]
Multiplier = Annotated[Number, Field(ge=0.1, le=5)]
Redundancy = Annotated[Number, Field(ge=1, le=5)]
Reduction = Annotated[Number, Field(ge=1, le=10)]
Damping = Annotated[Number, Field(ge=0.001, le=0.3)]
Eccentricity = Annotated[Number, Field(ge=-0.5, le=0.5)]


class SiteSpec(Table):
    """The keys that every standard takes."""

    code: Name | None = Field(default=None, description="the standard; by default that of the job's code")
    direction: Angle | None = Field(default=None, description="from the x axis; by default the building's main axis")
    eccentricity: Eccentricity | None = Field(default=None, description="as a share of each floor's width")
    ground_level: Length | None = Field(
        default=None, description="by default that of the lowest support, or for wind the ground that the model shows"
    )
    period: Period | None = Field(default=None, description="in place of the computed one")


class WindSpec(SiteSpec):
    """Wind by a standard."""

    speed: Speed | None = Field(default=None, description="the basic speed, as the standard defines it")
    category: Name | None = Field(default=None, description="NBR: of the terrain, I to V")
    terrain: Name | None = Field(default=None, description="EN: 0 to IV")
    exposure: Name | None = Field(default=None, description="ASCE: B, C or D")
    drag: Drag | None = Field(default=None, description="NBR: Ca. EN: cf, in place of the wall pressures")
    topography: Multiplier = Field(default=1.0, description="NBR: S1. EN: co. ASCE: Kzt")
    importance: Multiplier = Field(default=1.0, description="on the speed. NBR: S3. EN: cdir, cseason and cprob")
    altitude: Altitude = Field(default=0.0, description="ASCE: of the ground, for Ke")
    damping: Damping | None = Field(default=None, description="EN, ASCE: as a share of critical")
    gust_factor: Multiplier | None = Field(default=None, description="EN: cscd. ASCE: G. In place of the computed one")


class EarthquakeSpec(SiteSpec):
    """Earthquake by a standard, or from a table."""

    method: Literal["spectrum", "forces"] = Field(default="spectrum", description='or "forces": equivalent static ones')
    spectrum: tuple[tuple[Time, Acceleration], ...] | None = Field(
        default=None, description="periods and elastic accelerations, in place of the standard's"
    )
    importance: Multiplier = Field(default=1.0, description="EN: gamma I. ASCE: Ie")
    damping: Damping = Field(default=0.05, description="for combining the modes; it does not change the spectrum")
    acceleration: Acceleration | None = Field(default=None, description="EN: agR, on rock")
    ground: Name | None = Field(default=None, description="EN: A to E")
    spectrum_type: Literal[1, 2] = Field(default=1, description="EN")
    behaviour: Reduction | None = Field(default=None, description="EN: q")
    sds: Acceleration | None = Field(default=None, description="ASCE")
    sd1: Acceleration | None = Field(default=None, description="ASCE")
    s1: Acceleration | None = Field(default=None, description="ASCE")
    tl: Period | None = Field(default=None, description="ASCE")
    r: Reduction | None = Field(default=None, description="ASCE")
    cd: Reduction | None = Field(default=None, description="ASCE")
    redundancy: Redundancy | None = Field(default=None, description="ASCE: rho; by default 1.3 from design category D")
    approximate_period: Period | None = Field(default=None, description="ASCE: Ta; by default from the height")

    @field_validator("spectrum", mode="before")
    @classmethod
    def _pairs(cls, rows: object) -> object:
        """Refuse a spectrum that is not a list of two or more pairs."""
        listed = rows if isinstance(rows, list | tuple) else ()
        if len(listed) < 2 or not all(isinstance(row, list | tuple) and len(row) == 2 for row in listed):
            raise ValueError('write two or more pairs, as [["0 s", "0.2 g"], ["0.5 s", "0.5 g"], ["4 s", "0.05 g"]]')
        return rows

    @field_validator("spectrum")
    @classmethod
    def _rising(cls, rows: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        """Refuse a spectrum whose periods do not rise."""
        if any(first[0] >= second[0] for first, second in pairwise(rows)):
            raise ValueError("each period must be longer than the one before")
        return rows

    @field_validator("acceleration", "sds", "sd1")
    @classmethod
    def _positive(cls, value: float | None) -> float | None:
        """Refuse an acceleration of zero."""
        if value == 0:
            raise ValueError("it must be above zero; where there is no earthquake, leave the table out")
        return value
