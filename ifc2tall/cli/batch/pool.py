"""Runs calls in other processes, each on a pipe of its own.

The processes of the standard library's pool share one pipe. That pool can hang if one of them is stopped while it
sends, and cannot tell which call was the death of a process.
"""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from multiprocessing.connection import wait
from typing import Any, TypeVar

Result = TypeVar("Result")
_MAX_PROCESSES = 60  # Windows waits for few more


def as_completed(calls: Sequence[Callable[[], Result]], processes: int) -> Iterator[tuple[int, Result | None]]:
    """Run the calls in at most this many processes, and yield each one's index and result as it finishes.

    The result is None if the process died. Calls and results must pickle.
    """
    waiting = deque(range(len(calls)))
    idle_pipes: list[Any] = []
    call_by_pipe: dict[Any, int] = {}
    with ExitStack() as cleanup:
        while waiting or call_by_pipe:
            while waiting and len(call_by_pipe) < min(processes, _MAX_PROCESSES):
                pipe = idle_pipes.pop() if idle_pipes else _start_process(cleanup)
                index = waiting.popleft()
                call_by_pipe[pipe] = index
                with suppress(OSError):  # reading the pipe will tell of the process's death
                    pipe.send(calls[index])
            ready: list[Any] = wait(list(call_by_pipe))
            for pipe in ready:
                result = None
                with suppress(EOFError, OSError):
                    result = pipe.recv()
                    idle_pipes.append(pipe)
                yield call_by_pipe.pop(pipe), result


def _start_process(cleanup: ExitStack) -> Any:
    """Start a worker process that ends with `cleanup`, and return our end of its pipe."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs,), daemon=True)
    process.start()
    theirs.close()
    for step in (ours.close, process.join, process.terminate):
        cleanup.callback(step)
    return ours


def _serve(pipe: Any) -> None:
    """Answer each call that comes down the pipe, until the command ends this process or is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        while True:
            call = pipe.recv()
            pipe.send(call())
