"""The results file's `continuum`."""

from ifc2tall.model.results.continuum import Comparison, Continuum, EquivalentPanel
from ifc2tall.write.figures import figure, rounded
from ifc2tall.write.json.entries import Entry


def continuum_entry(continuum: Continuum) -> Entry:
    return {
        "periods": rounded(continuum.periods).tolist(),
        "agrees": continuum.agrees,
        "comparisons": list(map(_comparison, continuum.comparisons)),
        "panels": list(map(_panel, continuum.panels)),
    }


def _comparison(comparison: Comparison) -> Entry:
    return {
        "quantity": comparison.quantity,
        "of": comparison.of,
        "continuum": figure(comparison.continuum),
        "discrete": figure(comparison.discrete),
        "tolerance": comparison.tolerance,
        "agrees": comparison.agrees,
    }


def _panel(panel: EquivalentPanel) -> Entry:
    return {
        "name": panel.name,
        "bending": rounded(panel.bending).tolist(),
        "shear": rounded(panel.shear).tolist(),
        "overturning": rounded(panel.overturning).tolist(),
        "torsion": figure(panel.torsion),
        "moment_shares": rounded(panel.moment_shares).tolist(),
    }
