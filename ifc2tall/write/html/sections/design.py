"""The preliminary design: its steel, and the members that did not pass."""

from collections import defaultdict
from collections.abc import Iterator

from markupsafe import Markup

from ifc2tall.common.wording import pluralize
from ifc2tall.model.results.design import Design, Status
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import TEXT, Row, badge, folded_table, section, show, tile
from ifc2tall.write.members import ROLES

_TROUBLES = {"Status": TEXT, "Reason": TEXT, "Members": "count", "": "number"}
_GROUPS = {
    "Members": TEXT,
    "Number": "count",
    "Steel": "mass",
    "Greatest utilization": "number",
    "Bars of that member": TEXT,
    "": "number",
}


def design_section(report: Contents) -> Markup | None:
    if (design := report.analysis.design) is None:
        return None
    combinations = pluralize(len(design.combinations), "ultimate combination")
    lead = (
        f"Concrete beams and columns to {design.code}, for {combinations}. "
        "It is for sizing, and does not replace final design and detailing. Bar diameters are in mm. "
    )
    offer = "Colour the model by utilization, and click a member for its section"
    steel = tile("Total steel", report.units.quantity(design.steel_mass, "mass"), "without laps and anchorages")
    counts = [tile(_spelt(status).capitalize(), f"{design.count(status):,}", "members") for status in Status]
    troubles, groups = list(_troubles(report, design)), list(_groups(report, design))
    return section(
        "design",
        "Preliminary design",
        tag("p", lead, tag("button", offer, class_="link", data_colouring="utilization")),
        tag("dl", steel, counts, class_="tiles"),
        folded_table(report, "Members that did not pass", _TROUBLES, troubles) if troubles else None,
        folded_table(report, "Steel by section", _GROUPS, groups) if groups else None,
    )


def _troubles(report: Contents, design: Design) -> Iterator[Row]:
    """By their reason, the failed ones first."""
    alike = defaultdict(list)
    for number, member in enumerate(design.members):
        if member.status is not Status.PASSED:
            alike[member.status, member.reason or ""].append(number)
    for status, reason in sorted(alike, key=lambda key: (list(Status).index(key[0]), -len(alike[key]))):
        members, words = alike[status, reason], report.units.words(reason)
        yield badge(_spelt(status), status), words, len(members), show(report.link_to_members(words, members))


def _groups(report: Contents, design: Design) -> Iterator[Row]:
    """The members that have bars, by their role and section."""
    members, alike = report.members, defaultdict(list)
    for bar, (role, place) in enumerate(zip(members.roles.tolist(), members.section_of.tolist(), strict=False)):
        if design.members[bar].cage:
            alike[role, members.sections[place].name].append(bar)
    for (role, name), bars in sorted(alike.items()):
        worst = max(bars, key=lambda bar: round(design.members[bar].utilization or 0.0, 6))
        yield (
            f"{_spelt(ROLES[role]).capitalize()} {name}",
            len(bars),
            sum(design.members[bar].steel_mass or 0.0 for bar in bars),
            design.members[worst].utilization,
            report.units.words(str(design.members[worst].cage)),
            show(report.link_to_members("", [worst])),
        )


def _spelt(key: str) -> str:
    return key.replace("_", " ")
