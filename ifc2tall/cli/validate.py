"""The command `ifc2tall validate`: prints the results of the shipped samples beside their reference values."""

import textwrap
from collections.abc import Iterator

from ifc2tall.cli.terminal import reader_may_leave, terminal_text
from ifc2tall.common.wording import pluralize
from ifc2tall.validation import ValidationCase, all_cases

_ROW = "  {:<40} {:<11} {:<11} {:>10} {:>10} {:>9} {:>7}  {}"
_WIDTH = 112
_KEY = (
    "A row is one series, such as the sway of every floor. It shows the largest reference value and the result in its "
    "place. The deviation is the largest difference in the series, over that largest value."
)


def validate_samples() -> int:
    """Solve and print each case in turn, and return the exit code: 1 if a reference value is missed."""
    _show(*textwrap.wrap(_KEY, _WIDTH))
    cases = []
    for case in all_cases():
        cases.append(case)
        _show("", *_table(case))

    missed = [case.name for case in cases if case.misses]
    verdict = f"MISSED in {', '.join(missed)}." if missed else "all within tolerance."
    all_series = [series for case in cases for series in case.series]
    values = sum(len(series.reference) for series in all_series)
    totals = f"{pluralize(len(cases), 'case')}, {len(all_series):,} series, {pluralize(values, 'comparison')}"
    _show("", f"{totals}: {verdict}")
    return 1 if missed else 0


@reader_may_leave()
def _show(*lines: str) -> None:
    """Print lines to standard output."""
    print(*map(terminal_text, lines), sep="\n")


def _table(case: ValidationCase) -> Iterator[str]:
    """Yield the lines for one case: its source, and a row for each series."""
    yield from textwrap.wrap(f"{case.name}: {case.title}. {case.source}", _WIDTH)
    if case.failure:
        yield f"  MISSED, as it could not be solved: {case.failure}"
        return
    yield _ROW.format("Quantity", "Unit", "Source", "Reference", "Result", "Deviation", "Limit", "").rstrip()
    for series in case.series:
        reference, result = series.largest
        figures = [f"{reference:.5g}", f"{result:.5g}", f"{series.deviation:.4f}%", f"{series.tolerance:g}%"]
        outcome = "ok" if series.is_met else "MISS"
        yield _ROW.format(series.name, series.unit, series.source, *figures, outcome)
