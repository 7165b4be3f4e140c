"""Chooses the limit for each check, and judges the worst value against it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ifc2tall.analysis.checks.storey_response import StoreyResponse
from ifc2tall.analysis.job_check import code_family, generates_combinations
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.codes import practice
from ifc2tall.codes.criteria import Limit
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.model.results.checks import Check, is_lower_bound

_EQUAL_WITHIN = 1e-9  # relative; so that round-off does not choose between mirrored combinations
_SWAY_CHECKS = ("top_sway", "storey_drift")


class Limits:
    """The limits of one run, by the check's name: the job's, else its code's, else those of common practice.

    Attributes:
        family: The job's family of standards, if it names one.
        notes: Takes the checks' warnings and assumptions.
    """

    def __init__(self, context: AnalysisContext, responses: Sequence[StoreyResponse], notes: Notes) -> None:
        job = context.job
        self._job = job
        self._floors = context.arrays.building.floors
        self.notes = notes
        self.family = code_family(job)
        has_earthquake = any("earthquake" in response.kinds for response in responses)
        self._irregularity_binds = generates_combinations(job) or has_earthquake

        code_limits = dict(self.family.limits) if self.family else {}
        if not generates_combinations(job) and not job.checks.service:
            # A code's limit on sway is for its own service combination only.
            code_limits = {name: limit for name, limit in code_limits.items() if name not in _SWAY_CHECKS}
        self._limits = practice.LIMITS | code_limits
        if any(len(response.spec.checked_as) > 1 for response in responses):
            notes.assume(
                "Every combination is checked as it stands, for both sway and stability. Set `code` for a code's "
                "combinations and limits, or sort your own with [checks] service and ultimate."
            )

    def is_set(self, name: str) -> bool:
        """Return whether the job gives its own limit for a check."""
        return getattr(self._job.checks, name) is not None

    def limit_for(self, name: str, standard: Limit | None = None) -> Limit:
        """Return a check's limit. `standard` is one that depends on the building or the site; the job's still wins."""
        limit = standard or self._limits[name]
        if self.is_set(name):
            return replace(limit, value=getattr(self._job.checks, name), clause="the job", binding=True, irregular=None)
        if limit.irregular is not None and not self._irregularity_binds:
            return replace(limit, value=limit.irregular, binding=False)
        return limit

    def check_overall(
        self, name: str, values: Sequence[tuple[StoreyResponse, float]], limit: Limit | None = None
    ) -> Check | None:
        """Check the worst of one value for each combination. Return None if there is no value."""
        if not values:
            return None
        row = np.array([value for _, value in values])
        governing, value = values[worst_index(name, row)]
        check = self.judge(name, value, limit or self.limit_for(name), governing)
        return replace(check, combinations=tuple(response.name for response, _ in values))

    def check_by_storey(
        self, name: str, values: Sequence[tuple[StoreyResponse, Floats]], limit: Limit | None = None
    ) -> Check | None:
        """Check the worst of one value for each combination and floor. NaN is no value; return None if all are."""
        table = np.array([row for _, row in values])
        if np.isnan(table).all():
            return None
        number, floor = divmod(worst_index(name, table), table.shape[1])
        governing, _ = values[number]
        check = self.judge(name, table[number, floor], limit or self.limit_for(name), governing)
        envelope = np.fmin.reduce(table) if is_lower_bound(name) else np.fmax.reduce(table)
        return replace(
            check,
            storey=self._floors[floor].name,
            by_storey=tuple(None if np.isnan(value) else value for value in envelope.tolist()),
            combinations=tuple(response.name for response, _ in values),
        )

    def judge(self, name: str, value: float, limit: Limit, governing: StoreyResponse) -> Check:
        """Compare one value with its limit.

        A limit that is not binding only adds a remark. Past the limit's `first_order`, the check fails without P-Δ.
        """
        value = float(value)

        def is_past(bound: float | None) -> bool:
            if bound is None:
                return False
            return value < bound if is_lower_bound(name) else value > bound

        if limit.irregular is not None and is_past(limit.irregular) and not is_past(limit.value):
            limit = replace(limit, value=limit.irregular, binding=False)
        remark = limit.remark if is_past(limit.value) else ""
        passed = not (limit.binding and is_past(limit.value))
        check = Check(name, value, float(limit.value), passed, limit.clause, governing.name)
        if limit.first_order is None or not is_past(limit.first_order) or not passed:
            return replace(check, remark=remark)
        if self._job.analysis.p_delta:
            return replace(check, remark=f"past {limit.first_order:g}, second-order effects count; they are included")
        remark = "second-order effects count; set [analysis] p_delta = true"
        return replace(check, limit=limit.first_order, passed=False, remark=remark)


def worst_index(name: str, values: Floats) -> int:
    """Return the flat index of the first value that is as bad as any, for the check of that name."""
    severity = -values if is_lower_bound(name) else values
    severity = np.where(np.isnan(values), -np.inf, severity).ravel()
    worst = severity.max()
    return int(np.argmax(severity >= worst - _EQUAL_WITHIN * abs(worst)))
