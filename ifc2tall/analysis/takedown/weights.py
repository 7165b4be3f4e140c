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
        return cls(np.zeros(joints), np.zeros((len(arrays.elevations), 4)), np.zeros(joints))

    def load_bars(self, bars: Ints, stretches: Floats, ordinates: Floats) -> None:
        """Add linear downward loads on `stretches` (n, 2) of bars, with `ordinates` (n, 2) in N per metre of axis."""
        forces = np.zeros((len(bars), 2, 3))
        forces[..., 2] = -ordinates
        self.on_bars.append(LineLoads(bars, stretches, forces))

    def add_line_mass(self, arrays: BuildingArrays, joints: Ints, ends: Floats, weights: Floats) -> None:
        """Count in the mass what is spread evenly between two `ends` (n, 2, 2) and held by two `joints` (n, 2)."""
        floors = arrays.joint_floors[joints]
        on_floor = (floors[:, 0] == floors[:, 1]) & (floors[:, 0] >= 0)
        moments = point_moments(ends.mean(axis=1), weights)
        squared_lengths = np.sum((ends[:, 1] - ends[:, 0]) ** 2, axis=1)
        moments[:, 3] += weights * squared_lengths / 12  # about its own middle
        np.add.at(self.floor_moments, floors[on_floor, 0], moments[on_floor])
        np.add.at(self.lumps, joints[~on_floor], weights[~on_floor, None] / 2)

    def add_point_mass(self, arrays: BuildingArrays, bars: Ints, at: Floats, weights: Floats) -> None:
        """Count in the mass what lies on bars, `at` shares of their length."""
        joints = arrays.bar_joints[bars]
        levers = np.column_stack([1 - at, at])
        floors = arrays.joint_floors[joints]
        on_floor = (floors[:, 0] == floors[:, 1]) & (floors[:, 0] >= 0)
        points = np.einsum("ne,nei->ni", levers, arrays.bar_ends[bars, :, :2])
        moments = point_moments(points, weights)
        np.add.at(self.floor_moments, floors[on_floor, 0], moments[on_floor])
        np.add.at(self.lumps, joints[~on_floor], (weights[:, None] * levers)[~on_floor])


def point_moments(points: Floats, weights: Floats) -> Floats:
    """Return (n, 4): the plan moments of weights at points in plan."""
    return weights[:, None] * np.column_stack([np.ones(len(points)), points, np.sum(points**2, axis=1)])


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
