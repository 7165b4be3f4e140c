"""The verdict, the main figures, and the warnings."""

from collections.abc import Iterator

from markupsafe import Markup

from ifc2tall.common.notes import Notice
from ifc2tall.common.wording import pluralize
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.checks import verdict
from ifc2tall.model.results.key_figures import critical
from ifc2tall.model.results.verdict import failed_members, passes
from ifc2tall.write.html import checks
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.markup import tag
from ifc2tall.write.html.sections.parts import element_list, show, tile

_DIRECTIONS = ("along x", "along y", "twist")
_PLACEHOLDERS = Markup(
    "The loads are placeholders and follow no design code. Save <code>ifc2tall init</code> as a job file, enter your "
    "own loads there, and run with <code>--config</code>."
)


def verdict_section(report: Contents) -> Markup:
    analysis = report.analysis
    warnings = sorted(analysis.warnings, key=lambda notice: not notice.doubt)
    return tag(
        "section",
        tag("div", _headline(analysis), _reasons(report), class_=f"verdict {_tone(analysis)}"),
        tag("dl", _tiles(report), class_="tiles"),
        tag("h3", "Warnings" if warnings else "No warnings", id="warnings"),
        tag("ul", [_warning(report, notice) for notice in warnings], class_="warnings"),
        id="verdict",
    )


def _tone(analysis: Analysis) -> str:
    if not passes(analysis) or any(notice.doubt for notice in analysis.warnings):
        return "failed"
    return "passed" if analysis.checks and not analysis.placeholders else "incomplete"


def _headline(analysis: Analysis) -> list[Markup]:
    """A doubt, or a failure in design alone, comes before what the checks say."""
    if doubts := sum(notice.doubt for notice in analysis.warnings):
        which = "doubts below are" if doubts > 1 else "doubt below is"
        first, lead = f"Doubtful: do not rely on these results until the {which} settled.", "As it was modelled"
    elif failed_members(analysis) and all(check.passed for check in analysis.checks):
        first, lead = "Fails in the design of members.", "The building as a whole"
    else:
        return [tag("h2", verdict(analysis.checks) if analysis.checks else "Analysed. No limits were checked.")]
    return [tag("h2", first), *([tag("p", f"{lead}: {verdict(analysis.checks)}")] if analysis.checks else [])]


def _reasons(report: Contents) -> Iterator[Markup]:
    analysis, units = report.analysis, report.units
    for check in analysis.checks:
        if check.exceeded or not check.passed:
            value, limit = (checks.shown(check, figure, units) for figure in (check.value, check.limit))
            remark = f": {units.words(check.remark)}" if check.remark else ""
            link = tag("a", checks.heading(check), href="#checks")
            yield tag("p", "Note: " if check.passed else "", link, f" is {value} against {limit}{remark}.")
    if failed := failed_members(analysis):
        link = tag("a", "preliminary design", href="#design")
        yield tag("p", "In the ", link, f", {pluralize(failed, 'member')} failed.")
    if analysis.placeholders:
        yield tag("p", _PLACEHOLDERS)


def _tiles(report: Contents) -> Iterator[Markup]:
    analysis, quantity = report.analysis, report.units.quantity
    yield tile("Height", quantity(report.height, "length"), pluralize(len(report.building.floors), "floor"))
    if weight := sum(storey.weight for storey in analysis.storeys):
        yield tile("Weight", quantity(weight, "force"), "on the floors, as mass")
    for mode in analysis.modes[:1]:
        direction = _DIRECTIONS[mode.participation.index(max(mode.participation))]
        yield tile("Longest period", quantity(mode.period, "period"), f"mostly {direction}")
    if check := report.top_sway:
        yield tile("Top sway", quantity(check.value, "sway"), f"against {quantity(check.limit, 'sway')}")
    else:
        name = report.swaying.name
        yield tile("Greatest sway", quantity(report.sways[name], "sway"), f"under {name}")
    if lowest := critical(analysis.combinations):
        yield tile("Critical load factor", report.units.figure(lowest[0]), f"on {lowest[1]}")
    if analysis.continuum and analysis.continuum.comparisons:
        link = tag("a", "continuum method", href="#continuum")
        yield tile("Second opinion", "Agrees" if analysis.continuum.agrees else "Disagrees", link)


def _warning(report: Contents, notice: Notice) -> Markup:
    message, guids = report.units.words(notice.message), notice.elements
    lead = (tag("strong", "Doubt."), " ") if notice.doubt else None
    button = show(report.link_to_elements(message, guids), "Show in the model") if guids else None
    return tag(
        "li",
        tag("p", lead, message, " ", tag("code", notice.code), " ", button),
        element_list(report, guids) if guids else None,
        class_="notice doubt" if notice.doubt else "notice",
    )
