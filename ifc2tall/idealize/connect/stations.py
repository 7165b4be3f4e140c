"""The joints of all sticks as arrays, for the rules that look at every one of them."""

from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.idealize.parts import LinearPart


@dataclass(frozen=True, slots=True, eq=False)
class Stations:
    """A row for each joint of each stick, stick by stick and in order along it. It does not follow later changes."""

    sticks: Ints  # (rows,)
    joints: Ints
    distances: Floats
    counts: Ints  # (sticks,)

    @property
    def spans(self) -> Ints:
        """The rows that another of the same stick follows."""
        return np.flatnonzero(self.sticks[:-1] == self.sticks[1:])

    @property
    def ends(self) -> tuple[Ints, Ints]:
        """The first and the last row of each stick that has any."""
        counts = self.counts[self.counts > 0]
        after = np.cumsum(counts)
        return after - counts, after - 1

    def count(self, rows: NDArray[np.bool_]) -> Ints:
        """For each stick, how many of these rows it has."""
        return np.bincount(self.sticks[rows], minlength=len(self.counts))

    def only(self, rows: NDArray[np.bool_]) -> "Stations":
        """These rows, with the sticks that have any of them numbered afresh."""
        counts = self.count(rows)
        counts = counts[counts > 0]
        return Stations(np.repeat(np.arange(len(counts)), counts), self.joints[rows], self.distances[rows], counts)


def stations_of(sticks: list[LinearPart]) -> Stations:
    each = [stick.stations for stick in sticks]
    counts = np.fromiter(map(len, each), np.int64, len(each))
    owners = np.repeat(np.arange(len(each)), counts)
    joints = np.fromiter(chain.from_iterable(each), np.int64, len(owners))
    distances = np.fromiter(chain.from_iterable(map(dict.values, each)), float, len(owners))
    order = np.argsort(owners + 1j * distances, kind="stable")  # by both at once, and quick since it is nearly sorted
    return Stations(owners, joints[order], distances[order], counts)
