"""The section that opens the report: the verdict with its reasons, the headline figures, and the warnings."""

from collections.abc import Iterator

from markupsafe import Markup

from ifc2tall.common.notes import Notice, doubts_first
from ifc2tall.common.wording import pluralize
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.checks import verdict
from ifc2tall.model.results.key_figures import lowest_critical_load_factor
from ifc2tall.model.results.verdict import failed_members, passes
from ifc2tall.write.html.checks import check_heading, format_check_value
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import element_list, show_button, tile

_MODE_DIRECTIONS = ("along x", "along y", "twist")
_PLACEHOLDER_NOTE = Markup(
    "The loads are placeholders and follow no design code. Save <code>ifc2tall init</code> as a job file, enter your "
    "own loads there, and run with <code>--config</code>."
)


def verdict_section(report: ReportContents) -> Markup:
    """Return the first section. Warnings that cast doubt on the whole result come before the others."""
    analysis = report.analysis
    warnings = doubts_first(analysis.warnings)
    return tag(
        "section",
        tag("div", _headline(analysis), _reasons(report), class_=f"verdict {_tone(analysis)}"),
        tag("dl", _tiles(report), class_="tiles"),
        tag("h3", "Warnings" if warnings else "No warnings", id="warnings"),
        tag("ul", [_warning_item(report, notice) for notice in warnings], class_="warnings"),
        id="verdict",
    )


def _tone(analysis: Analysis) -> str:
    """Return the class that colours the verdict. Only checks under real loads, with no doubt, give "passed"."""
    if not passes(analysis) or any(notice.doubt for notice in analysis.warnings):
        return "failed"
    return "passed" if analysis.checks and not analysis.placeholders else "incomplete"


def _headline(analysis: Analysis) -> list[Markup]:
    """Return the verdict's heading. A doubt, or a failure in design alone, comes before what the checks say."""
    doubt_count = sum(notice.doubt for notice in analysis.warnings)
    if doubt_count:
        doubts = "doubts below are" if doubt_count > 1 else "doubt below is"
        heading = f"Doubtful: do not rely on these results until the {doubts} settled."
        checks_intro = "As it was modelled"
    elif failed_members(analysis) and all(check.passed for check in analysis.checks):
        heading = "Fails in the design of members."
        checks_intro = "The building as a whole"
    elif analysis.checks:
        return [tag("h2", verdict(analysis.checks))]
    else:
        return [tag("h2", "Analysed. No limits were checked.")]

    lines = [tag("h2", heading)]
    if analysis.checks:
        lines.append(tag("p", f"{checks_intro}: {verdict(analysis.checks)}"))
    return lines


def _reasons(report: ReportContents) -> Iterator[Markup]:
    """Yield a paragraph for each limit that is exceeded, for members that failed, and for placeholder loads."""
    analysis = report.analysis
    units = report.units
    for check in analysis.checks:
        if check.exceeded or not check.passed:
            value = format_check_value(check, check.value, units)
            limit = format_check_value(check, check.limit, units)
            remark = f": {units.with_equivalents(check.remark)}" if check.remark else ""
            link = tag("a", check_heading(check), href="#checks")
            yield tag("p", "Note: " if check.passed else "", link, f" is {value} against {limit}{remark}.")
    if failed := failed_members(analysis):
        link = tag("a", "preliminary design", href="#design")
        yield tag("p", "In the ", link, f", {pluralize(failed, 'member')} failed.")
    if analysis.placeholders:
        yield tag("p", _PLACEHOLDER_NOTE)


def _tiles(report: ReportContents) -> Iterator[Markup]:
    """Yield those of the headline figures that this analysis has."""
    analysis = report.analysis
    units = report.units
    yield tile("Height", units.quantity(report.height, "length"), pluralize(len(report.building.floors), "floor"))
    if weight := analysis.weight:
        yield tile("Weight", units.quantity(weight, "force"), "on the floors, as mass")
    if analysis.modes:
        mode = analysis.modes[0]
        direction = _MODE_DIRECTIONS[mode.participation.index(max(mode.participation))]
        yield tile("Longest period", units.quantity(mode.period, "period"), f"mostly {direction}")
    if check := report.top_sway_check:
        yield tile("Top sway", units.quantity(check.value, "sway"), f"against {units.quantity(check.limit, 'sway')}")
    else:
        name = report.swaying_most.name
        yield tile("Greatest sway", units.quantity(report.sways[name], "sway"), f"under {name}")
    if lowest := lowest_critical_load_factor(analysis.combinations):
        factor, name = lowest
        yield tile("Critical load factor", units.figure(factor), f"on {name}")
    if analysis.continuum and analysis.continuum.comparisons:
        link = tag("a", "continuum method", href="#continuum")
        yield tile("Second opinion", "Agrees" if analysis.continuum.agrees else "Disagrees", link)


def _warning_item(report: ReportContents, notice: Notice) -> Markup:
    """Return a list item with a warning, its code, and any elements that it concerns."""
    message = report.units.with_equivalents(notice.message)
    doubt_label = (tag("strong", "Doubt."), " ") if notice.doubt else None
    button = None
    elements = None
    if notice.elements:
        button = show_button(report.link_to_elements(message, notice.elements), "Show in the model")
        elements = element_list(report, notice.elements)
    paragraph = tag("p", doubt_label, message, " ", tag("code", notice.code), " ", button)
    return tag("li", paragraph, elements, class_="notice doubt" if notice.doubt else "notice")
