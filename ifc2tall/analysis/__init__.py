"""The analysis stage: it loads an idealized building, solves it with tallsolver and checks the results."""

from ifc2tall.analysis.job_check import check_job
from ifc2tall.analysis.pipeline import analyse_building, load_building
from ifc2tall.analysis.steps.load import load
from ifc2tall.analysis.steps.prepare import prepare

__all__ = ["analyse_building", "check_job", "load", "load_building", "prepare"]
