"""The section on loads: the load cases, the response spectra, and the combinations."""

import numpy as np
from markupsafe import Markup

from ifc2tall.common.geometry import Floats
from ifc2tall.common.wording import pluralize
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.analysis import Combination
from ifc2tall.model.results.spectrum import Spectrum
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.sections.parts import (
    TEXT,
    Row,
    chart_place,
    folding_box,
    folding_table,
    section,
    table,
    with_remark,
)

_CASE_COLUMNS = {
    "Case": TEXT,
    "Kind": TEXT,
    "Downwards": "force",
    "Along x": "force",
    "Along y": "force",
    "Torque on floors": "moment",
}
_MODE_COLUMNS = {"Mode": TEXT, "Period": "period", "Acceleration": "acceleration", "Share of the mass": "percent"}
_COMBINATION_COLUMNS = {
    "Combination": TEXT,
    "Factors and cases": TEXT,
    "Limit state": TEXT,
    Markup("Stiffness factors<span>beams; columns; walls; slabs</span>"): "number",
}


def loads_section(report: ReportContents) -> Markup:
    """Return the section "Loads"."""
    analysis = report.analysis
    cases = [_case_row(report, case) for case in analysis.cases]
    combinations = [_combination_row(combination) for combination in analysis.combinations]
    return section(
        "loads",
        "Loads",
        folding_table(report, "Load cases, in total and without factors", _CASE_COLUMNS, cases),
        chart_place(report, "load-charts"),
        [_spectrum_table(report, spectrum) for spectrum in analysis.spectra],
        folding_table(report, "Combinations", _COMBINATION_COLUMNS, combinations),
    )


def _case_row(report: ReportContents, case: LoadCaseArrays) -> Row:
    """Return a load case's total force, and the sum of its torques on the floors, each about its centre of mass."""
    fx, fy, fz = _total_force(case, report.analysis.arrays.bar_lengths).round(1)
    torque = round(float(case.on_floors[:, 2].sum()), 1)
    name = with_remark(case.name, report.units.with_equivalents(case.source))
    return name, case.kind, -fz, fx, fy, torque


def _total_force(case: LoadCaseArrays, bar_lengths: Floats) -> Floats:
    """Return the resultant of all the forces of a case, (3,), in N."""
    line_loads = case.on_bars
    loaded_lengths = bar_lengths[line_loads.bars] * np.diff(line_loads.stretches)[:, 0]
    force: Floats = loaded_lengths @ line_loads.forces.mean(axis=1)
    on_joints = case.on_joints[:, :3].sum(axis=0)
    along_bars = case.at_points.forces[:, :3].sum(axis=0)
    force += on_joints + along_bars
    force[:2] += case.on_floors[:, :2].sum(axis=0)
    return force


def _spectrum_table(report: ReportContents, spectrum: Spectrum) -> Markup:
    """Return the modes of a response spectrum, folded."""
    share = report.units.quantity(spectrum.mass_shares.sum(), "percent")
    title = f"Response spectrum {spectrum.case}: {pluralize(len(spectrum.periods), 'mode')} with {share} of the mass"
    modes = zip(spectrum.periods, spectrum.accelerations, spectrum.mass_shares, strict=True)
    rows = [(str(number), *mode) for number, mode in enumerate(modes, start=1)]
    return folding_box(title, table(report, _MODE_COLUMNS, rows))


def _combination_row(combination: Combination) -> Row:
    """Return a combination as a sum of factored cases, with its limit state and its stiffness factors."""
    formula = ""
    for case, factor in combination.factors.items():
        sign = " − " if factor < 0 else " + "
        formula += f"{sign}{abs(factor):.4g}\N{NO-BREAK SPACE}{case}"
    stiffness = combination.stiffness
    stiffness_factors = stiffness.beams, stiffness.columns, stiffness.walls, stiffness.slabs
    return (
        combination.name,
        formula.removeprefix(" + "),
        combination.limit_state or "as given",
        "; ".join(f"{factor:.3g}" for factor in stiffness_factors),
    )
