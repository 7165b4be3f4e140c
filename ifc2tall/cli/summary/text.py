"""The one-screen summary of a run."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from ifc2tall.cli.summary.blocks import LABEL_WIDTH, Block, Checks, Labelled, Line, Words
from ifc2tall.cli.summary.digest import Digest
from ifc2tall.cli.summary.fit_screen import DetailLevel, OneScreen, clipped, first_sentence
from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.model.results.checks import Check
from ifc2tall.model.results.design import Status
from ifc2tall.model.results.verdict import SWAYS
from ifc2tall.write.catalogue import members_by

_TEXT_WIDTH = 80 - LABEL_WIDTH
_NAME_WIDTH = 15
_NAME_END = 5  # storeys often differ only there
_MOST_WARNINGS = 4
_MOST_PERIODS = 3
_MOST_SHARES = 3
_QUIET = "continuum-not-applicable"  # every low building has it
_ALWAYS = (*SWAYS, "gamma_z", "critical_load_factor")  # the checks that even the briefest summary shows
_QUANTITIES = {"period": "period", "top_sway": "sway", "critical_load_factor": "critical load"}
PLACEHOLDERS = (
    "The wind and the floor loads are placeholders, from no design code. "
    "Enter yours in the job file that `ifc2tall init` prints."
)


def summary(name: str, found: Digest, files: Sequence[Path]) -> OneScreen:
    return OneScreen(partial(_blocks, name, found, files))


def _blocks(name: str, found: Digest, files: Sequence[Path], brevity: DetailLevel) -> list[Block]:
    doubts = [
        ("Doubt", first_sentence(notice.message) if brevity >= DetailLevel.SHORT_DOUBTS else notice.message, "bold red")
        for notice in found.warnings
        if notice.doubt
    ]
    loads = [("Loads", PLACEHOLDERS, "yellow")] * found.placeholders
    gap = [Words("")] * (brevity < DetailLevel.NO_GAPS)
    table: list[Block] = [*gap, Checks(tuple(_checks(found, brevity))), *gap] if found.checks else []
    return [
        Words(name, "bold"),
        Labelled((_verdict(found), *doubts, *loads)),
        *table,
        Labelled((*_advice(found), *_findings(found, brevity), *_remarks(found, brevity))),
        *(Words(f"{'' if number else 'Written':<{LABEL_WIDTH}}{path}") for number, path in enumerate(files)),
    ]


def _verdict(found: Digest) -> Line:
    words = found.verdict
    if any(notice.doubt for notice in found.warnings):
        return "Verdict", words, "bold red"
    if found.placeholders:
        return "Verdict", f"On placeholder loads only: {words}", "bold yellow"
    basis = f"{found.code or 'No code'}, {pluralize(found.combinations, 'combination')}"
    return "Verdict", f"{words} ({basis})", "bold green" if found.passed else "bold red"


def _checks(found: Digest, brevity: DetailLevel) -> Iterator[tuple[Words, ...]]:
    for check in found.checks:
        if brevity >= DetailLevel.FEW_CHECKS and not (_is_flagged(check) or check.name in _ALWAYS):
            continue
        names = [check.combination, check.storey or ""]
        if brevity >= DetailLevel.SHORT_NAMES:
            names = [_short_name(name) for name in names]
        result = (
            ("FAILS", "bold red") if not check.passed else ("note", "yellow") if check.exceeded else ("ok", "green")
        )
        limit = f"{'min ' * check.at_least}{check.shown(check.limit)}"
        yield Words(check.title), Words(check.shown(check.value)), Words(limit), Words(*result), *map(Words, names)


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
        yield "Note", " ".join(f"{list_names(titles)}: {remark}." for remark, titles in by_remark.items()), "yellow"
    if shares := [f"{name} {share:.0%}" for name, share in found.shares[:_MOST_SHARES] if share >= 0.005]:
        yield "Stiffen", f"{', '.join(shares)} of the sway", ""


def _findings(found: Digest, brevity: DetailLevel) -> Iterator[Line]:
    full = brevity < DetailLevel.FEW_FINDINGS
    parts = [pluralize(number, name) for name, number in found.parts.items() if number and full]
    weight = [f"{kilo(found.weight)} kN"] if found.weight else []
    yield "Found", ", ".join([f"{pluralize(found.floors, 'floor')} in {found.height:.1f} m", *weight, *parts]), ""
    if full and (fates := found.fates):
        used, load, ignored = (fates[fate] for fate in (Fate.STRUCTURE, Fate.LOAD, Fate.IGNORED))
        yield "Elements", f"{used:,} structure, {load:,} load only, {ignored:,} ignored", ""
    if found.periods:
        yield "Periods", ", ".join(f"{short(period)} s ({way})" for period, way in found.periods[:_MOST_PERIODS]), ""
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


def _remarks(found: Digest, brevity: DetailLevel) -> Iterator[Line]:
    others = [notice for notice in found.warnings if not notice.doubt]
    # One of each kind first, since the two directions of a load tend to say the same.
    shown = list({notice.code: notice for notice in reversed(others) if notice.code != _QUIET}.values())
    # A real export's many repairs must not crowd out a method that is used outside its range.
    shown.sort(key=lambda notice: (not notice.code.endswith("-out-of-range"), others.index(notice)))
    shown = shown[: 0 if brevity >= DetailLevel.NO_WARNINGS else _MOST_WARNINGS]
    for notice in shown:
        text = first_sentence(notice.message) if brevity >= DetailLevel.FIRST_SENTENCES else notice.message
        yield "Warning", clipped(text, _TEXT_WIDTH) if brevity >= DetailLevel.ONE_LINE_WARNINGS else text, "yellow"
    unseen = len(others) - len(shown)
    more = f" and {pluralize(unseen, 'more warning' if shown else 'warning')}" if unseen else ""
    yield "Read too", f"{pluralize(found.assumptions, 'assumption')}{more}, in the report and the JSON results", ""


def short(value: float) -> str:
    """A period or a factor."""
    return f"{value:.{2 if value >= 1 else 3}f}"


def kilo(newtons: float) -> str:
    return f"{round(newtons / 1e3):,}"
