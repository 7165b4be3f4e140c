"""Words the one-screen summary of a run: verdict, checks, findings and warnings."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from ifc2tall.cli.summary.blocks import LABEL_WIDTH, Block, Checks, Labelled, Line, Words
from ifc2tall.cli.summary.digest import DesignDigest, Digest
from ifc2tall.cli.summary.fit_screen import OneScreen, Shortening, clipped, first_sentence
from ifc2tall.common.notes import Fate, Notice
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.model.results.checks import Check
from ifc2tall.model.results.continuum import Comparison
from ifc2tall.model.results.design import Status
from ifc2tall.model.results.verdict import SWAY_CHECKS

_TEXT_WIDTH = 80 - LABEL_WIDTH
_NAME_WIDTH = 15
_NAME_END = 5  # the last characters of a name are kept, as storeys often differ only there
_MAX_WARNINGS = 4
_MAX_PERIODS = 3
_MAX_SHARES = 3
_MIN_SHARE = 0.005  # a smaller share of the sway would be printed as 0%
_UNSHOWN_WARNING = "continuum-not-applicable"  # every low building has it
_ALWAYS_SHOWN_CHECKS = (*SWAY_CHECKS, "gamma_z", "critical_load_factor")
_CONTINUUM_QUANTITIES = {"period": "period", "top_sway": "sway", "critical_load_factor": "critical load"}
PLACEHOLDERS = (
    "The wind and the floor loads are placeholders, from no design code. "
    "Enter yours in the job file that `ifc2tall init` prints."
)


def summary(name: str, digest: Digest, files: Sequence[Path]) -> OneScreen:
    """Return the summary of one model, for rich to print. It ends with the files that were written."""
    return OneScreen(partial(_blocks, name, digest, files))


def _blocks(name: str, digest: Digest, files: Sequence[Path], shortening: Shortening) -> list[Block]:
    """Return the whole summary at one step of shortening."""
    blocks: list[Block] = [Words(name, "bold"), Labelled(tuple(_head(digest, shortening)))]
    if digest.checks:
        table = Checks(tuple(_check_rows(digest, shortening)))
        if shortening < Shortening.NO_GAPS:
            blocks += [Words(""), table, Words("")]
        else:
            blocks.append(table)
    lines = (*_advice(digest), *_findings(digest, shortening), *_warnings(digest, shortening))
    blocks.append(Labelled(lines))
    for number, path in enumerate(files):
        label = "Written" if number == 0 else ""
        blocks.append(Words(f"{label:<{LABEL_WIDTH}}{path}"))
    return blocks


def _head(digest: Digest, shortening: Shortening) -> Iterator[Line]:
    """Yield the verdict and what must be read with it: doubts, and that the loads are placeholders."""
    yield _verdict(digest)
    for notice in digest.doubts:
        text = first_sentence(notice.message) if shortening >= Shortening.SHORT_DOUBTS else notice.message
        yield "Doubt", text, "bold red"
    if digest.placeholders:
        yield "Loads", PLACEHOLDERS, "yellow"


def _verdict(digest: Digest) -> Line:
    """Return the line of the verdict, with what it rests on."""
    if digest.doubts:
        return "Verdict", digest.verdict, "bold red"
    if digest.placeholders:
        return "Verdict", f"On placeholder loads only: {digest.verdict}", "bold yellow"
    basis = f"{digest.code or 'No code'}, {pluralize(digest.combinations, 'combination')}"
    return "Verdict", f"{digest.verdict} ({basis})", "bold green" if digest.passed else "bold red"


def _check_rows(digest: Digest, shortening: Shortening) -> Iterator[tuple[Words, ...]]:
    """Yield the rows of the table of checks."""
    for check in digest.checks:
        is_essential = _is_flagged(check) or check.name in _ALWAYS_SHOWN_CHECKS
        if shortening >= Shortening.FEW_CHECKS and not is_essential:
            continue
        combination = check.combination
        storey = check.storey or ""
        if shortening >= Shortening.SHORT_NAMES:
            combination = _short_name(combination)
            storey = _short_name(storey)
        value = check.format_value(check.value)
        limit = check.format_value(check.limit)
        if check.at_least:
            limit = f"min {limit}"
        yield Words(check.title), Words(value), Words(limit), _check_result(check), Words(combination), Words(storey)


def _check_result(check: Check) -> Words:
    """Return a check's result in one word."""
    if not check.passed:
        return Words("FAILS", "bold red")
    if check.exceeded:
        return Words("note", "yellow")
    return Words("ok", "green")


def _short_name(name: str) -> str:
    """Shorten the name of a storey or a combination. A code's combination is known by its number."""
    numbered = re.match(r"[US]LS\d+ ", name)
    if numbered and len(name) > _NAME_WIDTH:
        return numbered[0].strip()
    return clipped(name, _NAME_WIDTH, keep=_NAME_END)


def _is_flagged(check: Check) -> bool:
    """Tell whether a check needs attention. Tension at a wall's end passes, and must be seen all the same."""
    has_tension = check.name == "uplift" and bool(check.remark)
    return check.exceeded or not check.passed or has_tension


