"""The verdict, the checks, and the load cases."""

import numpy as np

from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.checks import Check
from ifc2tall.model.results.spectrum import Spectrum
from ifc2tall.model.results.verdict import passes, verdict_text
from ifc2tall.write.figures import figure, rounded
from ifc2tall.write.json.entries import Entry, columns, named

_MOVES = ("ux", "uy", "rz")


def verdict_entry(analysis: Analysis) -> Entry:
    return {
        "passed": passes(analysis),
        "text": verdict_text(analysis),
        "code": analysis.code,
        "placeholders": analysis.placeholders,
    }


def check_entry(check: Check) -> Entry:
    by_storey = rounded([value or 0.0 for value in check.by_storey]).tolist()
    return {
        "name": check.name,
        "value": figure(check.value),
        "limit": figure(check.limit),
        "at_least": check.at_least,
        "passed": check.passed,
        "exceeded": check.exceeded,
        "clause": check.clause,
        "combination": check.combination,
        "storey": check.storey,
        "remark": check.remark,
        "by_storey": [
            None if value is None else short for value, short in zip(check.by_storey, by_storey, strict=True)
        ],
    }


def case_entries(analysis: Analysis) -> dict[str, Entry]:
    spectra = {spectrum.case: {"spectrum": _spectrum(spectrum)} for spectrum in analysis.spectra}
    return {case.name: _case(case) | spectra.get(case.name, {}) for case in analysis.cases}


def _case(case: LoadCaseArrays) -> Entry:
    return {"kind": case.kind, "source": case.source, "on_floors": columns(("fx", "fy", "mz"), case.on_floors)}


def _spectrum(spectrum: Spectrum) -> Entry:
    modes = np.column_stack([spectrum.periods, spectrum.accelerations, spectrum.mass_shares])
    return {
        "modes": columns(("period", "acceleration", "participation"), modes),
        "base": named(("fx", "fy", "fz"), spectrum.base),
        "storeys": columns(_MOVES, spectrum.floors),
        "drifts": columns(_MOVES, spectrum.drifts),
        "shears": columns(("fx", "fy"), spectrum.shears),
    }
