"""The job: what the user says about the model, its loads and the analysis. Quantities are held as SI floats."""

from ifc2tall.job.fields import Table
from ifc2tall.job.loading import Case
from ifc2tall.job.modelling import MaterialSpec, ModelSpec
from ifc2tall.job.root import Job, Stiffness

__all__ = ["Case", "Job", "MaterialSpec", "ModelSpec", "Stiffness", "Table"]
