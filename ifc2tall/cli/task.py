"""The work on one model, from its file to its outputs. What goes in and comes out can pass between machines."""

import time
from dataclasses import dataclass, field, replace
from pathlib import Path

from ifc2tall.cli.digest import Digest, digest
from ifc2tall.cli.forking import side_by_side
from ifc2tall.cli.terminal import failure
from ifc2tall.model.errors import InputError
from ifc2tall.model.job import Job
from ifc2tall.model.results import Analysis
from ifc2tall.model.run import Run
from ifc2tall.model.verdict import failed_members
from ifc2tall.outputs import JSON, contents, suffixes
from ifc2tall.pipeline import solved
from ifc2tall.read.ahead import ParsedAhead
from ifc2tall.stages import Stages
from ifc2tall.write import write_whole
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
    task: Task, options: Options, stages: Stages | None = None, *, alone: bool = False, ahead: ParsedAhead | None = None
) -> Outcome:
    """Writes nothing, since it may run where the user's folder is not. `alone`: no other model needs the cores."""
    stages = stages or Stages()
    try:
        run = solved(ahead or task.model, task.name, options.job, stages)
        with stages.stage("write"):
            made = _contents(run, {*options.formats, *["json"] * options.print_json}, options.full, alone)
            found = digest(run.analysis)
    except Exception as error:
        return Outcome(*failure(error, task.name))
    exceeded = _exceeded(run.analysis) if options.check else []
    message = f"{task.name}: a limit is exceeded: {', '.join(exceeded)}." if exceeded else ""
    return Outcome(int(bool(exceeded)), message, found, made, seconds=stages.seconds)


def _contents(run: Run, formats: set[str], full: bool, alone: bool) -> dict[str, Content]:
    """The IFC file takes about as long as the others together."""
    if not (alone and formats > {"ifc"}):
        return contents(run, formats, full)
    ifc, others = side_by_side(lambda: contents(run, {"ifc"}, full), lambda: contents(run, formats - {"ifc"}, full))
    return ifc | others


def written(outcome: Outcome, task: Task, options: Options, directory: Path) -> Outcome:
    if outcome.digest is None:
        return outcome
    start = time.perf_counter()
    files = {directory / f"{task.stem}{suffix}": outcome.contents[suffix] for suffix in suffixes(options.formats)}
    try:
        write_whole(files)
    except InputError as error:
        return Outcome(*failure(error))
    seconds = outcome.seconds | {"write": outcome.seconds["write"] + time.perf_counter() - start}
    kept = {JSON: outcome.contents[JSON]} if options.print_json else {}
    return replace(outcome, contents=kept, files=tuple(files), seconds=seconds)


def _exceeded(analysis: Analysis) -> list[str]:
    names = dict.fromkeys(check.name for check in analysis.checks if not check.passed)
    return [*names, *["member design"] * bool(failed_members(analysis))]
