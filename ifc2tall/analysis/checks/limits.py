"""Which limit holds for each check, and the judgement on its worst value."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ifc2tall.analysis.checks.storey_response import StoreyResponse
from ifc2tall.analysis.job_check import family_of, generates_combinations
from ifc2tall.analysis.solve.system import AnalysisContext
from ifc2tall.codes import practice
from ifc2tall.codes.criteria import Limit
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.model.results.checks import Check, is_least

_TIE = 1e-9  # so that round-off does not choose between mirrored combinations
_SWAYS = ("top_sway", "storey_drift")


class Limits:
    def __init__(self, setup: AnalysisContext, pushes: Sequence[StoreyResponse], notes: Notes) -> None:
        job = self._job = setup.job
        self._floors, self.notes, self.family = setup.layout.building.floors, notes, family_of(job)
        self._irregularity_binds = generates_combinations(job) or any("earthquake" in push.kinds for push in pushes)
        own = dict(self.family.limits) if self.family else {}
        if not generates_combinations(job) and not job.checks.service:
            # A code's limit on sway is for its own service combination only.
            own = {name: limit for name, limit in own.items() if name not in _SWAYS}
        self._limits = practice.LIMITS | own
        if any(len(push.planned.checked_as) > 1 for push in pushes):
            notes.assume(
                "Every combination is checked as it stands, for both sway and stability. Set `code` for a code's "
                "combinations and limits, or sort your own with [checks] service and ultimate."
            )

    def is_set(self, name: str) -> bool:
        return getattr(self._job.checks, name) is not None

    def of(self, name: str, standard: Limit | None = None) -> Limit:
        limit = standard or self._limits[name]
        if self.is_set(name):
            return replace(limit, value=getattr(self._job.checks, name), clause="the job", binding=True, irregular=None)
        if limit.irregular is not None and not self._irregularity_binds:
            return replace(limit, value=limit.irregular, binding=False)
        return limit

    def overall(
        self, name: str, values: Sequence[tuple[StoreyResponse, float]], limit: Limit | None = None
    ) -> Check | None:
        """Of one value for each combination."""
        if not values:
            return None
        push, value = values[worst(name, np.array([value for _, value in values]))]
        check = self.judged(name, value, limit or self.of(name), push)
        return replace(check, combinations=tuple(push.name for push, _ in values))

    def by_storey(
        self, name: str, values: Sequence[tuple[StoreyResponse, Floats]], limit: Limit | None = None
    ) -> Check | None:
        """Of one value for each combination and floor, NaN where there is none."""
        table = np.array([row for _, row in values])
        if np.isnan(table).all():
            return None
        number, floor = divmod(worst(name, table), table.shape[1])
        envelope = (np.fmin if is_least(name) else np.fmax).reduce(table)
        return replace(
            self.judged(name, float(table[number, floor]), limit or self.of(name), values[number][0]),
            storey=self._floors[floor].name,
            by_storey=tuple(None if np.isnan(value) else value for value in envelope.tolist()),
            combinations=tuple(push.name for push, _ in values),
        )

    def judged(self, name: str, value: float, limit: Limit, push: StoreyResponse) -> Check:
        value = float(value)

        def past(bound: float | None) -> bool:
            return bound is not None and (value < bound if is_least(name) else value > bound)

        if limit.irregular is not None and past(limit.irregular) and not past(limit.value):
            limit = replace(limit, value=limit.irregular, binding=False)
        remark = limit.remark if past(limit.value) else ""
        check = Check(
            name, value, float(limit.value), not (limit.binding and past(limit.value)), limit.clause, push.name
        )
        if limit.first_order is None or not past(limit.first_order) or not check.passed:
            return replace(check, remark=remark)
        if self._job.analysis.p_delta:
            return replace(check, remark=f"past {limit.first_order:g}, second-order effects count; they are included")
        remark = "second-order effects count; set [analysis] p_delta = true"
        return replace(check, limit=limit.first_order, passed=False, remark=remark)


def worst(name: str, values: Floats) -> int:
    """The flat index of the first value that is as bad as any."""
    signed = np.where(np.isnan(values), -np.inf, -values if is_least(name) else values).ravel()
    return int(np.argmax(signed >= signed.max() - _TIE * abs(signed.max())))
