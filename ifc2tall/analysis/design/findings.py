"""The reasons for which members do not pass their design, and the warnings that sum them up."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ifc2tall.common.geometry import Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.model.building import Building
from ifc2tall.model.results.design import MemberDesign, Status

STRUTS_CRUSHED = "shear crushes the concrete struts"
TORSION_MATTERS = "torsion matters and is not designed for"

_WARNING_OPENINGS = {  # the gravest first
    Status.FAILED: "Design fails for {}",
    Status.NOT_DESIGNED: "Design leaves out {}",
    Status.INCOMPLETE: "Design is incomplete for {}",
}
_GRAVEST_FIRST = list(_WARNING_OPENINGS)


class Findings:
    """Collects each member's reasons for not passing. Members are the building's bars, then its wall panels."""

    def __init__(self) -> None:
        self._by_member: dict[int, dict[str, Status]] = defaultdict(dict)

    def add(self, members: Ints, status: Status, reason: str) -> None:
        """Record a reason, and the status that it leads to, for each of these members."""
        for member in members.tolist():
            self._by_member[member][reason] = status

    def verdict(self, member: int) -> tuple[Status, str | None]:
        """Return a member's gravest status and all its reasons, the gravest first. With no finding it passes."""
        status_by_reason = self._by_member.get(member)
        if not status_by_reason:
            return Status.PASSED, None
        reasons = sorted(status_by_reason, key=lambda reason: _GRAVEST_FIRST.index(status_by_reason[reason]))
        return status_by_reason[reasons[0]], "; ".join(reasons)


def warn_of_findings(members: Sequence[MemberDesign], building: Building, notes: Notes) -> None:
    """Give one warning for each status other than passed, which counts its members by their first reason."""
    member_guids = [bar.guids for bar in building.bars] + [panel.guids for panel in building.panels]
    for status, opening in _WARNING_OPENINGS.items():
        reasons: Counter[str] = Counter()
        elements: list[str] = []
        for member, guids in zip(members, member_guids, strict=True):
            if member.status is status:
                first_reason = str(member.reason).partition("; ")[0]
                reasons[first_reason] += 1
                elements += guids
        if reasons:
            listed = "; ".join(f"{reason} ({count:,})" for reason, count in reasons.most_common())
            code = f"design-{status.value.replace('_', '-')}"
            notes.warn(code, f"{opening.format(pluralize(reasons.total(), 'member'))}: {listed}.", elements)
