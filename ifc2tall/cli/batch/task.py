"""The work on one model, from its file to its outputs. What goes in and comes out can pass between machines."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from ifc2tall.cli.summary.digest import Digest, digest
from ifc2tall.cli.terminal import failure
from ifc2tall.common.errors import InputError
from ifc2tall.formats.outputs import JSON, contents, write_outputs
from ifc2tall.job import Job
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.verdict import failed_members
from ifc2tall.pipeline import run_analysis
from ifc2tall.read.ifc.parse.background import BackgroundParse
from ifc2tall.timing import Stages
from ifc2tall.write.files import Content


@dataclass(frozen=True, slots=True)
class Options:
    job: Job
    formats: tuple[str, ...]
    full: bool
    print_json: bool
    timings: bool
    check: bool


@dataclass(frozen=True, slots=True)
class Task:
    model: Path | bytes
    name: str  # for messages
    stem: str  # of the outputs


@dataclass(frozen=True, slots=True)
class Outcome:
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
    """A worker is given no `directory`, and its outcome holds the files until they are `written`."""
    stages = stages or Stages()
    try:
        run = run_analysis(ahead or task.model, task.name, options.job, stages)
        with stages.stage("write"):
            found = digest(run.analysis)
            made = contents(run, {*options.formats, *["json"] * options.print_json}, options.full)
            held, files = (dict(made), ()) if directory is None else _saved(made, task, options, directory)
    except Exception as error:
        return Outcome(*failure(error, task.name))
    exceeded = _exceeded(run.analysis) if options.check else []
    message = f"{task.name}: a limit is exceeded: {', '.join(exceeded)}." if exceeded else ""
    return Outcome(int(bool(exceeded)), message, found, held, files, stages.seconds)


def write_files(outcome: Outcome, task: Task, options: Options, directory: Path) -> Outcome:
    """The outcome with its files on the disk, where those of a worker are not yet."""
    if outcome.digest is None or outcome.files:
        return outcome
    start = time.perf_counter()
    try:
        printed, files = _saved(outcome.contents.items(), task, options, directory)
    except InputError as error:
        return Outcome(*failure(error))
    seconds = outcome.seconds | {"write": outcome.seconds["write"] + time.perf_counter() - start}
    return replace(outcome, contents=printed, files=files, seconds=seconds)


def _saved(
    made: Iterable[tuple[str, Content]], task: Task, options: Options, directory: Path
) -> tuple[dict[str, Content], tuple[Path, ...]]:
    """Write the files. Gives what is still to be printed, and their paths."""
    printed = {}
    if options.print_json:
        made = list(made)
        printed[JSON] = dict(made)[JSON]
    return printed, tuple(write_outputs(made, options.formats, directory, task.stem))


def _exceeded(analysis: Analysis) -> list[str]:
    names = dict.fromkeys(check.name for check in analysis.checks if not check.passed)
    return [*names, *["member design"] * bool(failed_members(analysis))]
