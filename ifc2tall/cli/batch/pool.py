"""Calls in other processes, each on a pipe of its own.

The standard pool's processes share one. It can hang if one of them is stopped while it sends, and cannot tell which
call was the death of a process.
"""

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from multiprocessing.connection import wait
from typing import Any, TypeVar

Result = TypeVar("Result")
_MOST_PROCESSES = 60  # Windows waits for few more


def as_completed(calls: Sequence[Callable[[], Result]], processes: int) -> Iterator[tuple[int, Result | None]]:
    """Each call's number and result, as they finish. None if its process died."""
    waiting, idle, busy = list(reversed(range(len(calls)))), list[Any](), dict[Any, int]()
    with ExitStack() as ending:
        while waiting or busy:
            while waiting and len(busy) < min(processes, _MOST_PROCESSES):
                pipe = idle.pop() if idle else _started(ending)
                busy[pipe] = waiting.pop()
                with suppress(OSError):  # the pipe will tell of its death
                    pipe.send(calls[busy[pipe]])
            ready: list[Any] = wait(list(busy))
            for pipe in ready:
                result = None
                with suppress(EOFError, OSError):
                    result = pipe.recv()
                    idle.append(pipe)
                yield busy.pop(pipe), result


def _started(ending: ExitStack) -> Any:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs,), daemon=True)
    process.start()
    theirs.close()
    for step in (ours.close, process.join, process.terminate):
        ending.callback(step)
    return ours


def _serve(pipe: Any) -> None:
    """Until the command ends it, or is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        while True:
            pipe.send(pipe.recv()())
