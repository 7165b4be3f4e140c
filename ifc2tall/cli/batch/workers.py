"""Hands the models of a batch to other processes, or to a Dask cluster."""

import logging
import os
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ifc2tall import __version__
from ifc2tall.cli.batch.pool import as_completed
from ifc2tall.cli.batch.task import Options, Outcome, Task, perform
from ifc2tall.cli.terminal import failure
from ifc2tall.common.errors import InputError
from ifc2tall.read.files import read_file

_CONNECT_SECONDS = 10


def in_processes(tasks: Sequence[Task], options: Options, jobs: int) -> Iterator[tuple[int, Outcome]]:
    """Work on the tasks in `jobs` processes, and yield each one's index and outcome as it finishes."""
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # the models already fill the cores
    for number, outcome in as_completed([partial(perform, task, options) for task in tasks], jobs):
        died = f"{tasks[number].name}: the process that worked on it died, perhaps for lack of memory."
        yield number, outcome or Outcome(2, died)


def on_cluster(tasks: Sequence[Task], options: Options, address: str) -> Iterator[tuple[int, Outcome]]:
    """Work on the tasks on a Dask cluster, and yield each one's index and outcome as it finishes.

    The models and their outputs travel as bytes, so the workers need no shared disk.
    """
    with _connect(address) as client, client.get_executor(pure=False) as executor, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        window = 2 * sum(client.nthreads().values()) + 4
        for number, future in _submit_all(executor, tasks, options, window):
            try:
                yield number, future.result()
            except InputError as error:
                yield number, Outcome(*failure(error))
            except Exception as error:
                reason = f"the cluster could not work on it ({type(error).__name__}). See the workers' logs."
                yield number, Outcome(2, f"{tasks[number].name}: {reason}")


def _submit_all(
    executor: Executor, tasks: Sequence[Task], options: Options, window: int
) -> Iterator[tuple[int, Future[Outcome]]]:
    """Submit the tasks, and yield each one's index and future as it finishes.

    Only `window` tasks are under way at once, which bounds the memory that models and outputs take.
    """
    running: dict[Future[Outcome], int] = {}
    waiting = deque(enumerate(tasks))
    while waiting or running:
        while waiting and len(running) < window:
            number, task = waiting.popleft()
            try:
                future = executor.submit(perform, _with_content(task), options)
            except InputError as error:
                future = Future()
                future.set_exception(error)
            running[future] = number
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), future


def _with_content(task: Task) -> Task:
    """Return the task with its model's content in place of its path."""
    if isinstance(task.model, Path):
        return replace(task, model=read_file(task.model, task.name))
    return task


def _connect(address: str) -> Any:
    """Return a Dask client, after checking that the cluster has workers with this version of ifc2tall."""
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
    versions = client.run(version, "ifc2tall", on_error="return")
    if not versions or any(theirs != __version__ for theirs in versions.values()):
        client.close()
        lack = f"a worker without ifc2tall {__version__}. Install it" if versions else "no workers. Start `dask worker`"
        raise InputError(f"The Dask cluster at {address} has {lack} on each machine.")
    return client
