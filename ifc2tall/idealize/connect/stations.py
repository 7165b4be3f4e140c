"""The joints of all frame members as arrays, for the rules that look at every one of them."""

from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.idealize.parts import LinearPart


@dataclass(frozen=True, slots=True, eq=False)
class Stations:
    """A table with a row for each joint of each frame member: member by member, and in order along each.

    It is a snapshot, and does not follow later changes to the members.
    """

    members: Ints  # (rows,) the index of the member
    joints: Ints  # (rows,)
    distances: Floats  # (rows,) along the member's axis, in m
    counts: Ints  # (members,) the number of rows of each

    @property
    def span_rows(self) -> Ints:
        """The rows at which a bar starts, which are those that another row of the same member follows."""
        return np.flatnonzero(self.members[:-1] == self.members[1:])

    @property
    def end_rows(self) -> tuple[Ints, Ints]:
        """The first and the last row of each member that has any."""
        counts = self.counts[self.counts > 0]
        stops = np.cumsum(counts)
        return stops - counts, stops - 1

    def count(self, mask: NDArray[np.bool_]) -> Ints:
        """Return, for each member, how many of its rows the mask (rows,) selects."""
        return np.bincount(self.members[mask], minlength=len(self.counts))

    def select(self, mask: NDArray[np.bool_]) -> "Stations":
        """Return the rows that the mask (rows,) selects, with the members that have any of them numbered afresh."""
        counts = self.count(mask)
        counts = counts[counts > 0]
        members = np.repeat(np.arange(len(counts)), counts)
        return Stations(members, self.joints[mask], self.distances[mask], counts)


def tabulate_stations(members: list[LinearPart]) -> Stations:
    """Return the table of the joints that the members have now."""
    stations = [member.stations for member in members]
    counts = np.fromiter(map(len, stations), np.int64, len(stations))
    owners = np.repeat(np.arange(len(stations)), counts)
    joints = np.fromiter(chain.from_iterable(stations), np.int64, len(owners))
    distances = np.fromiter(chain.from_iterable(map(dict.values, stations)), float, len(owners))
    # Complex numbers sort by member and then by distance in one pass, which is quick as they are nearly in order.
    order = np.argsort(owners + 1j * distances, kind="stable")
    return Stations(owners, joints[order], distances[order], counts)
