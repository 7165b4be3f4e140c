"""`ifc2tall validate`: the shipped samples against their reference values."""

import textwrap
from collections.abc import Iterator

from ifc2tall.cli.terminal import plain, reader_may_leave
from ifc2tall.common.wording import pluralize
from ifc2tall.validation import ValidationCase, all_cases

_ROW = "  {:<40} {:<11} {:<11} {:>10} {:>10} {:>9} {:>7}  {}"
_WIDTH = 112
_KEY = (
    "A row is one series, such as the sway of every floor. It shows the largest reference value and the result in its "
    "place. The deviation is the largest difference in the series, over that largest value."
)


def validate_samples() -> int:
    """Returns the exit code."""
    _show(*textwrap.wrap(_KEY, _WIDTH))
    cases = []
    for case in all_cases():
        cases.append(case)
        _show("", *_table(case))
    series = [series for case in cases for series in case.series]
    values, missed = sum(len(found.reference) for found in series), [case for case in cases if case.misses]
    verdict = f"MISSED in {', '.join(case.name for case in missed)}." if missed else "all within tolerance."
    _show(
        "",
        f"{pluralize(len(cases), 'case')}, {len(series):,} series, {pluralize(values, 'reference value')}: {verdict}",
    )
    return 1 if missed else 0


@reader_may_leave()
def _show(*lines: str) -> None:
    print(*map(plain, lines), sep="\n")


def _table(case: ValidationCase) -> Iterator[str]:
    yield from textwrap.wrap(f"{case.name}: {case.title}. {case.source}", _WIDTH)
    if case.failure:
        yield f"  MISSED, as it could not be solved: {case.failure}"
        return
    yield _ROW.format("Quantity", "Unit", "Source", "Reference", "Result", "Deviation", "Limit", "").rstrip()
    for series in case.series:
        figures = (f"{value:.5g}" for value in series.largest)
        shares = f"{series.deviation:.4f}%", f"{series.tolerance:g}%"
        yield _ROW.format(series.name, series.unit, series.source, *figures, *shares, "ok" if series.is_met else "MISS")
