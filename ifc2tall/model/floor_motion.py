"""The movement of a building's floors in plan, from which that of any point on them follows."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.common.geometry import Floats, Ints


@dataclass(frozen=True, slots=True, eq=False)
class FloorMotion:
    """The displacement in plan of every floor. Each is a rigid diaphragm, and its rotation is small.

    Ask it for the movement of a point, so that only this class need know how a floor moves.
    """

    centres: Floats  # (floors, 2), m: the reference point of each floor
    at_centres: Floats  # (floors, 3): ux and uy at that point, in m, and the twist rz, in rad and anticlockwise

    def at(self, points: Floats) -> Floats:
        """Return the displacements of points on the floors: ux − rz·Δy and uy + rz·Δx, with Δ from the centre.

        Args:
            points: (floors, n, 2), m. Each floor has its own row of points.

        Returns:
            (floors, n, 2): ux and uy, in m.
        """
        arms = points - self.centres[:, None]
        translations = self.at_centres[:, None, :2]
        twists = self.at_centres[:, None, 2:]
        return np.asarray(translations + twists * _quarter_turn(arms))

    def relative_to(self, below: Ints) -> "FloorMotion":
        """Return the storey drifts: the motion of each point, less that of the point under it on another floor.

        Args:
            below: (floors,): the floor against which each is measured, or −1 for the ground, which does not move.
        """
        lower = np.where(below[:, None] >= 0, self.at_centres[below], 0.0)
        drifts = self.at_centres - lower
        # The lower floor's twist also moves the point that lies under the upper floor's centre.
        offsets = self.centres - self.centres[below]
        drifts[:, :2] -= lower[:, 2:] * _quarter_turn(offsets)
        return FloorMotion(self.centres, drifts)

    def __add__(self, other: "FloorMotion") -> "FloorMotion":
        """Superpose a motion that has the same centres."""
        return FloorMotion(self.centres, self.at_centres + other.at_centres)

    def __sub__(self, other: "FloorMotion") -> "FloorMotion":
        """Take away a motion that has the same centres."""
        return FloorMotion(self.centres, self.at_centres - other.at_centres)


def _quarter_turn(arms: Floats) -> Floats:
    """Turn vectors (..., 2) by 90° anticlockwise, which gives the movement of their tips under a unit twist."""
    return np.asarray(arms[..., ::-1] * (-1, 1))