def _advice(digest: Digest) -> Iterator[Line]:
    """Yield the remarks of the flagged checks, and the groups of members that cause most sway."""
    titles_by_remark: dict[str, list[str]] = {}
    for check in digest.checks:
        if check.remark and _is_flagged(check):
            titles_by_remark.setdefault(check.remark, []).append(check.title)
    if titles_by_remark:
        sentences = [f"{list_names(titles)}: {remark}." for remark, titles in titles_by_remark.items()]
        yield "Note", " ".join(sentences), "yellow"
    shares = [f"{name} {share:.0%}" for name, share in digest.shares[:_MAX_SHARES] if share >= _MIN_SHARE]
    if shares:
        yield "Stiffen", f"{', '.join(shares)} of the sway", ""


def _findings(digest: Digest, shortening: Shortening) -> Iterator[Line]:
    """Yield what was found in the model, the audit, the periods, the second opinion and the design."""
    in_full = shortening < Shortening.FEW_FINDINGS
    facts = [f"{pluralize(digest.floors, 'floor')} in {digest.height:.1f} m"]
    if digest.weight:
        facts.append(f"{format_kilo(digest.weight)} kN")
    if in_full:
        facts += [pluralize(count, name) for name, count in digest.parts.items() if count]
    yield "Found", ", ".join(facts), ""

    fates = digest.fates
    if in_full and fates:
        text = f"{fates[Fate.STRUCTURE]:,} structure, {fates[Fate.LOAD]:,} load only, {fates[Fate.IGNORED]:,} ignored"
        yield "Elements", text, ""
    is_notable = bool(digest.transfers) or not all(finding.passed for finding in digest.audit)
    if digest.audit and (in_full or is_notable):
        yield "Audit", _audit_text(digest), "" if all(finding.passed for finding in digest.audit) else "yellow"
    if digest.periods:
        periods = [f"{format_short(period)} s ({direction})" for period, direction in digest.periods[:_MAX_PERIODS]]
        yield "Periods", ", ".join(periods), ""
    agrees = all(comparison.agrees for comparison in digest.continuum)
    if digest.continuum and (in_full or not agrees):
        word = "agrees" if agrees else "disagrees"
        yield "Continuum", f"{word}: {_continuum_differences(digest.continuum)}", ""
    if digest.design:
        yield "Design", _design_text(digest.design), ""


def _audit_text(digest: Digest) -> str:
    """Return in one line how many of the audit's findings fail, and the transfers with the greatest load."""
    failed = sum(not finding.passed for finding in digest.audit)
    count = len(digest.audit)
    text = f"{failed} of {count} findings failed" if failed else f"all {count} findings passed"
    if not digest.transfers:
        return f"{text}; no transfers"
    up_to = "up to " if len(digest.transfers) > 1 else ""
    return (
        f"{text}; {pluralize(len(digest.transfers), 'transfer')} of {up_to}{format_kilo(digest.transfers[0].load)} kN"
    )


def _continuum_differences(comparisons: Sequence[Comparison]) -> str:
    """Return the first comparison of each quantity, as "period +3%, sway -1%"."""
    differences = []
    for quantity, words in _CONTINUUM_QUANTITIES.items():
        first = next((comparison for comparison in comparisons if comparison.quantity == quantity), None)
        if first:
            differences.append(f"{words} {round(100 * first.difference):+d}%")
    return ", ".join(differences)


def _design_text(design: DesignDigest) -> str:
    """Return the outcome of the member design in one line."""
    counts = [f"{design.members[status]:,} {status.replace('_', ' ')}" for status in Status if design.members[status]]
    return f"{design.code}, preliminary: {', '.join(counts)}; {design.steel_mass / 1e3:,.1f} t of steel"


def _warnings(digest: Digest, shortening: Shortening) -> Iterator[Line]:
    """Yield the chief warnings that are no doubts, and say how much more there is to read."""
    warnings = [notice for notice in digest.warnings if not notice.doubt]
    shown = _chief_warnings(warnings) if shortening < Shortening.NO_WARNINGS else []
    for notice in shown:
        text = notice.message
        if shortening >= Shortening.FIRST_SENTENCES:
            text = first_sentence(text)
        if shortening >= Shortening.ONE_LINE_WARNINGS:
            text = clipped(text, _TEXT_WIDTH)
        yield "Warning", text, "yellow"

    to_read = pluralize(digest.assumptions, "assumption")
    unseen = len(warnings) - len(shown)
    if unseen:
        to_read += f" and {pluralize(unseen, 'more warning' if shown else 'warning')}"
    yield "Read too", f"{to_read}, in the report and the JSON results", ""


def _chief_warnings(warnings: Sequence[Notice]) -> list[Notice]:
    """Choose the few warnings that the summary has room for."""
    # One of each kind, since the two directions of a load tend to say the same.
    first_by_code: dict[str, Notice] = {}
    for notice in warnings:
        if notice.code != _UNSHOWN_WARNING:
            first_by_code.setdefault(notice.code, notice)
    # A real export's many repairs must not crowd out a method that is used outside its range.
    ranked = sorted(first_by_code.values(), key=lambda notice: not notice.code.endswith("-out-of-range"))
    return ranked[:_MAX_WARNINGS]


def format_short(value: float) -> str:
    """Format a period or a factor to about three digits."""
    decimals = 2 if value >= 1 else 3
    return f"{value:.{decimals}f}"


def format_kilo(newtons: float) -> str:
    """Format a force in whole kN, without the unit."""
    return f"{round(newtons / 1e3):,}"
