"""The last step of idealization: the building as arrays and storeys, with its loads taken down to the members."""

from dataclasses import dataclass

from ifc2tall.analysis.job_check import check_job
from ifc2tall.analysis.loads.apply import apply_loads
from ifc2tall.analysis.loads.input_warnings import check_input
from ifc2tall.analysis.loads.mass import LumpedWeights
from ifc2tall.analysis.loads.selection import LoadDefinitions, choose_loading
from ifc2tall.analysis.solve.system import AnalysisContext, set_up
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.model.load_arrays import LoadCaseArrays


@dataclass(frozen=True, slots=True, eq=False)
class LoadedBuilding:
    setup: AnalysisContext
    loading: LoadDefinitions
    cases: tuple[LoadCaseArrays, ...]  # a standard's wind or earthquake is still empty
    weights: LumpedWeights


def load(building: Building, job: Job, notes: Notes) -> LoadedBuilding:
    check_job(job)
    layout = building_arrays(building)
    loading = choose_loading(layout, job, notes)
    cases, weights = apply_loads(layout, loading, notes)
    check_input(layout, job, loading, notes)
    return LoadedBuilding(set_up(layout, job, weights.centres, cases, notes), loading, cases, weights)
