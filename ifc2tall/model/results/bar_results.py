"""The forces in all bars under one combination."""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from ifc2tall.common.geometry import Floats


@runtime_checkable
class BarResults(Protocol):
    """The solver keeps the bars' forces in fewer numbers, and makes a new table each time that one is read."""

    @property
    def bar_forces(self) -> Floats: ...
    @property
    def bar_extremes(self) -> Floats: ...


@dataclass(frozen=True, slots=True, eq=False)
class BarTables:
    bar_forces: Floats
    bar_extremes: Floats
