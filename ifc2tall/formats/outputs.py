"""Which files a run writes, and under which names."""

import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, count
from pathlib import Path

from ifc2tall.common.errors import InputError
from ifc2tall.model.run import Run
from ifc2tall.write import results_ifc_chunks, write_whole
from ifc2tall.write.common import Common
from ifc2tall.write.files import Content, joined
from ifc2tall.write.html import report_chunks
from ifc2tall.write.json.document import results_chunks
from ifc2tall.write.tables import csv_tables

JSON, IFC, HTML = ".results.json", ".results.ifc", ".report.html"
SUFFIXES = {"json": (JSON,), "ifc": (IFC,), "html": (HTML,), "csv": (".storeys.csv", ".reactions.csv", ".members.csv")}
USUAL = ("json", "ifc", "html")


def chosen_formats(only: str | Iterable[str] | None) -> tuple[str, ...]:
    """From a text such as "json,ifc" or a list of names; the usual ones for None."""
    if only is None:
        return USUAL
    names = [name.strip().lower() for name in (only.split(",") if isinstance(only, str) else only)]
    for name in names:
        if name not in SUFFIXES:
            raise InputError(f'There is no output "{name}". Choose from {", ".join(SUFFIXES)}.')
    return tuple(name for name in SUFFIXES if name in names)


def free_stems(stems: Sequence[str], directory: Path, inputs: Iterable[Path]) -> list[str]:
    """The stems, with -2, -3, ... added where outputs would replace each other or an input.

    Names that differ in case alone are one name on Windows and macOS.
    """
    taken = {os.path.realpath(path).casefold() for path in inputs}
    folder, wanted = Path(os.path.realpath(directory)), {stem.casefold() for stem in stems}
    chosen = []
    for stem in stems:
        numbered = (f"{stem}-{number}" for number in count(2))
        for candidate in chain([stem], (name for name in numbered if name.casefold() not in wanted)):
            paths = {str(folder / f"{candidate}{suffix}").casefold() for suffix in suffixes(SUFFIXES)}
            if taken.isdisjoint(paths):
                break
        taken |= paths
        chosen.append(candidate)
    return chosen


def suffixes(formats: Iterable[str]) -> list[str]:
    return [suffix for name in formats for suffix in SUFFIXES[name]]


def contents(run: Run, formats: Collection[str], full: bool) -> Iterator[tuple[str, Content]]:
    """Each file's suffix and content, made when it is asked for. The largest comes first."""
    if "ifc" in formats:
        yield IFC, results_ifc_chunks(run.analysis, run.source, full)
    common = Common(run.analysis)
    results = cache(lambda: results_chunks(common, full))
    if "json" in formats:
        yield JSON, results()
    if "html" in formats:
        yield HTML, report_chunks(run, common)
    if "csv" in formats:
        yield from zip(SUFFIXES["csv"], csv_tables(joined(results())), strict=True)


def write_outputs(made: Iterable[tuple[str, Content]], formats: Iterable[str], folder: Path, stem: str) -> list[Path]:
    """Write those of the `contents` that are of these formats, all or none."""
    paths = {suffix: folder / f"{stem}{suffix}" for suffix in suffixes(formats)}
    write_whole((paths[suffix], content) for suffix, content in made if suffix in paths)
    return list(paths.values())
