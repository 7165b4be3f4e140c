"""Times the stages of a run and reports its progress. Python's garbage collector is paused during each stage."""

import gc
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


class _CollectorPause:
    """Keeps the garbage collector off for as long as any thread is inside, and then restores it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._was_enabled = False

    def __enter__(self) -> None:
        with self._lock:
            if self._users == 0:
                self._was_enabled = gc.isenabled()
                gc.disable()
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0 and self._was_enabled:
                gc.enable()


# A run makes millions of objects and hardly a cycle, so the search for cycles would only cost seconds.
COLLECTOR_PAUSED = _CollectorPause()


@dataclass
class Stages:
    """The clock of one run.

    Attributes:
        watcher: Is called with the current stage and the share of it that is done.
        seconds: The time spent so far, by stage.
    """

    watcher: Callable[[str, float], None] | None = None
    seconds: dict[str, float] = field(default_factory=dict)
    _current: str = ""

    @contextmanager
    def stage(self, name: str, share_done: float = 0.0) -> Iterator[None]:
        """Time a block as a stage. A stage may be taken up again with a share of it done; its times add up."""
        self._current = name
        start = time.perf_counter()
        self.progress(share_done, 1)
        with COLLECTOR_PAUSED:
            yield
        elapsed = time.perf_counter() - start
        self.seconds[name] = self.seconds.get(name, 0.0) + elapsed

    def progress(self, done: float, total: int) -> None:
        """Tell the watcher that `done` of the current stage's `total` items are finished."""
        if self.watcher:
            self.watcher(self._current, done / max(total, 1))
