"""The last part of the section on results: the second opinion by the continuum method."""

from markupsafe import Markup

from ifc2tall.model.results.continuum import Comparison, Continuum, EquivalentPanel
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import fragment, tag
from ifc2tall.write.html.sections.parts import TEXT, Row, badge, folding_table
from ifc2tall.write.html.units import DisplayUnits

_INTRO = "The bracing is smeared over the height and solved on its own, with nothing taken from the discrete solution."
# The start of each quantity's name in the table, and its kind.
_QUANTITIES = {
    "period": ("Period of", "period"),
    "top_sway": ("First-order top sway under the lateral loads of", "sway"),
    "critical_load_factor": ("Critical load factor on", "number"),
}
_COMPARISON_COLUMNS = {
    "Figure": TEXT,
    "Discrete": "number",
    "Continuum": "number",
    "Difference": "percent",
    "The method explains": "percent",
    "Result": TEXT,
}
_PANEL_COLUMNS = {
    "Bracing": TEXT,
    "Local bending": "bending_stiffness",
    "Shear": "shear_stiffness",
    "Overall bending": "bending_stiffness",
    "Torsion": "bending_stiffness",
    "Of the base moment": "percent",
}


def second_opinion(report: ReportContents, continuum: Continuum) -> Markup:
    """Return the continuum model's results beside the discrete model's, and its equivalent stiffnesses."""
    comparisons = [_comparison_row(comparison, report.units) for comparison in continuum.comparisons]
    panels = [_panel_row(panel, report.units) for panel in continuum.panels]
    panels_title = "Equivalent stiffnesses in the lowest storey, for sway along x; y"
    return fragment(
        tag("h3", "Second opinion by the continuum method", id="continuum"),
        tag("p", _INTRO),
        folding_table(report, "Beside the discrete result", _COMPARISON_COLUMNS, comparisons),
        folding_table(report, panels_title, _PANEL_COLUMNS, panels) if panels else None,
    )


def _comparison_row(comparison: Comparison, units: DisplayUnits) -> Row:
    """Return one quantity by both methods, with the range of differences that the method itself explains."""
    name, kind = _QUANTITIES[comparison.quantity]
    least_difference = units.figure(1 / (1 + comparison.tolerance) - 1, "percent")
    greatest_difference = units.figure(comparison.tolerance, "percent")
    return (
        f"{name} {comparison.of}",
        units.quantity(comparison.discrete, kind),
        units.quantity(comparison.continuum, kind),
        comparison.difference,
        f"{least_difference} to {greatest_difference}",
        badge("agrees", "passed") if comparison.agrees else badge("disagrees", "failed"),
    )


def _panel_row(panel: EquivalentPanel, units: DisplayUnits) -> Row:
    """Return a bracing's equivalent stiffnesses and its share of the base moment, along x and y."""

    def format_pair(values: tuple[float, float], kind: str) -> str:
        return "; ".join(units.figure(value, kind) for value in values)

    return (
        panel.name,
        format_pair(panel.bending, "bending_stiffness"),
        format_pair(panel.shear, "shear_stiffness"),
        format_pair(panel.overturning, "bending_stiffness"),
        panel.torsion,
        format_pair(panel.moment_shares, "percent"),
    )
