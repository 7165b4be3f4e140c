"""The load cases, the response spectra, and the combinations."""

from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from ifc2tall.common.geometry import Floats
from ifc2tall.common.wording import pluralize
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.analysis import Combination
from ifc2tall.model.results.spectrum import Spectrum
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.sections.parts import TEXT, Row, chart_place, folded, folded_table, remarked, section, table

_FACTORS = Markup("Stiffness factors<span>beams; columns; walls; slabs</span>")


def loads_section(report: Contents) -> Markup:
    analysis = report.analysis
    totals = {"Downwards": "force", "Along x": "force", "Along y": "force", "Torque on floors": "moment"}
    of_cases = {"Case": TEXT, "Kind": TEXT} | totals
    of_combinations = {"Combination": TEXT, "Factors and cases": TEXT, "Limit state": TEXT, _FACTORS: "number"}
    return section(
        "loads",
        "Loads",
        folded_table(report, "Load cases, in total and without factors", of_cases, _cases(report)),
        chart_place(report, "load-charts"),
        [_spectrum(report, spectrum) for spectrum in analysis.spectra],
        folded_table(report, "Combinations", of_combinations, map(_combination, analysis.combinations)),
    )


def _cases(report: Contents) -> Iterator[Row]:
    """The torque is that on the floors, each about its own centre of mass."""
    ends = report.members.geometry.bar_ends
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    for case in report.analysis.cases:
        fx, fy, fz = _total_force(case, lengths).round(1)
        torque = round(float(case.on_floors[:, 2].sum()), 1)
        yield remarked(case.name, report.units.words(case.source)), case.kind, -fz, fx, fy, torque


def _total_force(case: LoadCaseArrays, lengths: Floats) -> Floats:
    lines = case.on_bars
    force: Floats = (lengths[lines.bars] * np.diff(lines.stretches)[:, 0]) @ lines.forces.mean(axis=1)
    force += case.on_joints[:, :3].sum(axis=0) + case.at_points.forces[:, :3].sum(axis=0)
    force[:2] += case.on_floors[:, :2].sum(axis=0)
    return force


def _spectrum(report: Contents, spectrum: Spectrum) -> Markup:
    share = report.units.quantity(spectrum.mass_shares.sum(), "percent")
    title = f"Response spectrum {spectrum.case}: {pluralize(len(spectrum.periods), 'mode')} with {share} of the mass"
    columns = {"Mode": TEXT, "Period": "period", "Acceleration": "acceleration", "Share of the mass": "percent"}
    modes = zip(spectrum.periods, spectrum.accelerations, spectrum.mass_shares, strict=True)
    return folded(title, table(report, columns, [(str(number), *mode) for number, mode in enumerate(modes, start=1)]))


def _combination(combination: Combination) -> Row:
    terms = "".join(
        f"{' − ' if factor < 0 else ' + '}{abs(factor):.4g}\N{NO-BREAK SPACE}{case}"
        for case, factor in combination.factors.items()
    )
    of = combination.stiffness
    stiffness = "; ".join(f"{factor:.3g}" for factor in (of.beams, of.columns, of.walls, of.slabs))
    return combination.name, terms.removeprefix(" + "), combination.limit_state or "as given", stiffness
