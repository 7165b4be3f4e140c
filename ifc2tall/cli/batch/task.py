"""Does the work on one model, from its file to its outputs. What goes in and comes out can pass between machines."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from ifc2tall.cli.summary.digest import Digest, make_digest
from ifc2tall.cli.terminal import failure
from ifc2tall.common.errors import InputError
from ifc2tall.formats.outputs import JSON, output_contents, write_outputs
from ifc2tall.job import Job
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.verdict import failed_members
from ifc2tall.pipeline import run_analysis
from ifc2tall.read.ifc.parse.background import BackgroundParse
from ifc2tall.timing import Stages
from ifc2tall.write.files import Content


@dataclass(frozen=True, slots=True)
class Options:
    """What the command line asks for, the same for every model."""

    job: Job
    formats: tuple[str, ...]
    full: bool
    print_json: bool
    timings: bool
    check: bool


@dataclass(frozen=True, slots=True)
class Task:
    """One model to work on: its path or its content."""

    model: Path | bytes
    name: str  # for messages
    stem: str  # of the outputs


@dataclass(frozen=True, slots=True)
class Outcome:
    """What came of one task. It has a digest unless the model was refused."""

    exit_code: int
    message: str = ""  # why it was refused, or which limit it exceeds
    digest: Digest | None = None
    contents: dict[str, Content] = field(default_factory=dict)  # by suffix: until written, and then what is printed
    files: tuple[Path, ...] = ()
    seconds: dict[str, float] = field(default_factory=dict)


def perform(
    task: Task,
    options: Options,
    directory: Path | None = None,
    stages: Stages | None = None,
    ahead: BackgroundParse | None = None,
) -> Outcome:
    """Analyse one model and make its outputs. A failure is returned as an outcome, and not raised.

    A worker is given no `directory`. Its outcome then holds the files' contents, for `write_files`.
    """
    stages = stages or Stages()
    formats = set(options.formats)
    if options.print_json:
        formats.add("json")
    try:
        run = run_analysis(ahead or task.model, task.name, options.job, stages)
        with stages.stage("write"):
            digest = make_digest(run.analysis)
            outputs = output_contents(run, formats, options.full)
            files: tuple[Path, ...] = ()
            if directory is None:
                unwritten = dict(outputs)
            else:
                unwritten, files = _save(outputs, task, options, directory)
    except Exception as error:
        return Outcome(*failure(error, task.name))

    outcome = Outcome(0, digest=digest, contents=unwritten, files=files, seconds=stages.seconds)
    exceeded = _exceeded_limits(run.analysis)
    if options.check and exceeded:
        return replace(outcome, exit_code=1, message=f"{task.name}: a limit is exceeded: {', '.join(exceeded)}.")
    return outcome


def write_files(outcome: Outcome, task: Task, options: Options, directory: Path) -> Outcome:
    """Write the files that a worker has sent back, and return the outcome with their paths."""
    if outcome.digest is None or outcome.files:
        return outcome
    start = time.perf_counter()
    try:
        printed, files = _save(outcome.contents.items(), task, options, directory)
    except InputError as error:
        return Outcome(*failure(error))
    seconds = dict(outcome.seconds)
    seconds["write"] += time.perf_counter() - start
    return replace(outcome, contents=printed, files=files, seconds=seconds)


def _save(
    outputs: Iterable[tuple[str, Content]], task: Task, options: Options, directory: Path
) -> tuple[dict[str, Content], tuple[Path, ...]]:
    """Write the files, and return what is still to be printed, and their paths."""
    to_print = {}
    if options.print_json:
        outputs = list(outputs)
        to_print[JSON] = dict(outputs)[JSON]
    paths = write_outputs(outputs, options.formats, directory, task.stem)
    return to_print, tuple(paths)


def _exceeded_limits(analysis: Analysis) -> list[str]:
    """Return the names of the checks that fail, each once."""
    exceeded = list(dict.fromkeys(check.name for check in analysis.checks if not check.passed))
    if failed_members(analysis):
        exceeded.append("member design")
    return exceeded
