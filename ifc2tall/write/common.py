"""What the JSON results and the report both need, found once for the two."""

from functools import cached_property
from typing import Any

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.write.counts import counts
from ifc2tall.write.envelope import envelope
from ifc2tall.write.members import MemberArrays, members_of


class Common:
    """Each part is found when it is first asked for."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis

    @property
    def members(self) -> MemberArrays:
        return members_of(self.analysis.building)

    @cached_property
    def counts(self) -> dict[str, Any]:
        return counts(self.analysis.building)

    @cached_property
    def envelope(self) -> tuple[Floats, Ints]:
        return envelope(self.analysis)
