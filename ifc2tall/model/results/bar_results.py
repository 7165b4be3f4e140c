"""The forces in all bars under one combination."""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from ifc2tall.common.geometry import Floats


@runtime_checkable
class BarResults(Protocol):
    """Anything that gives the tables of bar forces.

    The solver's result is one. It keeps the forces in fewer numbers, and makes a new table each time that one is read.
    """

    @property
    def bar_forces(self) -> Floats:
        """(bars, 3, 6): the section forces at the start, middle and end of each bar."""

    @property
    def bar_extremes(self) -> Floats:
        """(bars, 2, 6): the least and greatest section forces along each bar."""


@dataclass(frozen=True, slots=True, eq=False)
class BarTables:
    """The two tables of `BarResults`, held as plain arrays."""

    bar_forces: Floats
    bar_extremes: Floats
