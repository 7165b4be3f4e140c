"""Exports the idealized model with its loads, unsolved, as IFC or as an OpenSeesPy script.

Every exporter has the same arguments. These two need only the model's effective job, and not the user's own.
"""

from ifc2tall.analysis import load, load_building, prepare
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.run import IdealizedModel
from ifc2tall.write import results_ifc
from ifc2tall.write.opensees import opensees_script


def to_ifc(model: IdealizedModel, user_job: Job, notes: Notes) -> bytes:
    """Return the input IFC file with the analysis model, its load cases and its combinations added."""
    unsolved = load_building(model.building, model.job, notes)
    return results_ifc(unsolved, model.source)


def to_opensees(model: IdealizedModel, user_job: Job, notes: Notes) -> bytes:
    """Return an OpenSeesPy script of the model and its combinations.

    A response spectrum is no static load, so its cases are left out, and the script's writer warns of that.
    """
    loaded = load(model.building, model.job, notes)
    plan = prepare(loaded, notes)
    spectrum_cases = {name for name, seismic_case in plan.seismic_cases.items() if seismic_case.modal}
    static_cases = [case for name, case in plan.cases.items() if name not in spectrum_cases]
    combinations = []
    for combination in plan.combinations:
        stiffness_factors = plan.stiffnesses.factors(combination.stiffness)
        combinations.append((combination.name, combination.factors, stiffness_factors))
    return opensees_script(model.building, model.job, plan.weights.centres, static_cases, combinations, notes)
