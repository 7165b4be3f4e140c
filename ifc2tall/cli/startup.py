"""What the command may do for speed in a process of its own, and a library may not in its user's."""

import atexit
import dataclasses
import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from functools import cache
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec
from typing import Any


@contextmanager
def whole_process() -> Iterator[None]:
    """At the end the system takes the memory back at once, where Python would free its objects one by one."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its pool of threads would only spin
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")  # a virtual machine can be ten times as slow to give them
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it would look through every installed package
    gc.disable()
    stops: list[SystemExit] = []
    atexit.register(_leave, stops)  # the first to be registered is the last to run
    try:
        with _dataclasses_made_late():
            yield
    except SystemExit as stop:
        stops.append(stop)  # its traceback keeps the model alive
        raise


def load_libraries() -> None:
    """Without the parts of them that a run does not need."""
    import_without("ifcopenshell", "lark")
    _put_off("numpy", "ctypeslib", "f2py", "fft", "testing")  # scipy loads all of numpy's parts


def _leave(stops: list[SystemExit]) -> None:
    if stops and isinstance(code := stops[0].code, int):
        with suppress(AttributeError, OSError, ValueError):  # a stream is closed: Python's own way deals with that
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(code)


@contextmanager
def _dataclasses_made_late() -> Iterator[None]:
    """Before 3.13, Python compiles each dataclass's methods one by one, which is a fifth of the time to start.

    Here each is compiled when it is first called, which most never are.
    """
    if (create := getattr(dataclasses, "_create_fn", None)) is None:
        yield
        return

    def late(name: str, *source: Any, **scope: Any) -> Any:
        compiled = cache(lambda: create(name, *source, **scope))

        def stand_in(instance: Any, /, *given: Any, **named: Any) -> Any:
            method = compiled()
            for owner in type(instance).__mro__:
                if vars(owner).get(name) is stand_in:
                    setattr(owner, name, method)
            return method(instance, *given, **named)

        stand_in.__name__ = name
        return stand_in

    vars(dataclasses)["_create_fn"] = late
    try:
        yield
    finally:
        vars(dataclasses)["_create_fn"] = create


def import_without(library: str, companion: str) -> None:
    """Some libraries load another if it is installed, for a purpose that is not ours."""
    if companion not in sys.modules:
        sys.modules[companion] = None  # type: ignore[assignment]  # Python's mark for "not installed"
        try:
            with redirect_stderr(io.StringIO()):  # where it may say what it does without
                import_module(library)
        finally:
            del sys.modules[companion]


def _put_off(library: str, *parts: str) -> None:
    """These parts of a library are loaded only when something in them is used."""
    for part in parts:
        if (name := f"{library}.{part}") not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(sys.modules[library], part, module)
