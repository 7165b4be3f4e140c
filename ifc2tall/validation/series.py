"""A column of reference values beside the product's, and how far apart they are."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, slots=True)
class Series:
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
        return float(100 * np.abs(np.subtract(self.result, self.reference)).max() / np.abs(self.reference).max())

    @property
    def is_met(self) -> bool:
        return self.deviation <= self.tolerance

    @property
    def largest(self) -> tuple[float, float]:
        """The largest reference value, and the result in its place."""
        place = int(np.abs(self.reference).argmax())
        return self.reference[place], self.result[place] if place < len(self.result) else math.nan


@dataclass(frozen=True, slots=True)
class ValidationCase:
    name: str
    title: str
    source: str  # the citation
    series: Sequence[Series]
    failure: str = ""  # why it could not be solved

    @property
    def misses(self) -> int:
        return sum(not series.is_met for series in self.series) + bool(self.failure)
