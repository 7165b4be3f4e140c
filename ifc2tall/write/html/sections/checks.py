"""Each check against its limit."""

from markupsafe import Markup

from ifc2tall.model.results.checks import Check
from ifc2tall.write.html.checks import heading, shown
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import TEXT, Row, badge, chart_place, remarked, section, table
from ifc2tall.write.html.units import DisplayUnits

_COLUMNS = {"Check": TEXT, "Value": "number", "Limit": "number", "Result": TEXT, "Where": TEXT, "Clause": TEXT}


def checks_section(report: Contents) -> Markup | None:
    rows = [_row(check, report.units) for check in report.analysis.checks]
    if not rows:
        return None
    wide = tag("div", table(report, _COLUMNS, rows), class_="wide")
    return section("checks", "Checks", wide, chart_place(report, "check-charts"))


def _row(check: Check, units: DisplayUnits) -> Row:
    if not check.passed:
        result = badge("fails", "failed")
    else:
        result = badge("note", "incomplete") if check.exceeded else badge("passes", "passed")
    return (
        remarked(heading(check), units.words(check.remark)),
        shown(check, check.value, units),
        f"{'≥' if check.at_least else '≤'}\N{NO-BREAK SPACE}{shown(check, check.limit, units)}",
        result,
        remarked(check.combination, check.storey or ""),
        check.clause,
    )
