"""Whether a file has an analysis model at all. Most have none, and for them its reader is not even loaded."""

from typing import TYPE_CHECKING

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.read.ifc.parse.entities import instances

if TYPE_CHECKING:
    from ifc2tall.model.source.analytical import AnalyticalModel


def read_analytical(source: IfcSource, view: str, notes: Notes) -> "AnalyticalModel | None":
    """None if the physical view is to be used. `view` is the job's "auto", "analytical" or "physical"."""
    if view == "physical":
        return None
    if instances(source.file, "IfcStructuralMember"):
        from ifc2tall.read.ifc.analytical.choice import chosen_model
        from ifc2tall.read.ifc.analytical.reading import read_candidate

        if candidate := chosen_model(source.file):
            return read_candidate(source, candidate, view, notes)
    if view == "analytical":
        raise InputError(
            f'{source.name} holds no analysis model with members, but the job has model.view = "analytical". '
            "Export the structural analysis view, or leave the key out."
        )
    if instances(source.file, "IfcStructuralAnalysisModel"):
        notes.assume("The file's analysis model has no members, so its building elements are analysed.")
    return None
