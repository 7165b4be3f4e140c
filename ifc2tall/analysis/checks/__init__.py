"""Checks the building against the limits for sway, stability, regularity and uplift."""

from collections.abc import Sequence

from ifc2tall.analysis.checks.limits import Limits
from ifc2tall.analysis.checks.regularity import regularity_checks
from ifc2tall.analysis.checks.stability import stability_checks
from ifc2tall.analysis.checks.storey_response import StoreyResponse, storey_responses
from ifc2tall.analysis.checks.sway import sway_checks
from ifc2tall.analysis.checks.uplift import uplift_checks
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.common.notes import Notes
from ifc2tall.model.results.checks import NAMES, Check

__all__ = ["StoreyResponse", "run_checks", "storey_responses"]


def run_checks(context: AnalysisContext, responses: Sequence[StoreyResponse], notes: Notes) -> tuple[Check, ...]:
    """Return the checks that apply to this building and its combinations, in the order in which they are reported."""
    limits = Limits(context, responses, notes)
    if limits.family and not len(context.centres):
        notes.warn("no-storeys", "The model has no floors, so no storey's drift, stability or regularity is checked.")
    checks: list[Check] = []
    for run in (sway_checks, stability_checks, regularity_checks, uplift_checks):
        checks += [check for check in run(context, responses, limits) if check]
    return tuple(sorted(checks, key=lambda check: NAMES.index(check.name)))
