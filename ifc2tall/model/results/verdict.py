"""The verdict on a whole analysis, which the summary, --check and the written results share."""

from ifc2tall.common.wording import pluralize
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.checks import verdict
from ifc2tall.model.results.design import Status

SWAY_CHECKS = ("top_sway", "earthquake_drift")


def passes(analysis: Analysis) -> bool:
    """Tell whether every check passes, and every member that is designed."""
    return all(check.passed for check in analysis.checks) and not failed_members(analysis)


def verdict_text(analysis: Analysis) -> str:
    """Return the verdict in words. It is withheld while a warning casts doubt on the result."""
    words = verdict(analysis.checks)
    if failed := failed_members(analysis):
        words += f" Design fails for {pluralize(failed, 'member')}."
    if analysis.checks and not any(check.name in SWAY_CHECKS for check in analysis.checks):
        words += " No sway was checked."
    if any(notice.doubt for notice in analysis.warnings):
        return f"None, until the doubt is settled. As it stands: {words}"
    return words


def failed_members(analysis: Analysis) -> int:
    """Return the number of members whose design fails."""
    return analysis.design.count(Status.FAILED) if analysis.design else 0
