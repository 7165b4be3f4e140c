"""Times the stages of a run, and tells whoever watches it how far it is."""

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@contextmanager
def collector_paused() -> Iterator[None]:
    """A run makes millions of objects and hardly a cycle, so Python's search for cycles would only cost seconds."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@dataclass
class Stages:
    watcher: Callable[[str, float], None] | None = None  # is given the stage and the share of it that is done
    seconds: dict[str, float] = field(default_factory=dict)
    _current: str = ""

    @contextmanager
    def stage(self, name: str, done: float = 0.0) -> Iterator[None]:
        """A stage may be taken up again, with a share of it `done`. Its times add up."""
        self._current, start = name, time.perf_counter()
        self.progress(done, 1)
        with collector_paused():
            yield
        self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - start

    def progress(self, done: float, total: int) -> None:
        if self.watcher:
            self.watcher(self._current, done / max(total, 1))
