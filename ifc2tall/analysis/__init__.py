"""From an idealized building to its results: loads, the solver's input, and checks on what it returns."""

from ifc2tall.analysis.job_check import check_job
from ifc2tall.analysis.pipeline import analyse_building, load_building
from ifc2tall.analysis.steps.load import load
from ifc2tall.analysis.steps.prepare import prepare

__all__ = ["analyse_building", "check_job", "load", "load_building", "prepare"]
