"""The results file's `verdict`, `checks` and `cases`."""

import numpy as np

from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.checks import Check
from ifc2tall.model.results.spectrum import Spectrum
from ifc2tall.model.results.verdict import passes, verdict_text
from ifc2tall.write.json.entries import FLOOR_DOFS, Entry, by_column, by_name
from ifc2tall.write.rounding import round_array, round_number


def verdict_entry(analysis: Analysis) -> Entry:
    """Return whether the building passes, to which code, and whether the loads are only placeholders."""
    return {
        "passed": passes(analysis),
        "text": verdict_text(analysis),
        "code": analysis.code,
        "placeholders": analysis.placeholders,
    }


def check_entry(check: Check) -> Entry:
    """Return a check's worst value against its limit, and its value in each storey to which it applies."""
    by_storey = round_array([value or 0.0 for value in check.by_storey]).tolist()
    for storey, value in enumerate(check.by_storey):
        if value is None:
            by_storey[storey] = None
    return {
        "name": check.name,
        "value": round_number(check.value),
        "limit": round_number(check.limit),
        "at_least": check.at_least,
        "passed": check.passed,
        "exceeded": check.exceeded,
        "clause": check.clause,
        "combination": check.combination,
        "storey": check.storey,
        "remark": check.remark,
        "by_storey": by_storey,
    }


def case_entries(analysis: Analysis) -> dict[str, Entry]:
    """Return each load case's forces on the floors, and the modal results of those that are response spectra."""
    spectra = {spectrum.case: spectrum for spectrum in analysis.spectra}
    entries = {}
    for case in analysis.cases:
        entry = {"kind": case.kind, "source": case.source, "on_floors": by_column(("fx", "fy", "mz"), case.on_floors)}
        if case.name in spectra:
            entry["spectrum"] = _spectrum_entry(spectra[case.name])
        entries[case.name] = entry
    return entries


def _spectrum_entry(spectrum: Spectrum) -> Entry:
    """Return a response spectrum's modes, and the peak results that are combined from them."""
    modes = np.column_stack([spectrum.periods, spectrum.accelerations, spectrum.mass_shares])
    return {
        "modes": by_column(("period", "acceleration", "participation"), modes),
        "base": by_name(("fx", "fy", "fz"), spectrum.base),
        "storeys": by_column(FLOOR_DOFS, spectrum.floors),
        "drifts": by_column(FLOOR_DOFS, spectrum.drifts),
        "shears": by_column(("fx", "fy"), spectrum.shears),
    }
