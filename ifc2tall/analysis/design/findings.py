"""Why members do not pass, and the warnings that say so."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ifc2tall.common.geometry import Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.model.building import Building
from ifc2tall.model.results.design import MemberDesign, Status

CRUSHED = "shear crushes the concrete struts"
TORSION = "torsion matters and is not designed for"

_WORDS = {  # the gravest first
    Status.FAILED: "Design fails for {}",
    Status.NOT_DESIGNED: "Design leaves out {}",
    Status.INCOMPLETE: "Design is incomplete for {}",
}


class Findings:
    """By member: the Building's bars, then its wall panels. A member with no finding passes."""

    def __init__(self) -> None:
        self._of: dict[int, dict[str, Status]] = defaultdict(dict)

    def add(self, members: Ints, status: Status, reason: str) -> None:
        for member in members.tolist():
            self._of[member][reason] = status

    def verdict(self, member: int) -> tuple[Status, str | None]:
        """The gravest status, with all the reasons, the gravest first."""
        if not (found := self._of.get(member)):
            return Status.PASSED, None
        reasons = sorted(found, key=lambda reason: list(_WORDS).index(found[reason]))
        return found[reasons[0]], "; ".join(reasons)


def warn_of(members: Sequence[MemberDesign], building: Building, notes: Notes) -> None:
    """One warning for each status, which counts the members by their first reason."""
    guids = [part.guids for parts in (building.bars, building.panels) for part in parts]
    for status, words in _WORDS.items():
        found = [(member, own) for member, own in zip(members, guids, strict=True) if member.status is status]
        if found:
            reasons = Counter(str(member.reason).partition("; ")[0] for member, _ in found)
            listed = "; ".join(f"{reason} ({count:,})" for reason, count in reasons.most_common())
            code = f"design-{status.value.replace('_', '-')}"
            elements = (guid for _, own in found for guid in own)
            notes.warn(code, f"{words.format(pluralize(len(found), 'member'))}: {listed}.", elements)
