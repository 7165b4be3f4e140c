"""Parses an IFC file in a background thread, while Python is still importing the rest of the program.

IfcOpenShell's parser releases the interpreter lock, so the two overlap on a second core. Use `parse_ahead`.
"""

from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.read.files import detect_format, read_file
from ifc2tall.read.ifc.parse.open import make_source, parse_step_bytes


class BackgroundParse:
    """A STEP file that is being parsed in another thread."""

    def __init__(self, data: bytes, name: str, pool: Executor) -> None:
        self._name = name
        self._notes = Notes()
        self._future = pool.submit(parse_step_bytes, data, name, self._notes)

    def wait(self, notes: Notes) -> IfcSource:
        """Wait for the parse. The result, the notes and any error are those of `open_ifc`."""
        parsed = self._future.result()
        notes.assumptions += self._notes.assumptions
        notes.warnings += self._notes.warnings
        return make_source(parsed, parsed.text, self._name, notes)


@contextmanager
def parse_ahead(path: Path | None) -> Iterator[BackgroundParse | None]:
    """Start to parse a file in the background.

    Yields:
        The running parse, or None unless the path is a readable STEP file. The caller then opens the model in the
        usual way, which handles the other formats and reports errors.
    """
    with ThreadPoolExecutor(1) as pool:
        yield _start(path, pool) if path else None


def _start(path: Path, pool: Executor) -> BackgroundParse | None:
    """Read a file and submit its parse, if it is a STEP file."""
    try:
        if not path.is_file():
            return None
        data = read_file(path, path.name)
    except (InputError, OSError):
        return None
    if detect_format(data) != "step":
        return None
    return BackgroundParse(data, path.name, pool)
