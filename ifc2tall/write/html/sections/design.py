"""The section on preliminary design: the quantities of steel, and the members that did not pass."""

from collections import defaultdict

from markupsafe import Markup

from ifc2tall.common.wording import pluralize
from ifc2tall.model.results.design import Design, Status
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import TEXT, Row, badge, folding_table, section, show_button, tile

_NOT_PASSED_COLUMNS = {"Status": TEXT, "Reason": TEXT, "Members": "count", "": "number"}
_STEEL_COLUMNS = {
    "Members": TEXT,
    "Number": "count",
    "Steel": "mass",
    "Greatest utilization": "number",
    "Bars of that member": TEXT,
    "": "number",
}


def design_section(report: ReportContents) -> Markup | None:
    """Return the section "Preliminary design", or None if the job did not ask for one."""
    design = report.analysis.design
    if design is None:
        return None
    combinations = pluralize(len(design.combinations), "ultimate combination")
    intro = (
        f"Concrete beams and columns to {design.code}, for {combinations}. "
        "It is for sizing, and does not replace final design and detailing. Bar diameters are in mm. "
    )
    button_text = "Colour the model by utilization, and click a member for its section"
    button = tag("button", button_text, class_="link", data_colouring="utilization")
    tiles = [tile("Total steel", report.units.quantity(design.steel_mass, "mass"), "without laps and anchorages")]
    for status in Status:
        tiles.append(tile(_in_words(status).capitalize(), f"{design.count(status):,}", "members"))
    not_passed = _not_passed_rows(report, design)
    steel = _steel_rows(report, design)
    return section(
        "design",
        "Preliminary design",
        tag("p", intro, button),
        tag("dl", tiles, class_="tiles"),
        folding_table(report, "Members that did not pass", _NOT_PASSED_COLUMNS, not_passed) if not_passed else None,
        folding_table(report, "Steel by section", _STEEL_COLUMNS, steel) if steel else None,
    )


def _not_passed_rows(report: ReportContents, design: Design) -> list[Row]:
    """Return a row for each reason for which members did not pass: the failed ones first, then the commonest."""
    groups = defaultdict(list)
    for index, member in enumerate(design.members):
        if member.status is not Status.PASSED:
            groups[member.status, member.reason or ""].append(index)
    statuses = list(Status)
    rows: list[Row] = []
    for status, reason in sorted(groups, key=lambda key: (statuses.index(key[0]), -len(groups[key]))):
        members = groups[status, reason]
        reason_text = report.units.with_equivalents(reason)
        button = show_button(report.link_to_members(reason_text, members))
        rows.append((badge(_in_words(status), status), reason_text, len(members), button))
    return rows


def _steel_rows(report: ReportContents, design: Design) -> list[Row]:
    """Return a row for each role and section of the members that have reinforcement."""
    groups = defaultdict(list)
    role_indices = report.members.roles.tolist()
    for index, bar in enumerate(report.building.bars):
        if design.members[index].cage:
            groups[role_indices[index], bar.section.name].append(index)
    rows: list[Row] = []
    for (_, section_name), bars in sorted(groups.items()):
        most_utilized = max(bars, key=lambda bar: round(design.members[bar].utilization or 0.0, 6))
        role = report.building.bars[most_utilized].role
        row = (
            f"{_in_words(role).capitalize()} {section_name}",
            len(bars),
            sum(design.members[bar].steel_mass or 0.0 for bar in bars),
            design.members[most_utilized].utilization,
            report.units.with_equivalents(str(design.members[most_utilized].cage)),
            show_button(report.link_to_members("", [most_utilized])),
        )
        rows.append(row)
    return rows


def _in_words(key: str) -> str:
    """Return a status or a role with spaces for its underscores."""
    return key.replace("_", " ")
