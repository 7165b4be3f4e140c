"""The places for the plans, and the table of floors."""

from markupsafe import Markup

from ifc2tall.common.wording import list_names
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import TEXT, folded_table, point, remarked, section

_LEAD = (
    "Each distinct floor, with the columns and walls that it stands on. "
    "Where floors are alike, the centres of them all are marked."
)


def plans_section(report: Contents) -> Markup:
    figures = [
        tag("figure", tag("figcaption", _caption(report, plan.floors)), data_plan=number)
        for number, plan in enumerate(report.plans)
    ]
    drawings = tag("div", figures, class_="drawings two")
    content = (tag("p", _LEAD), drawings, _floors(report)) if report.building.floors else drawings
    return section("plans", "Plans", content)


def _caption(report: Contents, numbers: list[int]) -> Markup:
    if not numbers:
        return remarked("The whole structure from above ", "it has no rigid floor")
    floors = [report.building.floors[number] for number in numbers]
    first, last, units = floors[0], floors[-1], report.units
    is_range = len(floors) > 2 and numbers[-1] - numbers[0] + 1 == len(floors)
    names = f"{first.name} to {last.name}" if is_range else list_names([floor.name for floor in floors], 6)
    lowest = f"{len(floors)} floors, {units.figure(first.elevation, 'length')} to " if len(floors) > 1 else ""
    return remarked(f"{names} ", lowest + units.quantity(last.elevation, "length"))


def _floors(report: Contents) -> Markup:
    columns = {
        "Floor": TEXT,
        "Level": "length",
        "Storey height": "length",
        "Area": "area",
        "Weight": "force",
        "Centre of mass x; y": "length",
        "Centre of rigidity x; y": "length",
    }
    rows = []
    for floor, storey in zip(report.building.floors, report.analysis.storeys, strict=True):
        centres = point(report, storey.centre), point(report, storey.rigidity_centre)
        rows.append((floor.name, floor.elevation, storey.height, floor.outline.area, storey.weight, *centres))
    return folded_table(report, "Floors", columns, reversed(rows))
