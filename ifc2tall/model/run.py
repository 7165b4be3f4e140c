"""The records that carry one model through a run: once idealized, and once analysed."""

from dataclasses import dataclass

from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.model.source.physical import PhysicalModel


@dataclass(frozen=True, slots=True, eq=False)
class IdealizedModel:
    """A model that has been read and idealized, and not yet loaded or solved."""

    building: Building
    job: Job  # with the settings that the model states itself
    source: IfcSource  # for an XML model, the simple solids made for it
    physical: PhysicalModel | None  # the solids that were idealized; None for an analysis model or an XML model


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    """An analysed model: all that the outputs are made from. The last three fields are those of `IdealizedModel`."""

    analysis: Analysis
    job: Job
    source: IfcSource
    physical: PhysicalModel | None
