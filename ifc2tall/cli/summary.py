"""The one-screen summary of a run, and the table of a batch."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypeAlias

from rich.console import Group, RenderableType
from rich.table import Column, Table
from rich.text import Text

from ifc2tall.cli.brevity import Brevity, OneScreen, clipped, first_sentence
from ifc2tall.cli.digest import Digest
from ifc2tall.cli.task import Outcome
from ifc2tall.cli.terminal import plain
from ifc2tall.model.checks import Check
from ifc2tall.model.design import Status
from ifc2tall.model.notes import Fate
from ifc2tall.model.verdict import SWAYS
from ifc2tall.model.wording import counted, some
from ifc2tall.write.catalogue import members_by

Line: TypeAlias = tuple[str, str, str]  # a label, a text, and a style for the label

_TEXT_WIDTH = 70  # beside a label, in 80 columns
_NAME_WIDTH = 15
_NAME_END = 5  # storeys often differ only there
_MOST_WARNINGS = 4
_MOST_PERIODS = 3
_MOST_SHARES = 3
_QUIET = "continuum-not-applicable"  # every low building has it
_ALWAYS = (*SWAYS, "gamma_z", "critical_load_factor")  # the checks that even the briefest summary shows
_QUANTITIES = {"period": "period", "top_sway": "sway", "critical_load_factor": "critical load"}
_PLACEHOLDERS = (
    "The wind and the floor loads are placeholders, from no design code. "
    "Enter yours in the job file that `ifc2tall init` prints."
)


def summary(name: str, found: Digest, files: Sequence[Path], *_: bool) -> RenderableType:
    return OneScreen(partial(_summary, name, found, files))


def _summary(name: str, found: Digest, files: Sequence[Path], brevity: Brevity) -> RenderableType:
    doubts = [
        ("Doubt", first_sentence(notice.message) if brevity >= Brevity.SHORT_DOUBTS else notice.message, "bold red")
        for notice in found.warnings
        if notice.doubt
    ]
    loads = [("Loads", _PLACEHOLDERS, "yellow")] * found.placeholders
    gap = [Text()] * (brevity < Brevity.NO_GAPS)
    table: list[RenderableType] = [*gap, _checks(found, brevity), *gap] if found.checks else []
    return Group(
        _text(name, "bold"),
        _labelled([_verdict(found), *doubts, *loads]),
        *table,
        _labelled([*_advice(found), *_findings(found, brevity), *_remarks(found, brevity)]),
        *(_text(f"{'' if number else 'Written':<10}{path}") for number, path in enumerate(files)),
    )


def batch_summary(names: Sequence[str], outcomes: Sequence[Outcome], folder: Path, *_: bool) -> RenderableType:
    table = _table("Model", "Floors", "Weight\nkN", "Period\ns", "Sway\nmm", "Critical\nfactor", "Result")
    remarks: list[Line] = []
    for name, outcome in zip(names, outcomes, strict=True):
        if (found := outcome.digest) is None:
            table.add_row(_text(name), *[""] * 5, _text("unstable" if outcome.exit_code == 3 else "refused", "red"))
            continue
        doubts = [("Doubt", f"{name}: {notice.message}", "bold red") for notice in found.warnings if notice.doubt]
        remarks += doubts
        result = "doubtful" if doubts else "fails" if not found.passed else "passes" if found.checks else "analysed"
        result += "*" * found.placeholders
        table.add_row(
            _text(name),
            str(found.floors),
            _kilo(found.weight),
            _number(found.periods[0][0] if found.periods else None),
            _millimetres(found.sway),
            _factor(found.critical[0] if found.critical else None),
            _text(result, "bold red" if doubts or not found.passed else ""),
        )
    if any(outcome.digest and outcome.digest.placeholders for outcome in outcomes):
        remarks.append(("* Loads", _PLACEHOLDERS, "yellow"))
    files = sum(len(outcome.files) for outcome in outcomes)
    return Group(
        table, Text(), _labelled([*remarks, ("Written", f"{counted(files, 'file')} in {folder.absolute()}", "")])
    )


def _verdict(found: Digest) -> Line:
    words = found.verdict
    if any(notice.doubt for notice in found.warnings):
        return "Verdict", words, "bold red"
    if found.placeholders:
        return "Verdict", f"On placeholder loads only: {words}", "bold yellow"
    basis = f"{found.code or 'No code'}, {counted(found.combinations, 'combination')}"
    return "Verdict", f"{words} ({basis})", "bold green" if found.passed else "bold red"


def _checks(found: Digest, brevity: Brevity) -> Table:
    table = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0), header_style="bold")
    for heading in ("Check", "Value", "Limit", ""):
        table.add_column(heading, justify="right" if heading in ("Value", "Limit") else "left", no_wrap=True)
    for heading in ("Combination", "Storey"):
        table.add_column(heading, overflow="fold")
    for check in found.checks:
        if brevity >= Brevity.FEW_CHECKS and not (_is_flagged(check) or check.name in _ALWAYS):
            continue
        names = [check.combination, check.storey or ""]
        if brevity >= Brevity.SHORT_NAMES:
            names = [_short_name(name) for name in names]
        result = (
            ("FAILS", "bold red") if not check.passed else ("note", "yellow") if check.exceeded else ("ok", "green")
        )
        limit = f"{'min ' * check.at_least}{check.shown(check.limit)}"
        texts = map(_text, (check.title, check.shown(check.value), limit))
        table.add_row(*texts, _text(*result), *map(_text, names))
    return table


def _short_name(name: str) -> str:
    """A code's combination is known by its number."""
    numbered = re.match(r"[US]LS\d+ ", name) if len(name) > _NAME_WIDTH else None
    return numbered[0].strip() if numbered else clipped(name, _NAME_WIDTH, keep=_NAME_END)


