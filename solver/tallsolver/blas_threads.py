"""Keeps linear algebra to one thread while the solver works.

The blocks are too small to gain from more. numpy and scipy each bring a pool of threads that spin while they wait, so
on a busy machine, or one with few cores, the two pools make the solver many times slower.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController  # type: ignore[import-untyped]


@contextmanager
def one_thread() -> Iterator[None]:
    with _pools().limit(limits=1, user_api="blas"):
        yield


@cache
def _pools() -> Any:
    return ThreadpoolController()
