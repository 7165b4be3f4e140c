"""The cores' sections with their constants. Those that hold little wall start folded."""

from markupsafe import Markup

from ifc2tall.common.wording import pluralize
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import point, remarked, section, show

_MAIN_CORES = 6
_LEAD = (
    "Each section is taken on the walls' centre lines, through the openings. "
    "The sectorial coordinate ω is about the shear centre."
)


def cores_section(report: Contents) -> Markup | None:
    volumes = [round(core.section.area * (core.top - core.bottom), 3) for core in report.building.cores]
    if not volumes:
        return None
    order = sorted(range(len(volumes)), key=lambda number: -volumes[number])
    drawings = [_drawings(report, order[:_MAIN_CORES])]
    if others := order[_MAIN_CORES:]:
        summary = tag("summary", pluralize(len(others), "smaller section"))
        drawings.append(tag("details", summary, _drawings(report, others), class_="printed"))
    return section("cores", "Cores", tag("p", _LEAD), drawings)


def _drawings(report: Contents, numbers: list[int]) -> Markup:
    return tag("div", [_figure(report, number) for number in sorted(numbers)], class_="drawings three")


def _figure(report: Contents, number: int) -> Markup:
    core, units = report.building.cores[number], report.units
    greatest, least = core.section.inertias
    facts = {
        "Area": units.quantity(core.section.area, "area"),
        "Principal inertias": f"{units.figure(greatest, 'inertia')}; {units.quantity(least, 'inertia')}",
        "Torsion constant": units.quantity(core.section.torsion_constant, "inertia"),
        "Warping constant": units.quantity(core.section.warping_constant, "warping"),
        "Centroid": f"{point(report, core.section.centroid)} {units.symbol('length')}",
        "Shear centre": f"{point(report, core.section.shear_centre)} {units.symbol('length')}",
    }
    levels = f"{units.figure(core.bottom, 'length')} to {units.quantity(core.top, 'length')}"
    button = show(report.link_to_members(core.name, (), core.panels))
    return tag(
        "figure",
        tag("figcaption", remarked(f"{core.name} ", levels), " ", button),
        tag("div", data_core=number),
        tag("dl", [(tag("dt", name), tag("dd", value)) for name, value in facts.items()], class_="facts"),
        class_="core",
    )
