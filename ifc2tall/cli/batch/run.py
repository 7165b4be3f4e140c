"""Runs one model or many, in this process or in several, and reports on them in the order given."""

import gc
import json
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from rich.console import Console

from ifc2tall.cli.batch.table import batch_table
from ifc2tall.cli.batch.task import Options, Outcome, Task, perform, write_files
from ifc2tall.cli.progress import progress_bar
from ifc2tall.cli.summary.text import summary
from ifc2tall.cli.terminal import STANDARD_INPUT, named_model, print_bytes, print_error, reader_may_leave
from ifc2tall.common.errors import InputError
from ifc2tall.formats.outputs import JSON, free_stems
from ifc2tall.read.ifc.parse.background import BackgroundParse
from ifc2tall.timing import Stages
from ifc2tall.write.files import join_chunks

# Each stage's word, and the shares of a usual run at which it begins and ends.
_STAGES = {
    "read": ("Reading", 0.0, 0.25),
    "idealize": ("Idealizing", 0.25, 0.5),
    "solve": ("Solving", 0.5, 0.65),
    "write": ("Writing", 0.65, 1.0),
}


def run_all(
    arguments: Sequence[str],
    config: Path | None,
    options: Options,
    directory: Path,
    jobs: int,
    scheduler: str | None,
    ahead: BackgroundParse | None = None,
) -> int:
    """Analyse the models, write their files, print the summary, and return the highest exit code.

    Args:
        arguments: The MODEL arguments as typed.
        config: The job file, which no output may replace.
        options: The job, and what to write and print.
        directory: The folder for the outputs.
        jobs: How many processes work at once.
        scheduler: The address of a Dask cluster that does the work instead.
        ahead: The parse of a single model that is already under way.
    """
    tasks = _tasks(arguments, config, directory)
    outcomes = _outcomes(tasks, options, directory, jobs, scheduler, ahead)
    if options.print_json:
        _print_json(outcomes)
    else:
        _print_summary(tasks, outcomes, directory)
    for task, outcome in zip(tasks, outcomes, strict=True):
        if outcome.message:
            print_error(outcome.message)
        if options.timings and outcome.seconds:
            seconds = {stage: round(outcome.seconds.get(stage, 0.0), 4) for stage in _STAGES}
            label = {"model": task.name} if len(tasks) > 1 else {}
            print(json.dumps(seconds | label), file=sys.stderr)
    return max(outcome.exit_code for outcome in outcomes)


def _outcomes(
    tasks: list[Task],
    options: Options,
    directory: Path,
    jobs: int,
    scheduler: str | None,
    ahead: BackgroundParse | None,
) -> list[Outcome]:
    """Work on all tasks, and return their outcomes in the same order. Files are written as soon as they are made."""
    done: dict[int, Outcome] = {}
    with progress_bar() as show:
        if scheduler is not None:
            from ifc2tall.cli.batch.workers import on_cluster

            finishing = on_cluster(tasks, options, scheduler)
        elif min(jobs, len(tasks)) > 1:
            from ifc2tall.cli.batch.workers import in_processes

            finishing = in_processes(tasks, options, jobs)
        else:
            finishing = _in_turn(tasks, options, directory, show, ahead)
        show(f"0 of {len(tasks)} models", 0.0)
        for number, outcome in finishing:
            done[number] = write_files(outcome, tasks[number], options, directory)
            show(f"{len(done)} of {len(tasks)} models", len(done) / len(tasks))
            if len(done) < len(tasks):
                gc.collect()  # the command has paused the collector
    return [done[number] for number in range(len(tasks))]


def _tasks(arguments: Sequence[str], config: Path | None, directory: Path) -> list[Task]:
    """Return a task for each MODEL argument, with a name for messages and a stem for outputs that tell it apart."""
    if arguments.count(STANDARD_INPUT) > 1:
        raise InputError("Standard input holds one model: give - only once.")
    models = [named_model(argument) for argument in arguments]
    paths = [model for model, _ in models if isinstance(model, Path)]
    inputs = [*paths, config] if config else paths
    wanted_stems = [model.stem if isinstance(model, Path) else "stdin" for model, _ in models]
    stems = free_stems(wanted_stems, directory, inputs)

    file_name_counts = Counter(path.name for path in paths)
    tasks = []
    for (model, stream_name), argument, stem in zip(models, arguments, stems, strict=True):
        file_name = Path(argument).name
        is_unique = file_name and file_name_counts[file_name] == 1
        name = stream_name or (file_name if is_unique else argument)
        tasks.append(Task(model, name, stem))
    return tasks


def _in_turn(
    tasks: list[Task],
    options: Options,
    directory: Path,
    show: Callable[[str, float], None],
    ahead: BackgroundParse | None,
) -> Iterator[tuple[int, Outcome]]:
    """Work on the tasks one after another in this process, and yield each one's index and outcome."""

    def watch(number: int, stage: str, share: float) -> None:
        word, start, end = _STAGES[stage]
        share_of_task = start + share * (end - start)
        show(f"{word} {tasks[number].name}", (number + share_of_task) / len(tasks))

    for number, task in enumerate(tasks):
        stages = Stages(watcher=partial(watch, number))
        yield number, perform(task, options, directory, stages, ahead)


def _print_json(outcomes: list[Outcome]) -> None:
    """Print the results. Many models give one line each, and null for one that was refused."""
    if len(outcomes) == 1:
        print_bytes(join_chunks(outcomes[0].contents.get(JSON, b"")))
        return
    for outcome in outcomes:
        lines = join_chunks(outcome.contents.get(JSON, b"null")).split(b"\n")
        print_bytes(b"".join(line.strip() for line in lines) + b"\n")


@reader_may_leave()
def _print_summary(tasks: list[Task], outcomes: list[Outcome], directory: Path) -> None:
    """Print the summary of one model, or a table of many."""
    console = Console(markup=False, emoji=False, highlight=False)
    if len(tasks) > 1:
        console.print(batch_table([task.name for task in tasks], outcomes, directory))
    elif digest := outcomes[0].digest:
        console.print(summary(tasks[0].name, digest, outcomes[0].files))
