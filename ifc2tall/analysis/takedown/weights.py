"""A set of weights, seen twice: as loads on the members, and at their true place in plan for the mass."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Ints, Region
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LineLoads


@dataclass(eq=False)
class Weights:
    """Weights as loads (`on_joints` and `on_bars`), and again as mass (`floor_moments` and `lumps`).

    Downward forces are positive, in N. The plan moments of a weight W are W, W·x, W·y and W·(x² + y²).
    """

    on_joints: Floats  # (joints,)
    floor_moments: Floats  # (floors, 4): of the weights that lie on a floor
    lumps: Floats  # (joints,): the other weights, at the joints that carry them
    on_bars: list[LineLoads] = field(default_factory=list)

    @classmethod
    def zeros(cls, arrays: BuildingArrays) -> Self:
        """Return no weight at all, sized for a building."""
        joints = len(arrays.points)
        return cls(
            on_joints=np.zeros(joints),
            floor_moments=np.zeros((len(arrays.elevations), 4)),
            lumps=np.zeros(joints),
        )

    def load_bars(self, bars: Ints, stretches: Floats, ordinates: Floats) -> None:
        """Add linear downward loads on `stretches` (n, 2) of bars, with `ordinates` (n, 2) in N per metre of axis."""
        forces = np.zeros((len(bars), 2, 3))
        forces[..., 2] = -ordinates
        self.on_bars.append(LineLoads(bars, stretches, forces))

    def add_line_mass(self, arrays: BuildingArrays, joints: Ints, ends: Floats, weights: Floats) -> None:
        """Count in the mass what is spread evenly between two `ends` (n, 2, 2) and held by two `joints` (n, 2)."""
        moments = point_moments(ends.mean(axis=1), weights)
        spans = ends[:, 1] - ends[:, 0]
        moments[:, 3] += weights * np.sum(spans**2, axis=1) / 12  # about its own middle
        halves = weights[:, None] / 2
        self._add_mass(arrays, joints, moments, halves)

    def add_point_mass(self, arrays: BuildingArrays, bars: Ints, at: Floats, weights: Floats) -> None:
        """Count in the mass what lies on bars, `at` shares of their length."""
        levers = np.column_stack([1 - at, at])
        points = np.einsum("ne,nei->ni", levers, arrays.bar_ends[bars, :, :2])
        at_joints = weights[:, None] * levers
        self._add_mass(arrays, arrays.bar_joints[bars], point_moments(points, weights), at_joints)

    def _add_mass(self, arrays: BuildingArrays, joints: Ints, moments: Floats, at_joints: Floats) -> None:
        """Add each weight's plan `moments` to a floor if both its `joints` lie on it, or else lump it `at_joints`."""
        first, second = arrays.joint_floors[joints].T
        on_floor = (first == second) & (first >= 0)
        np.add.at(self.floor_moments, first[on_floor], moments[on_floor])
        np.add.at(self.lumps, joints[~on_floor], at_joints[~on_floor])


def point_moments(points: Floats, weights: Floats) -> Floats:
    """Return (n, 4): the plan moments of weights at points in plan."""
    squares = np.sum(points**2, axis=1)
    return weights[:, None] * np.column_stack([np.ones(len(points)), points, squares])


def region_moments(region: Region) -> Floats:
    """Return (4,): the plan moments of a unit weight spread evenly over a region.

    Each side of the outline makes a signed triangle with the origin, and the triangles' moments are summed.
    """
    moments = np.zeros(4)
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region))):
        corners = shapely.get_coordinates(ring)
        a, b = corners[:-1], corners[1:]
        areas = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
        centroids = (a + b) / 3
        mean_squares = np.sum(a * a + a * b + b * b, axis=1) / 6
        moments += areas @ np.column_stack([np.ones(len(a)), centroids, mean_squares])
    return np.asarray(moments / moments[0])