def _is_flagged(check: Check) -> bool:
    """Tension at a wall's end passes, and must be seen all the same."""
    return check.exceeded or not check.passed or (check.name == "uplift" and bool(check.remark))


def _advice(found: Digest) -> Iterator[Line]:
    flagged = [check for check in found.checks if check.remark and _is_flagged(check)]
    if flagged:
        by_remark = members_by([check.remark for check in flagged], [check.title for check in flagged])
        yield "Note", " ".join(f"{some(titles)}: {remark}." for remark, titles in by_remark.items()), "yellow"
    if shares := [f"{name} {share:.0%}" for name, share in found.shares[:_MOST_SHARES] if share >= 0.005]:
        yield "Stiffen", f"{', '.join(shares)} of the sway", ""


def _findings(found: Digest, brevity: Brevity) -> Iterator[Line]:
    full = brevity < Brevity.FEW_FINDINGS
    parts = [counted(number, name) for name, number in found.parts.items() if number and full]
    weight = [f"{_kilo(found.weight)} kN"] if found.weight else []
    yield "Found", ", ".join([f"{counted(found.floors, 'floor')} in {found.height:.1f} m", *weight, *parts]), ""
    if full and (fates := found.fates):
        used, load, ignored = (fates[fate] for fate in (Fate.STRUCTURE, Fate.LOAD, Fate.IGNORED))
        yield "Elements", f"{used:,} structure, {load:,} load only, {ignored:,} ignored", ""
    if found.periods:
        yield "Periods", ", ".join(f"{_number(period)} s ({way})" for period, way in found.periods[:_MOST_PERIODS]), ""
    agrees = all(each.agrees for each in found.continuum)
    if found.continuum and (full or not agrees):
        first = {each.quantity: each for each in reversed(found.continuum)}
        gaps = (
            f"{words} {round(100 * first[key].difference):+d}%" for key, words in _QUANTITIES.items() if key in first
        )
        yield "Continuum", f"{'agrees' if agrees else 'disagrees'}: {', '.join(gaps)}", ""
    if design := found.design:
        members = (f"{design.members[s]:,} {s.replace('_', ' ')}" for s in Status if design.members[s])
        yield (
            "Design",
            f"{design.code}, preliminary: {', '.join(members)}; {design.steel_mass / 1e3:,.1f} t of steel",
            "",
        )


def _remarks(found: Digest, brevity: Brevity) -> Iterator[Line]:
    others = [notice for notice in found.warnings if not notice.doubt]
    # One of each kind first, since the two directions of a load tend to say the same.
    shown = list({notice.code: notice for notice in reversed(others) if notice.code != _QUIET}.values())
    # A real export's many repairs must not crowd out a method that is used outside its range.
    shown.sort(key=lambda notice: (not notice.code.endswith("-out-of-range"), others.index(notice)))
    shown = shown[: 0 if brevity >= Brevity.NO_WARNINGS else _MOST_WARNINGS]
    for notice in shown:
        text = first_sentence(notice.message) if brevity >= Brevity.FIRST_SENTENCES else notice.message
        yield "Warning", clipped(text, _TEXT_WIDTH) if brevity >= Brevity.ONE_LINE_WARNINGS else text, "yellow"
    unseen = len(others) - len(shown)
    more = f" and {counted(unseen, 'more warning' if shown else 'warning')}" if unseen else ""
    yield "Read too", f"{counted(found.assumptions, 'assumption')}{more}, in the report and the JSON results", ""


def _labelled(lines: Iterable[Line]) -> Table:
    grid = Table.grid(Column(width=10, no_wrap=True), Column(overflow="fold"))
    for label, text, style in lines:
        grid.add_row(_text(label, style), _text(text))
    return grid


def _table(first: str, *others: str) -> Table:
    table = Table(box=None, pad_edge=False, header_style="bold")
    table.add_column(first, overflow="fold")
    for heading in others:
        table.add_column("\n".join(map(plain, heading.split("\n"))), justify="right", overflow="fold", no_wrap=True)
    return table


def _text(text: str, style: str = "") -> Text:
    """As a Text, so that rich looks for no markup in it."""
    return Text(plain(text), style, overflow="fold")


def _number(value: float | None) -> str:
    return "-" if value is None else f"{value:.{2 if value >= 1 else 3}f}"


def _factor(value: float | None) -> str:
    return f"{value:,.0f}" if value is not None and value >= 100 else _number(value)


def _kilo(newtons: float) -> str:
    return f"{round(newtons / 1e3):,}"


def _millimetres(metres: float | None) -> str:
    return "-" if metres is None else f"{1e3 * metres:,.{1 if metres >= 0.01 else 2}f}"
