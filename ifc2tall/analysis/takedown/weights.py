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
    """Downward forces are positive. The plan moments of a weight W are W, W·x, W·y and W·(x² + y²)."""

    on_joints: Floats  # (joints,)
    floor_moments: Floats  # (floors, 4): of the weights that lie on a floor
    lumps: Floats  # (joints,): the other weights, at the joints that carry them
    on_bars: list[LineLoads] = field(default_factory=list)

    @classmethod
    def none(cls, layout: BuildingArrays) -> Self:
        joints = len(layout.points)
        return cls(np.zeros(joints), np.zeros((len(layout.elevations), 4)), np.zeros(joints))

    def load_bars(self, bars: Ints, stretches: Floats, ordinates: Floats) -> None:
        """`ordinates` (n, 2) are per metre of the axis."""
        forces = np.zeros((len(bars), 2, 3))
        forces[..., 2] = -ordinates
        self.on_bars.append(LineLoads(bars, stretches, forces))

    def place_lines(self, layout: BuildingArrays, joints: Ints, ends: Floats, weights: Floats) -> None:
        """Count in the mass what is spread evenly between two `ends` (n, 2, 2) and held by two `joints` (n, 2)."""
        floors = layout.joint_floors[joints]
        on_floor = (floors[:, 0] == floors[:, 1]) & (floors[:, 0] >= 0)
        moments = point_moments(ends.mean(axis=1), weights)
        moments[:, 3] += weights * np.sum((ends[:, 1] - ends[:, 0]) ** 2, axis=1) / 12
        np.add.at(self.floor_moments, floors[on_floor, 0], moments[on_floor])
        np.add.at(self.lumps, joints[~on_floor], weights[~on_floor, None] / 2)

    def place_points(self, layout: BuildingArrays, bars: Ints, at: Floats, weights: Floats) -> None:
        """Count in the mass what lies on bars, `at` shares of their length."""
        joints, levers = layout.bar_joints[bars], np.column_stack([1 - at, at])
        floors = layout.joint_floors[joints]
        on_floor = (floors[:, 0] == floors[:, 1]) & (floors[:, 0] >= 0)
        moments = point_moments(np.einsum("ne,nei->ni", levers, layout.bar_ends[bars, :, :2]), weights)
        np.add.at(self.floor_moments, floors[on_floor, 0], moments[on_floor])
        np.add.at(self.lumps, joints[~on_floor], (weights[:, None] * levers)[~on_floor])


def point_moments(points: Floats, weights: Floats) -> Floats:
    """(n, 4): the plan moments of weights at points in plan."""
    return weights[:, None] * np.column_stack([np.ones(len(points)), points, np.sum(points**2, axis=1)])


def region_moments(region: Region) -> Floats:
    """(4,): the plan moments of a unit weight spread evenly over a region."""
    moments = np.zeros(4)
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region))):
        corners = shapely.get_coordinates(ring)
        a, b = corners[:-1], corners[1:]
        areas = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
        moments += areas @ np.column_stack([np.ones(len(a)), (a + b) / 3, np.sum(a * a + a * b + b * b, axis=1) / 6])
    return np.asarray(moments / moments[0])
