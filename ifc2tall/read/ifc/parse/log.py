"""Captures IfcOpenShell's log for one call, safely in threads.

IfcOpenShell reports a damaged entity or a failed boolean operation only in its log, and it keeps one log for the
whole process. Without a lock, one thread could take the messages of another: a damaged file would be analysed, and
a sound one refused.

The parser and the geometry kernel write to the log, so every call of them goes through `call_with_log`. Reading
the entities of an open file logs nothing, and needs no lock.
"""

import threading
from collections.abc import Callable
from typing import TypeVar

import ifcopenshell

T = TypeVar("T")

IFCOPENSHELL_LOCK = threading.Lock()  # guards what IfcOpenShell shares within the process


def call_with_log(function: Callable[[], T]) -> tuple[T, str]:
    """Call a function that uses IfcOpenShell, and return its result with what it logged.

    Only one such call runs at a time. Code outside ifc2tall that uses IfcOpenShell in another thread does not take
    the lock, and may still add to the log or empty it.
    """
    with IFCOPENSHELL_LOCK:
        _take_log()  # discard what earlier calls left
        result = function()
        return result, _take_log()


def _take_log() -> str:
    """Return the log, and empty it."""
    return str(ifcopenshell.get_log())  # type: ignore[no-untyped-call]
