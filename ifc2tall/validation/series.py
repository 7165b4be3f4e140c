"""Holds reference values beside the product's results, and measures how far apart they are."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, slots=True)
class ReferenceSeries:
    """One quantity, such as the sway of every floor, as a reference gives it and as the product finds it."""

    name: str
    unit: str
    source: str  # in a word or two, such as a table's number
    reference: Sequence[float]
    result: Sequence[float]
    tolerance: float  # in per cent

    @property
    def deviation(self) -> float:
        """The largest difference, in per cent of the largest reference value."""
        if len(self.result) != len(self.reference):
            return math.inf
        largest_difference = np.abs(np.subtract(self.result, self.reference)).max()
        return float(100 * largest_difference / np.abs(self.reference).max())

    @property
    def is_met(self) -> bool:
        """Whether the deviation is within the tolerance."""
        return self.deviation <= self.tolerance

    @property
    def largest(self) -> tuple[float, float]:
        """The largest reference value, and the result in its place."""
        index = int(np.abs(self.reference).argmax())
        result = self.result[index] if index < len(self.result) else math.nan
        return self.reference[index], result


@dataclass(frozen=True, slots=True)
class ValidationCase:
    """One example from a publication or another program, with all its series."""

    name: str
    title: str
    source: str  # the citation
    series: Sequence[ReferenceSeries]
    failure: str = ""  # why it could not be solved

    @property
    def misses(self) -> int:
        """The number of series that are not met. A case that could not be solved has one."""
        return sum(not series.is_met for series in self.series) + bool(self.failure)
