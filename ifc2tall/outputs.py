"""Which files a run writes, and under which names."""

import os
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from itertools import chain, count
from pathlib import Path

from ifc2tall.model.errors import InputError
from ifc2tall.model.run import Run
from ifc2tall.stages import collector_paused
from ifc2tall.write import results_ifc_chunks
from ifc2tall.write.common import Common
from ifc2tall.write.files import Content, joined
from ifc2tall.write.html import report_chunks
from ifc2tall.write.json.document import results_chunks
from ifc2tall.write.tables import csv_tables

JSON = ".results.json"
SUFFIXES = {
    "json": (JSON,),
    "ifc": (".results.ifc",),
    "html": (".report.html",),
    "csv": (".storeys.csv", ".reactions.csv", ".members.csv"),
}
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


@collector_paused()
def contents(run: Run, formats: Collection[str], full: bool) -> dict[str, Content]:
    """By suffix."""
    common = Common(run.analysis)
    results = cache(lambda: results_chunks(common, full))
    makers: dict[str, Callable[[], Sequence[Content]]] = {
        "json": lambda: [results()],
        "ifc": lambda: [results_ifc_chunks(run.analysis, run.source, full)],
        "html": lambda: [report_chunks(run, common)],
        "csv": lambda: csv_tables(joined(results())),
    }
    made = (zip(SUFFIXES[name], makers[name](), strict=True) for name in SUFFIXES if name in formats)
    return dict(chain.from_iterable(made))
