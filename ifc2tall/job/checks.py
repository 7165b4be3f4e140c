"""The job's table [checks]: limits in place of the code's."""

from typing import Annotated

from pydantic import Field

from ifc2tall.job.fields import Force, Fraction, Name, Number, Table

Positive = Annotated[Number, Field(gt=0, le=1000)]


class ChecksSpec(Table):
    """Limits in place of the code's, and the purpose of the job's own combinations."""

    top_sway: Fraction | None = Field(default=None, description="over the height")
    storey_drift: Fraction | None = Field(default=None, description="over the storey's height")
    earthquake_drift: Fraction | None = None
    gamma_z: Positive | None = None
    alpha: Positive | None = None
    stability_index: Positive | None = None
    theta: Positive | None = None
    critical_load_factor: Positive | None = Field(default=None, description="at least")
    torsional_irregularity: Positive | None = None
    soft_storey: Positive | None = Field(default=None, description="at least")
    uplift: Force | None = Field(default=None, description="the tension that a foundation can take")
    ultimate: tuple[Name, ...] = Field(default=(), description="those of [combinations] that are checked for stability")
    service: tuple[Name, ...] = Field(default=(), description="those that are checked for sway")
