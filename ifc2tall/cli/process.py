"""What the command may do for speed in a process of its own, and a library may not in its user's."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec

from ifc2tall.stages import collector_paused


@contextmanager
def quick_process() -> Iterator[None]:
    if "numpy" not in sys.modules:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its pool of threads would only spin
        os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")  # a virtual machine can be ten times as slow to give them
    with collector_paused():
        import_without("ifcopenshell", "lark")
        _put_off("numpy", "f2py", "testing")  # scipy loads all of numpy's parts
        atexit.register(gc.freeze)  # the system takes the memory back at once, where Python would go through it
        try:
            yield
        finally:  # all that there is now counts as old, and is spared a search as soon as the collector resumes
            gc.freeze()
            gc.unfreeze()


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
