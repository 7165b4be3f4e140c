"""Decide whether a file has an analysis model at all. Most have none, and for them its reader is not even imported."""

from typing import TYPE_CHECKING

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.read.ifc.parse.entities import instances

if TYPE_CHECKING:
    from ifc2tall.model.source.analytical import AnalyticalModel


def read_analytical(source: IfcSource, view: str, notes: Notes) -> "AnalyticalModel | None":
    """Read the file's analysis model, if it is to be analysed.

    Args:
        source: The parsed IFC file.
        view: The job's `model.view`: "auto", "analytical" or "physical".
        notes: Receives the assumptions and warnings.

    Returns:
        The model in SI units, or None if the building elements are to be analysed instead.

    Raises:
        InputError: The model is needed but missing or damaged, or it exceeds a limit.
    """
    if view == "physical":
        return None
    if instances(source.file, "IfcStructuralMember"):
        from ifc2tall.read.ifc.analytical.choice import choose_model
        from ifc2tall.read.ifc.analytical.reading import read_candidate

        if candidate := choose_model(source.file):
            return read_candidate(source, candidate, view, notes)
    if view == "analytical":
        raise InputError(
            f'{source.name} holds no analysis model with members, but the job has model.view = "analytical". '
            "Export the structural analysis view, or leave the key out."
        )
    if instances(source.file, "IfcStructuralAnalysisModel"):
        notes.assume("The file's analysis model has no members, so its building elements are analysed.")
    return None
