"""The results file's `continuum`: a second opinion from the bracing smeared over the height."""

from ifc2tall.model.results.continuum import Comparison, Continuum, EquivalentPanel
from ifc2tall.write.json.entries import Entry
from ifc2tall.write.rounding import round_array, round_number


def continuum_entry(continuum: Continuum) -> Entry:
    """Return the continuum model's periods and panels, and how its results compare with the discrete model's."""
    return {
        "periods": round_array(continuum.periods).tolist(),
        "agrees": continuum.agrees,
        "comparisons": list(map(_comparison_entry, continuum.comparisons)),
        "panels": list(map(_panel_entry, continuum.panels)),
    }


def _comparison_entry(comparison: Comparison) -> Entry:
    """Return one quantity by both methods, and whether the two agree."""
    return {
        "quantity": comparison.quantity,
        "of": comparison.of,
        "continuum": round_number(comparison.continuum),
        "discrete": round_number(comparison.discrete),
        "tolerance": comparison.tolerance,
        "agrees": comparison.agrees,
    }


def _panel_entry(panel: EquivalentPanel) -> Entry:
    """Return the stiffnesses of one bracing, smeared over the height."""
    return {
        "name": panel.name,
        "bending": round_array(panel.bending).tolist(),
        "shear": round_array(panel.shear).tolist(),
        "overturning": round_array(panel.overturning).tolist(),
        "torsion": round_number(panel.torsion),
        "moment_shares": round_array(panel.moment_shares).tolist(),
    }
