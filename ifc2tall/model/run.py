"""One model with its job and its results: all that the outputs are made from."""

from dataclasses import dataclass

from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.model.source.physical import PhysicalModel


@dataclass(frozen=True, slots=True, eq=False)
class Idealized:
    building: Building
    job: Job  # with the settings that the model states itself
    source: IfcSource  # for an XML model, the simple solids made for it
    physical: PhysicalModel | None  # the solids that were idealized; None for an analysis model or an XML model


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    analysis: Analysis
    job: Job
    source: IfcSource
    physical: PhysicalModel | None
