"""The tables that several output files need, computed once for the whole set of outputs."""

from functools import cached_property
from typing import Any

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.write.counts import count_parts
from ifc2tall.write.envelope import force_envelope
from ifc2tall.write.members import MemberArrays, member_arrays


class SharedTables:
    """An analysis with the tables that its writers share. Each table is computed when it is first asked for."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis

    @cached_property
    def members(self) -> MemberArrays:
        """The members' geometry, sections and materials."""
        return member_arrays(self.analysis.arrays)

    @cached_property
    def counts(self) -> dict[str, Any]:
        """The numbers of frame panels, cores, joints and other parts."""
        return count_parts(self.analysis.building)

    @cached_property
    def envelope(self) -> tuple[Floats, Ints]:
        """Each member's least and greatest forces, and the combinations that give them: both (members, 2, 6)."""
        return force_envelope(self.analysis)
