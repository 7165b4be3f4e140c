"""Limits BLAS to one thread while the solver works.

The blocks are too small to gain from more. NumPy and SciPy each bring a pool of threads that spin while they wait, so
on a busy machine, or one with few cores, the two pools make the solver many times slower.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any

from threadpoolctl import OpenBLASController, ThreadpoolController  # type: ignore[import-untyped]

# Newer versions of threadpoolctl tell Python threads apart. Where a library allows it, they limit the calling thread
# alone. Elsewhere they ignore every thread but the one that set the limit, until that one gives up its control.
_TELLS_THREADS_APART = hasattr(OpenBLASController, "clear_controlling_thread")


class _SharedLimit:
    """The limit on the libraries that have one setting for the whole process, with a count of those who need it."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._users = 0
        self._limiter: Any = None

    def __enter__(self) -> None:
        """Count one more user. The first sets the limit."""
        with self._lock:
            if self._users == 0:
                process_wide, _ = _blas_libraries()
                self._limiter = process_wide.limit(limits=1)
                _give_up_control()
            self._users += 1

    def __exit__(self, *exception: object) -> None:
        """Count one user less. The last restores the numbers of threads that the first found."""
        with self._lock:
            self._users -= 1
            if self._users == 0:
                self._limiter.restore_original_limits()
                _give_up_control()


_SHARED_LIMIT = _SharedLimit()


@contextmanager
def one_thread() -> Iterator[None]:
    """Run a block, or a decorated function, with BLAS on one thread.

    Calls may be nested, and may overlap in any order in several Python threads. The limit holds until the last ends.
    """
    with _SHARED_LIMIT:
        _, per_thread = _blas_libraries()
        with per_thread.limit(limits=1):
            yield


@cache
def _blas_libraries() -> tuple[Any, Any]:
    """Return the controllers of the BLAS libraries whose limit is process-wide, and of those where it is per thread."""
    blas = ThreadpoolController().select(user_api="blas")
    process_wide = []
    per_thread = []
    for library in blas.info():
        api = library["internal_api"]
        can_limit_one_thread = api == "mkl" or (api == "openblas" and library["threading_layer"] == "openmp")
        if _TELLS_THREADS_APART and can_limit_one_thread:
            per_thread.append(library["filepath"])
        else:
            process_wide.append(library["filepath"])
    return blas.select(filepath=process_wide), blas.select(filepath=per_thread)


def _give_up_control() -> None:
    """Let whichever Python thread comes next change the process-wide limit."""
    if _TELLS_THREADS_APART:
        OpenBLASController.clear_controlling_thread()
