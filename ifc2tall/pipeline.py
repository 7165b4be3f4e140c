"""Takes a model through the stages of a run: read, idealize and analyse."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import TypeAlias

import ifcopenshell

from ifc2tall.analysis import analyse_building, check_job
from ifc2tall.common.errors import Ifc2TallError, InputError, UnstableError
from ifc2tall.common.notes import Notes
from ifc2tall.guesses import describe_largest_guess, guess_steel_joints, job_with, note_unweighed_guesses, weigh_guesses
from ifc2tall.idealize import idealize
from ifc2tall.idealize.audit import audit_building
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.run import IdealizedModel, Run
from ifc2tall.model.source.physical import PhysicalModel
from ifc2tall.read import detect_format, open_ifc
from ifc2tall.read.files import read_file
from ifc2tall.read.ifc.analytical import read_analytical
from ifc2tall.read.ifc.parse.background import BackgroundParse
from ifc2tall.read.ifc.physical import read_physical
from ifc2tall.read.job.job_file import JobSource, read_job
from ifc2tall.results import Results
from ifc2tall.timing import Stages

ModelInput: TypeAlias = Path | bytes | ifcopenshell.file | BackgroundParse

# For each step of the analysis: the stage under which it is timed, and the share of that stage done before it.
_STAGE_BY_STEP = {
    "load": ("idealize", 0.8),
    "solve": ("solve", 0.0),
    "review": ("write", 0.0),
    "guesses": ("write", 0.0),
}


def analyse(model: str | os.PathLike[str] | ifcopenshell.file, job: JobSource = None) -> Results:
    """Idealize and solve a building. Nothing is written or printed, and the model is not changed.

    It may be called from several threads at once.

    Args:
        model: The path of an IFC file or an XML model, or an open `ifcopenshell.file`.
        job: The path of a job file, or a mapping with the same keys, whose quantities are texts or pint quantities.
            Without one, the loads are placeholders.

    Returns:
        The results, which can be queried, written to files and pickled.

    Raises:
        InputError: The model or the job cannot be read, or the model holds no building structure.
        UnstableError: The structure is a mechanism, or its loads are past the critical load.
    """
    if not isinstance(model, str | os.PathLike | ifcopenshell.file):
        raise InputError(f"A model is a path or an open ifcopenshell.file, not {type(model).__name__}.")
    model_input = model if isinstance(model, ifcopenshell.file) else Path(model)
    run = run_analysis(model_input, None, read_job(job), Stages())
    return Results(run, model_input if isinstance(model_input, Path) else None)


def run_analysis(model: ModelInput, name: str | None, job: Job, stages: Stages) -> Run:
    """Read, idealize and analyse a model.

    Args:
        model: A file's path or content, an open IFC file, or one that is being parsed.
        name: What messages call the model; by default the file's name.
        job: The user's settings and loads.
        stages: Receives the time that each stage takes.
    """
    check_job(job)
    notes = Notes()
    idealized = read_and_idealize(model, name, job, notes, stages)

    def timed(step: str) -> AbstractContextManager[None]:
        stage, share_done = _STAGE_BY_STEP[step]
        return stages.stage(stage, share_done)

    analysis = _analyse_and_weigh(idealized.building, idealized.physical, idealized.job, notes, timed)
    return Run(analysis, idealized.job, idealized.source, idealized.physical)


def analyse_physical(model: PhysicalModel, job: Job, notes: Notes) -> Analysis:
    """Idealize and analyse solids that have been read already, as a run does."""
    building = _idealize_solids(model, job, notes)
    return _analyse_and_weigh(building, model, job, notes, nullcontext)


def _idealize_solids(model: PhysicalModel, job: Job, notes: Notes) -> Building:
    """Turn solids into a Building, and compare it with them."""
    building = idealize(model, job, notes)
    audit_building(model, building, job, notes)
    guess_steel_joints(building, job, notes)
    return building


def _analyse_and_weigh(
    building: Building,
    solids: PhysicalModel | None,
    job: Job,
    notes: Notes,
    timed: Callable[[str], AbstractContextManager[object]],
) -> Analysis:
    """Analyse a building. If it was made from solids with some guesses, solve the largest the other way too."""
    try:
        analysis = analyse_building(building, job, notes, timed)
    except UnstableError as error:
        raise UnstableError(f"{error}{describe_largest_guess(notes)}") from error.__cause__
    if solids is None or not notes.guesses:
        return analysis
    with timed("guesses"):
        return weigh_guesses(analysis, job, notes, partial(_analyse_again, solids))


def _analyse_again(solids: PhysicalModel, job: Job) -> Analysis:
    """Idealize and analyse the same solids with another job."""
    notes = Notes()
    return analyse_building(idealize(solids, job, notes), job, notes)


def weigh_guesses_for_export(model: IdealizedModel, notes: Notes) -> None:
    """Weigh the guesses of a model that is only converted, so that the export carries the doubts of a run."""
    if model.physical is None or not notes.guesses:
        return
    try:
        analysis = analyse_building(model.building, job_with(model.job, {}), Notes())
    except Ifc2TallError:  # such a model may still be exported, to be mended by hand
        note_unweighed_guesses(notes)
    else:
        weigh_guesses(analysis, model.job, notes, partial(_analyse_again, model.physical))


def read_and_idealize(model: ModelInput, name: str | None, job: Job, notes: Notes, stages: Stages) -> IdealizedModel:
    """Read an IFC or XML model and turn it into a Building.

    An IFC file's own analysis model is used if it has one and the job allows it. Otherwise its solids are idealized.
    The code for XML and analysis models is imported only when it is needed, so that the usual run starts sooner.
    """
    with stages.stage("read"):
        if isinstance(model, Path):
            name = name or model.name or str(model)
            model = read_file(model, name)
        if isinstance(model, bytes) and detect_format(model) == "xml:building":
            from ifc2tall.formats.xml import from_xml

            return from_xml(model, name or "the input", job, notes)
        source = model.wait(notes) if isinstance(model, BackgroundParse) else open_ifc(model, name, notes)
        view = read_analytical(source, job.model.view, notes) or read_physical(source, notes, stages.progress)

    with stages.stage("idealize"):
        if isinstance(view, PhysicalModel):
            building = _idealize_solids(view, job, notes)
            return IdealizedModel(building, job, source, physical=view)
        from ifc2tall.idealize.analytical import idealize_analytical

        building = idealize_analytical(view, job, notes)
        return IdealizedModel(building, job, source, physical=None)
