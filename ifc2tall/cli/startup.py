"""Settings that the command may make in a process of its own, and that a library may not make in its user's."""

import atexit
import gc
import os


def configure_process() -> None:
    """Set up the libraries for a short run. It must be called before they are imported."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, so more threads would only spin
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it would look through every installed package
    gc.disable()  # a run makes hardly a cycle; a batch collects between its models
    atexit.register(gc.freeze)  # or Python would still search the whole model for cycles as it exits
