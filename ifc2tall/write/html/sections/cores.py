"""The section on cores: a drawing of each cross-section with its constants. Those of little volume start folded."""

from markupsafe import Markup

from ifc2tall.common.wording import pluralize
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import format_point, section, show_button, with_remark

_MAX_CORES_UNFOLDED = 6
_INTRO = (
    "Each section is taken on the walls' centre lines, through the openings. "
    "The sectorial coordinate ω is about the shear centre."
)


def cores_section(report: ReportContents) -> Markup | None:
    """Return the section "Cores", or None if the building has none."""
    cores = report.building.cores
    if not cores:
        return None
    volumes = [round(core.section.area * (core.top - core.bottom), 3) for core in cores]
    largest_first = sorted(range(len(cores)), key=lambda index: -volumes[index])
    drawings = [_drawings(report, largest_first[:_MAX_CORES_UNFOLDED])]
    if smaller := largest_first[_MAX_CORES_UNFOLDED:]:
        summary = tag("summary", pluralize(len(smaller), "smaller section"))
        drawings.append(tag("details", summary, _drawings(report, smaller), class_="printed"))
    return section("cores", "Cores", tag("p", _INTRO), drawings)


def _drawings(report: ReportContents, indices: list[int]) -> Markup:
    """Return the figures of these cores, in the building's order."""
    return tag("div", [_core_figure(report, index) for index in sorted(indices)], class_="drawings three")


def _core_figure(report: ReportContents, index: int) -> Markup:
    """Return a core's caption, the place for its drawing, and its section constants."""
    core = report.building.cores[index]
    units = report.units
    greatest, least = core.section.inertias
    constants = {
        "Area": units.quantity(core.section.area, "area"),
        "Principal inertias": f"{units.figure(greatest, 'inertia')}; {units.quantity(least, 'inertia')}",
        "Torsion constant": units.quantity(core.section.torsion_constant, "inertia"),
        "Warping constant": units.quantity(core.section.warping_constant, "warping"),
        "Centroid": f"{format_point(report, core.section.centroid)} {units.symbol('length')}",
        "Shear centre": f"{format_point(report, core.section.shear_centre)} {units.symbol('length')}",
    }
    definitions = [(tag("dt", name), tag("dd", value)) for name, value in constants.items()]
    levels = f"{units.figure(core.bottom, 'length')} to {units.quantity(core.top, 'length')}"
    button = show_button(report.link_to_members(core.name, bars=(), panels=core.panels))
    return tag(
        "figure",
        tag("figcaption", with_remark(f"{core.name} ", levels), " ", button),
        tag("div", data_core=index),
        tag("dl", definitions, class_="facts"),
        class_="core",
    )
