"""The continuum method's second opinion, which closes the results."""

from markupsafe import Markup

from ifc2tall.model.results.continuum import Comparison, Continuum, EquivalentPanel
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.markup import joined, tag
from ifc2tall.write.html.sections.parts import TEXT, Row, badge, folded_table
from ifc2tall.write.html.units import DisplayUnits

_LEAD = "The bracing is smeared over the height and solved on its own, with nothing taken from the discrete solution."
_QUANTITIES = {
    "period": ("Period of", "period"),
    "top_sway": ("First-order top sway under the lateral loads of", "sway"),
    "critical_load_factor": ("Critical load factor on", "number"),
}
_COMPARISONS = {
    "Figure": TEXT,
    "Discrete": "number",
    "Continuum": "number",
    "Difference": "percent",
    "The method explains": "percent",
    "Result": TEXT,
}
_PANELS = {
    "Bracing": TEXT,
    "Local bending": "bending_stiffness",
    "Shear": "shear_stiffness",
    "Overall bending": "bending_stiffness",
    "Torsion": "bending_stiffness",
    "Of the base moment": "percent",
}


def second_opinion(report: Contents, continuum: Continuum) -> Markup:
    comparisons = [_comparison(one, report.units) for one in continuum.comparisons]
    panels = [_panel(panel, report.units) for panel in continuum.panels]
    title = "Equivalent stiffnesses in the lowest storey, for sway along x; y"
    return joined(
        tag("h3", "Second opinion by the continuum method", id="continuum"),
        tag("p", _LEAD),
        folded_table(report, "Beside the discrete result", _COMPARISONS, comparisons),
        folded_table(report, title, _PANELS, panels) if panels else None,
    )


def _comparison(one: Comparison, units: DisplayUnits) -> Row:
    name, kind = _QUANTITIES[one.quantity]
    return (
        f"{name} {one.of}",
        units.quantity(one.discrete, kind),
        units.quantity(one.continuum, kind),
        one.difference,
        f"{units.figure(1 / (1 + one.tolerance) - 1, 'percent')} to {units.figure(one.tolerance, 'percent')}",
        badge("agrees", "passed") if one.agrees else badge("disagrees", "failed"),
    )


def _panel(panel: EquivalentPanel, units: DisplayUnits) -> Row:
    def pair(values: tuple[float, float], kind: str) -> str:
        return "; ".join(units.figure(value, kind) for value in values)

    return (
        panel.name,
        pair(panel.bending, "bending_stiffness"),
        pair(panel.shear, "shear_stiffness"),
        pair(panel.overturning, "bending_stiffness"),
        panel.torsion,
        pair(panel.moment_shares, "percent"),
    )
