"""Chooses the files that a run writes and their names, makes their contents, and writes them."""

import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from pathlib import Path

from ifc2tall.common.errors import InputError
from ifc2tall.model.run import Run
from ifc2tall.write import results_ifc_chunks, write_atomically
from ifc2tall.write.common import SharedTables
from ifc2tall.write.files import Content, join_chunks
from ifc2tall.write.html import report_chunks
from ifc2tall.write.json.document import results_chunks
from ifc2tall.write.tables import csv_tables

JSON = ".results.json"
IFC = ".results.ifc"
HTML = ".report.html"
SUFFIXES = {
    "json": (JSON,),
    "ifc": (IFC,),
    "html": (HTML,),
    "csv": (".storeys.csv", ".reactions.csv", ".members.csv"),
}
DEFAULT_FORMATS = ("json", "ifc", "html")  # the formats that are written by default


def chosen_formats(only: str | Iterable[str] | None) -> tuple[str, ...]:
    """Return the formats in a text such as "json,ifc" or in a list of names, and the default ones for None.

    Raises:
        InputError: A name is not that of a format.
    """
    if only is None:
        return DEFAULT_FORMATS
    if isinstance(only, str):
        only = only.split(",")
    names = [name.strip().lower() for name in only]
    for name in names:
        if name not in SUFFIXES:
            raise InputError(f'There is no output "{name}". Choose from {", ".join(SUFFIXES)}.')
    return tuple(name for name in SUFFIXES if name in names)


def free_stems(stems: Sequence[str], directory: Path, inputs: Iterable[Path]) -> list[str]:
    """Return the stems, with -2, -3, ... added where outputs would replace each other or an input.

    Names that differ in letter case alone count as one, as they are on Windows and macOS.
    """
    taken_paths = {os.path.realpath(path).casefold() for path in inputs}
    folder = Path(os.path.realpath(directory))
    wanted_stems = {stem.casefold() for stem in stems}
    chosen = []
    for stem in stems:
        for candidate in _candidate_stems(stem, wanted_stems):
            paths = {str(folder / f"{candidate}{suffix}").casefold() for suffix in _suffixes(SUFFIXES)}
            if taken_paths.isdisjoint(paths):
                taken_paths |= paths
                chosen.append(candidate)
                break
    return chosen


def _candidate_stems(stem: str, wanted_stems: set[str]) -> Iterator[str]:
    """Yield the stem, and then without end its numbered forms that no other model has as its own name."""
    yield stem
    for number in count(2):
        numbered = f"{stem}-{number}"
        if numbered.casefold() not in wanted_stems:
            yield numbered


def _suffixes(formats: Iterable[str]) -> list[str]:
    """Return the suffixes of all files of these formats."""
    return [suffix for name in formats for suffix in SUFFIXES[name]]


def output_contents(run: Run, formats: Collection[str], full: bool) -> Iterator[tuple[str, Content]]:
    """Yield each file's suffix and content, the largest first. A content is made only when it is asked for."""
    tables = SharedTables(run.analysis)
    if "ifc" in formats:
        yield IFC, results_ifc_chunks(run.analysis, run.source, full, tables.members)
    results = cache(lambda: results_chunks(tables, full))
    if "json" in formats:
        yield JSON, results()
    if "html" in formats:
        yield HTML, report_chunks(run, tables)
    if "csv" in formats:
        yield from zip(SUFFIXES["csv"], csv_tables(join_chunks(results())), strict=True)


def write_outputs(files: Iterable[tuple[str, Content]], formats: Iterable[str], folder: Path, stem: str) -> list[Path]:
    """Write those of the files that are of these formats, all or none, and return their paths."""
    paths = {suffix: folder / f"{stem}{suffix}" for suffix in _suffixes(formats)}
    write_atomically((paths[suffix], content) for suffix, content in files if suffix in paths)
    return list(paths.values())
