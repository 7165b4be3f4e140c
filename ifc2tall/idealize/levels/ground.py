"""The ground as the later steps see it: the places at which it holds the structure."""

from collections.abc import Sequence

import shapely

from ifc2tall.common.geometry import XYZ
from ifc2tall.idealize.parts import Footing
from ifc2tall.idealize.tolerances import JOINT_TOLERANCE_M, LEVEL_TOLERANCE_M

NEIGHBOURHOOD_M = 3.1  # seats this much further away than the nearest still tell the level of the ground


class Ground:
    """Tells whether the ground holds a foot, and how high it lies.

    Attributes:
        base: The elevation of the lowest foot, or the job's base level. All that is so low is on the ground.
        seats: The foundations, and a patch of no depth under each foot that stands on bare ground.
    """

    def __init__(self, base: float, seats: Sequence[Footing], snap: float) -> None:
        """`snap` is the gap in m within which a foot touches a seat."""
        self.base = base
        self.seats = list(seats)
        self._reach = snap + JOINT_TOLERANCE_M
        self._tree = shapely.STRtree([seat.footprint for seat in self.seats])

    def holds(self, at: XYZ) -> bool:
        """Return whether a foot at this point is at the base, on a foundation or on bare ground."""
        z = at[2]
        if z <= self.base + LEVEL_TOLERANCE_M:
            return True
        near = self._tree.query(shapely.Point(at[:2]), "dwithin", self._reach)
        seats = (self.seats[index] for index in near)
        return any(seat.bottom - LEVEL_TOLERANCE_M <= z <= seat.top + LEVEL_TOLERANCE_M for seat in seats)

    def level_near(self, shape: shapely.Geometry) -> float:
        """Return the elevation of the highest of the seats that are nearest to a shape in plan."""
        if not self.seats:
            return self.base
        _, distances = self._tree.query_nearest(shape, return_distance=True)
        near = self._tree.query(shape, "dwithin", distances[0] + NEIGHBOURHOOD_M)
        return max(self.base, *(self.seats[index].top for index in near))
