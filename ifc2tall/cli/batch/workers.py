"""Where the models of a batch are worked on: in other processes, or on a Dask cluster."""

import logging
import os
import threading
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ifc2tall.cli.batch.pool import as_completed
from ifc2tall.cli.batch.task import Options, Outcome, Task, perform
from ifc2tall.cli.terminal import failure
from ifc2tall.common.errors import InputError
from ifc2tall.read.files import read_file

_CONNECT_SECONDS = 10
_ONE_AT_A_TIME = threading.Lock()  # IfcOpenShell keeps one log for the whole process


def in_processes(tasks: Sequence[Task], options: Options, jobs: int) -> Iterator[tuple[int, Outcome]]:
    """Each task's number and outcome, as they finish."""
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # the models already fill the cores
    for number, outcome in as_completed([partial(perform, task, options) for task in tasks], jobs):
        died = f"{tasks[number].name}: the process that worked on it died, perhaps for lack of memory."
        yield number, outcome or Outcome(2, died)


def on_cluster(tasks: Sequence[Task], options: Options, address: str) -> Iterator[tuple[int, Outcome]]:
    """As `in_processes`. The models and their outputs travel as bytes, so the workers need no shared disk."""
    with _connected(address) as client, client.get_executor(pure=False) as executor, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        window = 2 * sum(client.nthreads().values()) + 4
        for number, future in _answers(executor, tasks, options, window):
            try:
                yield number, future.result()
            except InputError as error:
                yield number, Outcome(*failure(error))
            except Exception as error:
                reason = f"the cluster could not work on it ({type(error).__name__}). See the workers' logs."
                yield number, Outcome(2, f"{tasks[number].name}: {reason}")


def _answers(
    executor: Executor, tasks: Sequence[Task], options: Options, window: int
) -> Iterator[tuple[int, Future[Outcome]]]:
    """Only `window` tasks are under way at once, which bounds the memory that models and outputs take."""
    running: dict[Future[Outcome], int] = {}
    waiting = list(reversed(range(len(tasks))))
    while waiting or running:
        while waiting and len(running) < window:
            try:
                future = executor.submit(_remotely, _packed(tasks[waiting[-1]]), options)
            except InputError as error:
                future = Future()
                future.set_exception(error)
            running[future] = waiting.pop()
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), future


def _packed(task: Task) -> Task:
    return replace(task, model=read_file(task.model, task.name)) if isinstance(task.model, Path) else task


def _remotely(task: Task, options: Options) -> Outcome:
    with _ONE_AT_A_TIME:
        return perform(task, options)


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In ifc2tall\'s folder, run: pip install ".[cluster]"') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        remedy = "Give the address that `dask scheduler` printed, as in tcp://HOST:8786."
        raise InputError(f"No Dask scheduler answers at {address} ({error}). {remedy}") from None
    ours = version("ifc2tall")
    versions = client.run(version, "ifc2tall", on_error="return")
    if not versions or any(theirs != ours for theirs in versions.values()):
        client.close()
        lack = f"a worker without ifc2tall {ours}. Install it" if versions else "no workers. Start `dask worker`"
        raise InputError(f"The Dask cluster at {address} has {lack} on each machine.")
    return client
