"""Holds the building against the limits for sway, stability, regularity and uplift."""

from collections.abc import Sequence

from ifc2tall.analysis.checks.limits import Limits
from ifc2tall.analysis.checks.regularity import regularity_checks
from ifc2tall.analysis.checks.stability import stability_checks
from ifc2tall.analysis.checks.storey_response import StoreyResponse, storey_responses
from ifc2tall.analysis.checks.sway import sway_checks
from ifc2tall.analysis.checks.uplift import uplift_checks
from ifc2tall.analysis.solve.system import AnalysisContext
from ifc2tall.common.notes import Notes
from ifc2tall.model.results.checks import NAMES, Check

__all__ = ["StoreyResponse", "run_checks", "storey_responses"]


def run_checks(setup: AnalysisContext, pushes: Sequence[StoreyResponse], notes: Notes) -> tuple[Check, ...]:
    """A check that does not apply is left out."""
    limits = Limits(setup, pushes, notes)
    if limits.family and not len(setup.centres):
        notes.warn("no-storeys", "The model has no floors, so no storey's drift, stability or regularity is checked.")
    kinds = sway_checks, stability_checks, regularity_checks, uplift_checks
    found = (check for kind in kinds for check in kind(setup, pushes, limits) if check)
    return tuple(sorted(found, key=lambda check: NAMES.index(check.name)))
