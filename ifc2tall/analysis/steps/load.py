"""The first step of an analysis: choose the load cases, and take their loads down to the members."""

from dataclasses import dataclass

from ifc2tall.analysis.job_check import check_job
from ifc2tall.analysis.loads.apply import apply_loads
from ifc2tall.analysis.loads.input_warnings import check_input, require_plausible_lengths
from ifc2tall.analysis.loads.mass import LumpedWeights
from ifc2tall.analysis.loads.selection import LoadDefinitions, choose_loading
from ifc2tall.analysis.solve.context import AnalysisContext, build_context
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.model.load_arrays import LoadCaseArrays


@dataclass(frozen=True, slots=True, eq=False)
class LoadedBuilding:
    """A building with its mass, and with all the loads that do not depend on its stiffness."""

    context: AnalysisContext
    loading: LoadDefinitions  # what the cases, the combinations and the mass are made of
    cases: tuple[LoadCaseArrays, ...]  # a standard's wind or earthquake is still empty
    weights: LumpedWeights  # the mass, as weights
    self_weight: LoadCaseArrays  # alone, for the audit


def load(building: Building, job: Job, notes: Notes) -> LoadedBuilding:
    """Apply the job's loads to a building, or else the model's own, or else placeholders.

    Raises:
        InputError: The job lacks a key that its standards need, its loads do not fit the building, or the
            building is in the wrong unit.
    """
    check_job(job)
    arrays = building_arrays(building)
    require_plausible_lengths(arrays)
    loading = choose_loading(arrays, job, notes)
    cases, weights, self_weight = apply_loads(arrays, loading, notes)
    check_input(arrays, job, loading, notes)
    context = build_context(arrays, job, weights.centres, cases, notes)
    return LoadedBuilding(context, loading, cases, weights, self_weight)
