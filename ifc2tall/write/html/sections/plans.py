"""The section on plans: a place for the drawing of each distinct floor, and the table of floors."""

from markupsafe import Markup

from ifc2tall.common.wording import list_names
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import TEXT, folding_table, format_point, section, with_remark

_MAX_NAMED_FLOORS = 6
_INTRO = (
    "Each distinct floor, with the columns and walls that it stands on. "
    "Where floors are alike, the centres of them all are marked."
)
_FLOOR_COLUMNS = {
    "Floor": TEXT,
    "Level": "length",
    "Storey height": "length",
    "Area": "area",
    "Weight": "force",
    "Centre of mass x; y": "length",
    "Centre of rigidity x; y": "length",
}


def plans_section(report: ReportContents) -> Markup:
    """Return the section "Plans"."""
    figures = []
    for index, plan in enumerate(report.plans):
        caption = tag("figcaption", _caption(report, plan.floors))
        figures.append(tag("figure", caption, data_plan=index))
    drawings = tag("div", figures, class_="drawings two")
    if not report.building.floors:
        return section("plans", "Plans", drawings)
    return section("plans", "Plans", tag("p", _INTRO), drawings, _floors_table(report))


def _caption(report: ReportContents, indices: list[int]) -> Markup:
    """Return the names and the levels of the floors for which one plan stands."""
    if not indices:
        return with_remark("The whole structure from above ", "it has no rigid floor")
    floors = [report.building.floors[index] for index in indices]
    first, last = floors[0], floors[-1]
    are_consecutive = indices[-1] - indices[0] + 1 == len(floors)
    if are_consecutive and len(floors) > 2:
        names = f"{first.name} to {last.name}"
    else:
        names = list_names([floor.name for floor in floors], _MAX_NAMED_FLOORS)
    levels = report.units.quantity(last.elevation, "length")
    if len(floors) > 1:
        levels = f"{len(floors)} floors, {report.units.figure(first.elevation, 'length')} to {levels}"
    return with_remark(f"{names} ", levels)


def _floors_table(report: ReportContents) -> Markup:
    """Return each floor's level, size, weight and centres, from the top down."""
    rows = []
    for floor, storey in zip(report.building.floors, report.analysis.storeys, strict=True):
        row = (
            floor.name,
            floor.elevation,
            storey.height,
            floor.outline.area,
            storey.weight,
            format_point(report, storey.centre),
            format_point(report, storey.rigidity_centre),
        )
        rows.append(row)
    return folding_table(report, "Floors", _FLOOR_COLUMNS, reversed(rows))
