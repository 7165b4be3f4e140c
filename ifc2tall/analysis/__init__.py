"""From an idealized building to its results: loads, the solver's input, and checks on what it returns."""

from ifc2tall.analysis.basis import check_job
from ifc2tall.analysis.loaded import load
from ifc2tall.analysis.preparation import prepare
from ifc2tall.analysis.procedure import analyse_building, load_building

__all__ = ["analyse_building", "check_job", "load", "load_building", "prepare"]
