"""The last step of idealization: the building as arrays and storeys, with its loads taken down to the members."""

from dataclasses import dataclass

from ifc2tall.analysis.basis import check_job
from ifc2tall.analysis.cases import apply_loads
from ifc2tall.analysis.layout import lay_out
from ifc2tall.analysis.loading import Loading, choose_loading
from ifc2tall.analysis.mass import SwayingWeights
from ifc2tall.analysis.slips import check_input
from ifc2tall.analysis.solving import Setup, set_up
from ifc2tall.model.building import Building
from ifc2tall.model.job import Job
from ifc2tall.model.loads import CaseLoads
from ifc2tall.model.notes import Notes


@dataclass(frozen=True, slots=True, eq=False)
class Loaded:
    setup: Setup
    loading: Loading
    cases: tuple[CaseLoads, ...]  # a standard's wind or earthquake is still empty
    weights: SwayingWeights


def load(building: Building, job: Job, notes: Notes) -> Loaded:
    check_job(job)
    layout = lay_out(building)
    loading = choose_loading(layout, job, notes)
    cases, weights = apply_loads(layout, loading, notes)
    check_input(layout, job, loading, notes)
    return Loaded(set_up(layout, job, weights.centres, cases, notes), loading, cases, weights)
