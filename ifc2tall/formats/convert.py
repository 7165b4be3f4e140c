"""The idealized model with its loads, unsolved, for other programs."""

from ifc2tall.analysis import load, load_building, prepare
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.run import Idealized
from ifc2tall.write import results_ifc
from ifc2tall.write.opensees import opensees_script


def to_ifc(found: Idealized, given: Job, notes: Notes) -> bytes:
    """The input with the analysis model, its load cases and its combinations."""
    return results_ifc(load_building(found.building, found.job, notes), found.source)


def to_opensees(found: Idealized, given: Job, notes: Notes) -> bytes:
    """A response spectrum is no static load, so the script does not get it."""
    prepared = prepare(load(found.building, found.job, notes), notes)
    spectra = {name for name, quake in prepared.quakes.items() if quake.modal}
    cases = [case for name, case in prepared.cases.items() if name not in spectra]
    recipes = [(one.name, one.factors, prepared.stiffnesses.factors(one.stiffness)) for one in prepared.combinations]
    return opensees_script(found.building, found.job, prepared.weights.centres, cases, recipes, notes)
