"""Lays out the summary of many models: a row for each, and their doubts."""

from collections.abc import Sequence
from pathlib import Path

from rich.console import Group
from rich.table import Table

from ifc2tall.cli.batch.task import Outcome
from ifc2tall.cli.summary.blocks import Labelled, Line, Words
from ifc2tall.cli.summary.digest import Digest
from ifc2tall.cli.summary.text import PLACEHOLDERS, format_kilo, format_short
from ifc2tall.common.errors import UnstableError
from ifc2tall.common.wording import pluralize

_FIGURES = ("Floors", "Weight\nkN", "Period\ns", "Top sway\nmm", "Critical\nfactor")


def batch_table(names: Sequence[str], outcomes: Sequence[Outcome], folder: Path) -> Group:
    """Return the table of the models' main figures, followed by their doubts and the count of files written."""
    table = Table(box=None, pad_edge=False, header_style="bold")
    table.add_column("Model", overflow="fold")
    for heading in (*_FIGURES, "Result"):
        table.add_column(heading, justify="right", overflow="fold", no_wrap=True)

    remarks: list[Line] = []
    for name, outcome in zip(names, outcomes, strict=True):
        digest = outcome.digest
        if digest is None:
            word = "unstable" if outcome.exit_code == UnstableError.exit_code else "refused"
            blanks = [""] * len(_FIGURES)
            table.add_row(Words(name), *blanks, Words(word, "red"))
            continue
        table.add_row(Words(name), *_figures(digest), _result(digest))
        for notice in digest.doubts:
            remarks.append(("Doubt", f"{name}: {notice.message}", "bold red"))

    if any(outcome.digest and outcome.digest.placeholders for outcome in outcomes):
        remarks.append(("* Loads", PLACEHOLDERS, "yellow"))
    files = pluralize(sum(len(outcome.files) for outcome in outcomes), "file")
    remarks.append(("Written", f"{files} in {folder.absolute()}", ""))
    return Group(table, Words(""), Labelled(tuple(remarks)))


def _figures(digest: Digest) -> tuple[str, ...]:
    """Return a model's cells under the headings `_FIGURES`, with a dash for what it lacks."""
    period = sway = critical = "-"
    if digest.periods:
        period = format_short(digest.periods[0][0])
    sways = [check.value for check in digest.checks if check.name == "top_sway"]
    if sways:
        decimals = 1 if sways[0] >= 0.001 else 2
        sway = f"{1e3 * sways[0]:,.{decimals}f}"
    if digest.critical:
        factor = digest.critical[0]
        critical = f"{factor:,.0f}" if factor >= 100 else format_short(factor)
    return str(digest.floors), format_kilo(digest.weight), period, sway, critical


def _result(digest: Digest) -> Words:
    """Return a model's verdict in one word, starred if its loads are placeholders."""
    mark = "*" if digest.placeholders else ""
    if digest.doubts:
        return Words(f"doubtful{mark}", "bold red")
    if not digest.passed:
        return Words(f"fails{mark}", "bold red")
    word = "passes" if digest.checks else "analysed"
    return Words(f"{word}{mark}")
