"""The job's table [design]: the materials and bars for the design of concrete members."""

from typing import Annotated, Literal

from pydantic import Field, WithJsonSchema

from ifc2tall.common import units
from ifc2tall.job.fields import Name, Number, Table, quantity


def _text(example: str) -> WithJsonSchema:
    """Return the JSON Schema of a quantity, which is a text like this example."""
    return WithJsonSchema({"type": "string", "examples": [example]})


ConcreteStrength = Annotated[float, quantity(units.STRESS, "20 MPa", "90 MPa"), _text("30 MPa")]
SteelStrength = Annotated[float, quantity(units.STRESS, "250 MPa", "600 MPa"), _text("500 MPa")]
Cover = Annotated[float, quantity(units.LENGTH, "15 mm", "100 mm"), _text("30 mm")]
Aggregate = Annotated[float, quantity(units.LENGTH, "4 mm", "50 mm"), _text("19 mm")]
Diameter = Annotated[float, quantity(units.LENGTH, "5 mm", "40 mm"), _text("12.5 mm")]

_DIAMETERS = (0.008, 0.010, 0.0125, 0.016, 0.020, 0.025, 0.032)


class DesignSpec(Table):
    """Preliminary design of concrete beams and columns."""

    code: Literal["NBR 6118", "NBR 6118:2014"] = Field(default="NBR 6118:2014", description="the design code")
    combinations: Annotated[tuple[Name, ...], Field(min_length=1)] | None = Field(
        default=None, description="the ultimate ones, by name; by default all but those for service"
    )
    fck: ConcreteStrength | None = Field(default=None, description="of concrete whose strength the model does not give")
    fyk: SteelStrength = Field(default=500e6, description="of bars and stirrups")
    cover: Cover = Field(default=0.03, description="to the stirrups")
    aggregate: Aggregate = Field(default=0.019, description="the size of the largest")
    bar_diameters: Annotated[tuple[Diameter, ...], Field(min_length=1)] | None = Field(
        default=None, description="the longitudinal bars to choose from; by default 8 to 32 mm"
    )
    max_column_steel: Annotated[Number, Field(ge=0.01, le=0.08)] = Field(
        default=0.04, description="as a share of the section; up to 0.08 where bars are not lapped"
    )

    @property
    def diameters(self) -> tuple[float, ...]:
        """The bar diameters to choose from, in m, smallest first."""
        return tuple(sorted({round(size, 6) for size in self.bar_diameters or _DIAMETERS}))
