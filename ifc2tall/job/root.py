"""The job as a whole, with its tables [stiffness] and [analysis].

The docstrings and descriptions of all tables are also the text of the JSON Schema and of `ifc2tall init`.
"""

from typing import Annotated, Literal

from pydantic import Field, StrictBool

from ifc2tall.job.checks import ChecksSpec
from ifc2tall.job.design import DesignSpec
from ifc2tall.job.fields import Curvature, Factor, Fraction, Name, StiffnessFactor, Table
from ifc2tall.job.loading import Case, LoadsSpec, Use
from ifc2tall.job.modelling import MaterialSpec, ModelSpec
from ifc2tall.job.report import ReportSpec
from ifc2tall.job.site import EarthquakeSpec, WindSpec


class CrackingSpec(Table):
    """Factors on the bending stiffness of concrete and masonry, in place of the code's."""

    beams: StiffnessFactor | None = None
    columns: StiffnessFactor | None = None
    walls: StiffnessFactor | None = None
    slabs: StiffnessFactor | None = None


class Stiffness(Table):
    """Factors on bending stiffness, for cracking, where the combinations are not a code's."""

    beams: StiffnessFactor = Field(default=1.0, description="coupling beams and slab strips too")
    columns: StiffnessFactor = Field(default=1.0, description="braces too")
    walls: StiffnessFactor = Field(default=1.0, description="cores too")
    ultimate: CrackingSpec = Field(default_factory=CrackingSpec, description="for the code's ultimate combinations")
    service: CrackingSpec = Field(default_factory=CrackingSpec, description="for its service ones, and the periods")
    earthquake: CrackingSpec = Field(default_factory=CrackingSpec, description="for those with an earthquake")


class AnalysisSpec(Table):
    """What is computed."""

    p_delta: StrictBool = Field(default=True, description="second order in sway and twist")
    member_curvature: Curvature = Field(
        default="auto", description="P-delta within members too: true, false or where needed"
    )
    mass: dict[Name, Annotated[Factor, Field(ge=0)]] | None = Field(
        default=None, description="the load cases that make up the mass, with their factors"
    )
    imperfection: Fraction | None = Field(default=None, description="the inclination, in place of the code's")
    modes: int = Field(default=3, strict=True, ge=0, le=1000, description="how many periods are found")


class Job(Table):
    """An ifc2tall job. Every key is optional, and a quantity is a text with its unit."""

    version: Literal[1] = 1
    code: Name | None = Field(
        default=None, description='the family of standards: "NBR", "EN", "ASCE 7-16" or "ASCE 7-22"'
    )
    use: Use | None = Field(default=None, description="gives the live load and its combination factors")
    loads: LoadsSpec | None = None
    wind: WindSpec | None = None
    earthquake: EarthquakeSpec | None = None
    checks: ChecksSpec = Field(default_factory=ChecksSpec)
    model: ModelSpec = Field(default_factory=ModelSpec)
    stiffness: Stiffness = Field(default_factory=Stiffness)
    materials: dict[Name, MaterialSpec] = Field(
        default_factory=dict, description="by kind (concrete, steel, masonry, timber) or by name in the file"
    )
    analysis: AnalysisSpec = Field(default_factory=AnalysisSpec)
    cases: dict[Name, Case] = Field(default_factory=dict, description="a job that defines cases gets those only")
    combinations: dict[Name, Annotated[dict[Name, Factor], Field(min_length=1)]] = Field(
        default_factory=dict, description="by name: the factor on each load case"
    )
    design: DesignSpec | None = Field(default=None, description="switches the design of members on")
    report: ReportSpec = Field(default_factory=ReportSpec)
