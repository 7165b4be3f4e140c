"""The section on code checks: each against its limit, and their plots over the height."""

from markupsafe import Markup

from ifc2tall.model.results.checks import Check
from ifc2tall.write.html.checks import check_heading, format_check_value
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import TEXT, Row, badge, chart_place, section, table, with_remark
from ifc2tall.write.html.units import DisplayUnits

_COLUMNS = {"Check": TEXT, "Value": "number", "Limit": "number", "Result": TEXT, "Where": TEXT, "Clause": TEXT}


def checks_section(report: ReportContents) -> Markup | None:
    """Return the section "Checks", or None if nothing was checked."""
    rows = [_check_row(check, report.units) for check in report.analysis.checks]
    if not rows:
        return None
    wide_table = tag("div", table(report, _COLUMNS, rows), class_="wide")
    return section("checks", "Checks", wide_table, chart_place(report, "check-charts"))


def _check_row(check: Check, units: DisplayUnits) -> Row:
    """Return a check's row of the table."""
    if not check.passed:
        result = badge("fails", "failed")
    elif check.exceeded:
        result = badge("note", "incomplete")
    else:
        result = badge("passes", "passed")
    relation = "≥" if check.at_least else "≤"
    return (
        with_remark(check_heading(check), units.with_equivalents(check.remark)),
        format_check_value(check, check.value, units),
        f"{relation}\N{NO-BREAK SPACE}{format_check_value(check, check.limit, units)}",
        result,
        with_remark(check.combination, check.storey or ""),
        check.clause,
    )
