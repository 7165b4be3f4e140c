"""The one way through: read, idealize, solve."""

import os
from pathlib import Path
from typing import TypeAlias

import ifcopenshell

from ifc2tall.analysis import analyse_building, check_job
from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.idealize import idealize
from ifc2tall.job import Job
from ifc2tall.model.run import Idealized, Run
from ifc2tall.model.source.physical import PhysicalModel
from ifc2tall.read import open_ifc, sniff
from ifc2tall.read.files import read_file
from ifc2tall.read.ifc.analytical import read_analytical
from ifc2tall.read.ifc.parse.background import BackgroundParse
from ifc2tall.read.ifc.physical import read_physical
from ifc2tall.read.job.job_file import JobSource, read_job
from ifc2tall.results import Results
from ifc2tall.timing import Stages

Model: TypeAlias = Path | bytes | ifcopenshell.file | BackgroundParse

# The stage with which each step of the analysis is timed, and how much of that stage is done before it.
_STAGES = {"load": ("idealize", 0.8), "solve": ("solve", 0.0), "review": ("write", 0.0)}


def analyse(model: str | os.PathLike[str] | ifcopenshell.file, job: JobSource = None) -> Results:
    """Idealize and solve a building. Nothing is written or printed, and the model is not changed.

    Args:
        model: The path of an IFC file or an XML model, or an open `ifcopenshell.file`.
        job: The path of a job file, or a mapping with the same keys, whose quantities are texts or pint quantities.
            Without one, the loads are placeholders.

    Raises:
        InputError: The model or the job cannot be read, or the model holds no building structure.
        UnstableError: The structure is a mechanism, or its loads are past the critical load.
    """
    if not isinstance(model, str | os.PathLike | ifcopenshell.file):
        raise InputError(f"A model is a path or an open ifcopenshell.file, not {type(model).__name__}.")
    opened = model if isinstance(model, ifcopenshell.file) else Path(model)
    return Results(run_analysis(opened, None, read_job(job), Stages()), opened if isinstance(opened, Path) else None)


def run_analysis(model: Model, name: str | None, job: Job, stages: Stages) -> Run:
    check_job(job)
    notes = Notes()
    found = read_and_idealize(model, name, job, notes, stages)
    analysis = analyse_building(found.building, found.job, notes, lambda step: stages.stage(*_STAGES[step]))
    return Run(analysis, found.job, found.source, found.physical)


def read_and_idealize(model: Model, name: str | None, job: Job, notes: Notes, stages: Stages) -> Idealized:
    """The less usual ways are imported only when they are taken."""
    with stages.stage("read"):
        if isinstance(model, Path):
            name = name or model.name or str(model)
            model = read_file(model, name)
        if isinstance(model, bytes) and sniff(model) == "xml:building":
            from ifc2tall.formats.xml import from_xml

            return from_xml(model, name or "the input", job, notes)
        source = model.opened(notes) if isinstance(model, BackgroundParse) else open_ifc(model, name, notes)
        view = read_analytical(source, job.model.view, notes) or read_physical(source, notes, stages.progress)
    with stages.stage("idealize"):
        if isinstance(view, PhysicalModel):
            return Idealized(idealize(view, job, notes), job, source, view)
        from ifc2tall.idealize.analytical import idealize_analytical

        return Idealized(idealize_analytical(view, job, notes), job, source, None)
