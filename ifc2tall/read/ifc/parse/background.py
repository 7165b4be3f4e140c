"""Parses an IFC file on a second core, while Python is still loading the rest of the program."""

from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.read.files import read_file, sniff
from ifc2tall.read.ifc.parse.open import parsed_step, source_of


class BackgroundParse:
    """Nothing else may parse until it is `opened`, as IfcOpenShell keeps one log for the whole process."""

    def __init__(self, data: bytes, name: str, pool: Executor) -> None:
        self._name, self._notes = name, Notes()
        self._parsing = pool.submit(parsed_step, data, name, self._notes)

    def opened(self, notes: Notes) -> IfcSource:
        """What `open_ifc` gives, or raises."""
        parsed = self._parsing.result()
        notes.assumptions += self._notes.assumptions
        notes.warnings += self._notes.warnings
        return source_of(parsed, parsed.text, self._name, notes)


@contextmanager
def parse_ahead(path: Path | None) -> Iterator[BackgroundParse | None]:
    """None unless it is a plain IFC file. Whatever else it is, the usual way will tell."""
    with ThreadPoolExecutor(1) as pool:
        yield _started(path, pool) if path else None


def _started(path: Path, pool: Executor) -> BackgroundParse | None:
    try:
        data = read_file(path, path.name) if path.is_file() else b""
    except (InputError, OSError):
        return None
    return BackgroundParse(data, path.name, pool) if sniff(data) == "step" else None
