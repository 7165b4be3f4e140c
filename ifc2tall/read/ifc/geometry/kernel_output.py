"""Keeps what the geometry kernel prints off the standard output, where it would spoil the summary or the JSON.

For a tapered solid, the kernel prints its two faces from C++. Python's `sys.stdout` never sees that, so the file
descriptor itself is diverted while the kernel runs.
"""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

_STANDARD_OUTPUT = 1
_DUMP = re.compile(rb"face\r?\n(?:(?:face| {4}[^\n]*)\r?\n)+(?:\r?\n)?")


@contextmanager
def standard_output_filtered() -> Iterator[None]:
    """Divert the standard output for a moment, and then pass on all but the kernel's dump.

    So nothing is lost that another thread prints meanwhile. The caller holds IfcOpenShell's lock, and so no two
    threads divert at once.
    """
    with ExitStack() as stack:
        with suppress(OSError):  # there may be no standard output, or no folder for temporary files
            original = stack.enter_context(os.fdopen(os.dup(_STANDARD_OUTPUT), "wb", buffering=0))
            diverted = stack.enter_context(tempfile.TemporaryFile(buffering=0))

            def restore() -> None:
                """End the diversion, and print what others have written."""
                os.dup2(original.fileno(), _STANDARD_OUTPUT)
                diverted.seek(0)
                if others := _DUMP.sub(b"", diverted.read()):
                    original.write(others)

            os.dup2(diverted.fileno(), _STANDARD_OUTPUT)
            stack.callback(restore)
        yield
