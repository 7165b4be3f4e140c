"""The job's tables [cases] and [loads]: load cases, storey forces and floor loads."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, PrivateAttr, StrictBool, model_validator

from ifc2tall.job import placeholders
from ifc2tall.job.fields import Angle, Factor, FloorLoad, Force, Length, Moment, Name, Table
from ifc2tall.job.site import EarthquakeSpec, WindSpec
from ifc2tall.job.storey_table import StoreyRow

Use: TypeAlias = Literal["residential", "office", "retail", "assembly", "storage", "parking"]
ByStorey = Annotated[dict[Name, FloorLoad], Field(description='by name, pattern or range, as "Level 2..Level 9"')]


class StoreyForce(Table):
    """A force on every floor, in world axes."""

    fx: Force = 0.0
    fy: Force = 0.0
    mz: Moment = 0.0
    at: tuple[Length, Length] | None = Field(
        default=None, description="in world coordinates; by default each floor's centre"
    )


class StoreyTable(Table):
    """Forces on the floors from a CSV file."""

    file: Name = Field(description="its path, from the job file's folder")
    at: tuple[Length, Length] | None = Field(
        default=None, description="the axis about which mz is given; by default each floor's centre"
    )
    direction: Angle = Field(default=0.0, description="of the table's x axis, from the world's")
    shares: tuple[Factor, Factor, Factor] = Field(default=(1.0, 1.0, 1.0), description="factors on fx, fy and mz")
    decimal: Literal[".", ","] | None = Field(default=None, description="needed only where the file does not show it")
    _rows: tuple[StoreyRow, ...] = PrivateAttr(default=())

    @property
    def rows(self) -> tuple[StoreyRow, ...]:
        """The rows of the file, once it has been read."""
        return self._rows

    def fill(self, rows: tuple[StoreyRow, ...]) -> None:
        """Store the rows of the file. The reader of the job calls this, as it knows the job's folder."""
        self._rows = rows


class Case(Table):
    """A load case."""

    kind: Literal["permanent", "variable", "wind", "earthquake"] | None = Field(
        default=None, description="for a code's combinations; by default found from the loads"
    )
    self_weight: StrictBool = False
    floor_load: FloorLoad = Field(default=0.0, description="downwards, on every slab above the base")
    storey_loads: ByStorey = Field(default_factory=dict)
    facade_load: FloorLoad = Field(default=0.0, description="the weight of each unit of the facade's area")
    storey_force: StoreyForce | None = None
    storey_table: StoreyTable | None = None
    wind: WindSpec | None = None
    earthquake: EarthquakeSpec | None = None

    @property
    def is_gravity(self) -> bool:
        """Whether the case holds any weight."""
        return self.self_weight or any((self.floor_load, self.facade_load, *self.storey_loads.values()))

    @model_validator(mode="after")
    def _refuse_empty_or_mixed(self) -> Self:
        """Refuse a case without loads, or one that has other loads beside a code's wind or earthquake."""
        loads = self.model_fields_set - {"kind"}
        if not loads:
            raise ValueError("the case holds no load; give it self_weight, floor_load, storey_force or wind")
        if len(loads) > 1 and (self.wind or self.earthquake):
            raise ValueError(f"{'wind' if self.wind else 'an earthquake'} needs a case of its own")
        return self


class LoadsSpec(Table):
    """What the floors carry besides the structure. It makes the cases G and Q."""

    finishes: FloorLoad = Field(default=placeholders.FINISHES, description="with ceilings and services")
    partitions: FloorLoad = Field(default=0.0, description="those that are not in the model, spread over the floor")
    facade: FloorLoad = Field(default=0.0, description="for each unit of the facade's area, if it is not in the model")
    live: FloorLoad | None = Field(default=None, description="by default the code's for the use")
    live_by_storey: ByStorey = Field(default_factory=dict)
