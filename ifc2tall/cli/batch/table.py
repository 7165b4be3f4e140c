"""The summary of many models: a row for each, and their doubts."""

from collections.abc import Sequence
from pathlib import Path

from rich.console import Group
from rich.table import Table

from ifc2tall.cli.batch.task import Outcome
from ifc2tall.cli.summary.blocks import Labelled, Line, Words
from ifc2tall.cli.summary.digest import Digest
from ifc2tall.cli.summary.text import PLACEHOLDERS, kilo, short
from ifc2tall.common.errors import UnstableError
from ifc2tall.common.wording import pluralize

_FIGURES = ("Floors", "Weight\nkN", "Period\ns", "Top sway\nmm", "Critical\nfactor")


def batch_table(names: Sequence[str], outcomes: Sequence[Outcome], folder: Path) -> Group:
    table = Table(box=None, pad_edge=False, header_style="bold")
    table.add_column("Model", overflow="fold")
    for heading in (*_FIGURES, "Result"):
        table.add_column(heading, justify="right", overflow="fold", no_wrap=True)
    remarks: list[Line] = []
    for name, outcome in zip(names, outcomes, strict=True):
        if found := outcome.digest:
            table.add_row(Words(name), *_figures(found), _result(found))
            remarks += [("Doubt", f"{name}: {notice.message}", "bold red") for notice in found.warnings if notice.doubt]
        else:
            word = "unstable" if outcome.exit_code == UnstableError.exit_code else "refused"
            table.add_row(Words(name), *[""] * len(_FIGURES), Words(word, "red"))
    if any(outcome.digest and outcome.digest.placeholders for outcome in outcomes):
        remarks.append(("* Loads", PLACEHOLDERS, "yellow"))
    files = pluralize(sum(len(outcome.files) for outcome in outcomes), "file")
    return Group(table, Words(""), Labelled((*remarks, ("Written", f"{files} in {folder.absolute()}", ""))))


def _figures(found: Digest) -> tuple[str, ...]:
    sway = next((check.value for check in found.checks if check.name == "top_sway"), None)
    return (
        str(found.floors),
        kilo(found.weight),
        short(found.periods[0][0]) if found.periods else "-",
        "-" if sway is None else f"{1e3 * sway:,.{1 if sway >= 0.001 else 2}f}",
        _factor(found.critical[0]) if found.critical else "-",
    )


def _factor(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else short(value)


def _result(found: Digest) -> Words:
    mark = "*" * found.placeholders
    if any(notice.doubt for notice in found.warnings):
        return Words(f"doubtful{mark}", "bold red")
    if not found.passed:
        return Words(f"fails{mark}", "bold red")
    return Words(f"{'passes' if found.checks else 'analysed'}{mark}")
